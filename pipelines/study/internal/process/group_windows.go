package process

import (
	"os"
	"os/exec"
)

// isolate leaves the command on our console, where Ctrl-C reaches all its descendants.
func isolate(*exec.Cmd) {}

// Exists reports whether this machine has a process with the given id.
func Exists(pid int) bool {
	found, err := os.FindProcess(pid)
	if err != nil {
		return os.IsPermission(err)
	}
	_ = found.Release()
	return true
}

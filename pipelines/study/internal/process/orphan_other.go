//go:build unix && !linux

package process

import "syscall"

// dieWithParent has no means here. An orphan ends at its next write, on the closed pipe.
func dieWithParent(*syscall.SysProcAttr) {}

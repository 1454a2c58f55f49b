package machine

import (
	"math"

	"golang.org/x/sys/unix"
)

func quotaCores() int { return math.MaxInt }

func availableMemory() int64 {
	installed, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return math.MaxInt64
	}
	return int64(installed)
}

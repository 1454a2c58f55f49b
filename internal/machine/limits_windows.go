package machine

import (
	"math"
	"unsafe"

	"golang.org/x/sys/windows"
)

func quotaCores() int { return math.MaxInt }

var globalMemoryStatus = windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")

// memoryStatus is MEMORYSTATUSEX.
type memoryStatus struct {
	length, _            uint32
	_, availablePhysical uint64
	_                    [5]uint64
}

func availableMemory() int64 {
	status := memoryStatus{length: uint32(unsafe.Sizeof(memoryStatus{}))}
	if succeeded, _, _ := globalMemoryStatus.Call(uintptr(unsafe.Pointer(&status))); succeeded == 0 {
		return math.MaxInt64
	}
	return int64(status.availablePhysical)
}

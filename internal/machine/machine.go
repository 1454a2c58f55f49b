// Package machine tells how many cores and how much memory this process may use.
package machine

import (
	"fmt"
	"math"
	"runtime"
)

// Cores returns the number of cores granted by CPU affinity and cgroup quotas.
func Cores() int {
	cores := runtime.GOMAXPROCS(0) // honours both, but never goes below two for a quota
	return min(cores, quotaCores())
}

// Memory returns the bytes that the process can still allocate without swapping or passing a cgroup
// or address-space limit. Where the system does not say, it is math.MaxInt64.
func Memory() int64 { return availableMemory() }

// CheckMemory returns an error that gives both figures if need exceeds [Memory].
func CheckMemory(need int64) error {
	if have := Memory(); need > have {
		return fmt.Errorf("needs %s of memory, but only %s is available", Bytes(need), Bytes(have))
	}
	return nil
}

// Bytes formats a size in decimal units, as in "18.3 GB".
func Bytes(size int64) string {
	value := float64(size)
	for _, unit := range []string{"B", "kB", "MB", "GB", "TB", "PB"} {
		if math.Abs(value) < 999.5 {
			return fmt.Sprintf("%.3g %s", value, unit)
		}
		value /= 1000
	}
	return fmt.Sprintf("%.3g EB", value)
}

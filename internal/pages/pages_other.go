//go:build !linux

package pages

import "runtime"

// reserve returns at least size bytes beyond the first multiple of boundary in them.
func reserve(size int) (mapped []byte, boundary int, err error) {
	runtime.GC() // so that a block freed just before is reused
	return make([]byte, size+alignment), alignment, nil
}

func release([]byte) {}

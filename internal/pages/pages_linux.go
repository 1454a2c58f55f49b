package pages

import "golang.org/x/sys/unix"

const hugePage = 2 << 20

// reserve returns at least size bytes beyond the first multiple of boundary in them.
func reserve(size int) (mapped []byte, boundary int, err error) {
	mapped, err = unix.Mmap(-1, 0, size+2*hugePage, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err == nil && size >= hugePage/4 {
		_ = unix.Madvise(mapped, unix.MADV_HUGEPAGE) // only advice
	}
	return mapped, hugePage, err
}

func release(mapped []byte) { _ = unix.Munmap(mapped) }

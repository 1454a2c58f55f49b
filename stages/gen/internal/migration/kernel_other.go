//go:build !amd64

package migration

var overlaps, push, accumulate, advance = overlapsGo, pushGo, accumulateGo, advanceGo

//go:build !amd64

package contraction

var overlaps, push, advance = overlapsGo, pushGo, advanceGo

// Package zframe writes and reads single zstd frames (RFC 8878) that hold rows of labels.
package zframe

// Magic starts every frame.
const Magic = "\x28\xb5\x2f\xfd"

const (
	maxBlockSize    = 128 << 10
	blockHeaderSize = 3
	checksumSize    = 4
)

// Block types.
const (
	rawBlock = iota
	rleBlock
	compressedBlock
)

// MinSize returns a size that no frame with so many bytes of content can go below.
func MinSize(content int) int { return content / maxBlockSize * (blockHeaderSize + 1) }

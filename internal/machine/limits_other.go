//go:build !linux && !darwin && !windows

package machine

import "math"

func quotaCores() int { return math.MaxInt }

func availableMemory() int64 { return math.MaxInt64 }

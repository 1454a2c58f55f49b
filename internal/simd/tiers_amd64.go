package simd

import "golang.org/x/sys/cpu"

// Available lists the tiers that this CPU can run, from the slowest.
func Available() []Tier {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return []Tier{Generic}
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ || !cpu.X86.HasAVX512VL:
		return []Tier{Generic, AVX2}
	}
	return []Tier{Generic, AVX2, AVX512}
}

// assembly returns a tier's *Kernels at each precision.
func assembly(tier Tier) []any {
	switch tier {
	case AVX2:
		return []any{kernelsAVX2F32, kernelsAVX2F64}
	case AVX512:
		return []any{kernelsAVX512F32, kernelsAVX512F64}
	}
	return nil
}

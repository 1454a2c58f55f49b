// Generate writes the AVX2 kernels of the packages contraction and migration.
//
// Each kernel works on eight pairs or particles at a time, with the operations of its Go kernel in the
// same order and without fused multiply-adds. So the two give the same bits.
package main

import (
	"flag"
	"log"

	. "github.com/mmcloughlin/avo/build"
)

func main() {
	flag.Parse()
	switch pkg := flag.Lookup("pkg").Value.String(); pkg {
	case "contraction":
		sphereKernels()
	case "migration":
		fiberKernels()
	default:
		log.Fatalf("no kernels for package %q", pkg)
	}
	Generate()
}

// Command real writes the kernels that only amd64 has: the real product behind cmat.Packed, and the exponential.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("!purego")
	for rows := leastRows; rows <= mostRows; rows++ {
		band("AVX2", build.YMM, rows)
		band("AVX512", build.ZMM, rows)
	}
	expMinus()
	build.Generate()
}

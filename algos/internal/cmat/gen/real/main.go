// Command real writes the kernels that only AVX2 has: the real product behind cmat.Packed, and the exponential.
package main

import "github.com/mmcloughlin/avo/build"

func main() {
	build.ConstraintExpr("!purego")
	for rows := leastRows; rows <= mostRows; rows++ {
		band(rows)
	}
	expMinus()
	build.Generate()
}

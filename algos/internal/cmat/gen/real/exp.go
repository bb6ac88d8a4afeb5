package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// expMinus writes the kernel of cmat.ExpMinus, for one whole vector or more. With k the integer
// nearest to −x/ln 2 and d = −x − k·ln 2, e⁻ˣ = 2ᵏ·eᵈ, and |d| < 0.35 leaves 12 terms of the series an error of 10⁻¹⁴.
func expMinus() {
	const (
		degree, vectorBytes = 11, 32
		// Adding rounder leaves the nearest integer in the low bits of the sum.
		rounder = 0x1.8p52
		// The comparisons of VCMPPD that are false for NaN.
		less, notLess = operand.U8(0x11), operand.U8(0x1d)
	)
	table, used := build.GLOBL("expConstants", build.RODATA|build.NOPTR), 0
	constant := func(value float64) operand.Mem {
		for range vectorBytes / 8 {
			build.DATA(used, operand.U64(math.Float64bits(value)))
			used += 8
		}
		return table.Offset(used - vectorBytes)
	}
	load := func(from operand.Mem) reg.VecVirtual {
		v := build.YMM()
		build.VMOVUPD(from, v)
		return v
	}
	build.TEXT("expMinusAVX2", build.NOSPLIT, "func(x []float64, limit *float64)")
	at, left := build.Load(build.Param("x").Base(), build.GP64()), build.Load(build.Param("x").Len(), build.GP64())
	limit := build.YMM()
	build.VBROADCASTSD(operand.Mem{Base: build.Load(build.Param("limit"), build.GP64())}, limit)
	shift := load(constant(rounder))

	build.Label("loop")
	x, inRange, below, bits, k := load(operand.Mem{Base: at}), build.YMM(), build.YMM(), build.YMM(), build.YMM()
	build.VCMPPD(notLess, constant(0), x, inRange)
	build.VCMPPD(less, limit, x, below)
	build.VANDPD(below, inRange, inRange)
	build.VMULPD(constant(-math.Log2E), x, bits)
	build.VADDPD(shift, bits, bits)
	build.VSUBPD(shift, bits, k)
	build.VFNMSUB231PD(constant(math.Ln2), k, x) // x is now d
	sum := load(constant(1 / math.Gamma(degree+1)))
	for power := degree - 1; power >= 0; power-- {
		build.VFMADD213PD(constant(1/math.Gamma(float64(power+1))), x, sum)
	}
	build.VPSLLQ(operand.U8(52), bits, bits)
	build.VPADDQ(bits, sum, sum)
	build.VANDPD(inRange, sum, sum)
	build.VMOVUPD(sum, operand.Mem{Base: at})
	build.ADDQ(operand.U8(vectorBytes), at)
	build.SUBQ(operand.U8(vectorBytes/8), left)
	build.JG(operand.LabelRef("loop"))
	build.VZEROUPPER()
	build.RET()
}

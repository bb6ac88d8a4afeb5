package main

import (
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2Bands has 12 sums in a tile where it can. Two FMA units with a latency of four
// cycles need 8, but with no more than that they never make up for a late load.
func avx2Bands() bands {
	return bands{avx2{}, "AVX2", 4, 16, [][]int{{3, 2, 1}, {2, 1}, {2, 1}, {1}, {1}, {1}}}
}

// avx2 is the machine for AVX2 with FMA.
type avx2 struct{}

// The registers of its kernels. rowAt points into b during a tile's sums, and into c after them.
var (
	aAt, rowAt                       = [2]reg.Register{reg.RAX, reg.RBX}, [2]reg.Register{reg.RCX, reg.RDX}
	arguments, tileOffset            = reg.RDI, reg.RSI
	rowStep, threeRows, fiveRows     = reg.R8, reg.R9, reg.R10
	columnsLeft, depthLeft, downStep = reg.R11, reg.R12, reg.R13
	alongStep                        = reg.R14 // dynamic linking would overwrite R15

	ymm = [...]reg.VecPhysical{
		reg.Y0, reg.Y1, reg.Y2, reg.Y3, reg.Y4, reg.Y5, reg.Y6, reg.Y7,
		reg.Y8, reg.Y9, reg.Y10, reg.Y11, reg.Y12, reg.Y13, reg.Y14, reg.Y15,
	}
	// No tile of one vector needs the last register for anything else.
	partialMask = reg.Y15
)

func argument(field int) operand.Mem { return operand.Mem{Base: arguments, Disp: 8 * field} }

func (avx2) enter(glue *strings.Builder, name string) {
	declare(glue, name, "(t *byte)", "(t *band)")
	build.Load(build.Param("t"), arguments)
	build.XORQ(tileOffset, tileOffset)
	build.MOVQ(argument(columns), columnsLeft)
	build.MOVQ(argument(aColStep), alongStep)
	build.MOVQ(argument(bStride), downStep)
	build.MOVQ(argument(aRowStep), rowStep)
	build.LEAQ(operand.Mem{Base: rowStep, Index: rowStep, Scale: 2}, threeRows)
	build.LEAQ(operand.Mem{Base: rowStep, Index: rowStep, Scale: 4}, fiveRows)
}

func (avx2) leave()            { done() }
func (avx2) label(name string) { build.Label(name) }
func (avx2) jump(label string) { build.JMP(operand.LabelRef(label)) }

func (avx2) jumpIfZero(field int, label string) {
	build.CMPQ(argument(field), operand.U8(0))
	build.JE(operand.LabelRef(label))
}

func (avx2) jumpIfColumnsBelow(count int, label string) {
	build.CMPQ(columnsLeft, operand.U8(count))
	build.JL(operand.LabelRef(label))
}

// startRow points at the tile's part of the first row of b or c.
func (avx2) startRow(field int) {
	for part, r := range rowAt {
		build.MOVQ(argument(field+part), r)
		build.ADDQ(tileOffset, r)
	}
}

func (m avx2) startTile(partial bool) {
	if partial {
		// laneMasks is four lanes of ones and four of zeros.
		build.LEAQ(operand.NewDataAddr(operand.Symbol{Name: "·laneMasks"}, 32), depthLeft)
		build.NEGQ(columnsLeft)
		build.VMOVUPD(operand.Mem{Base: depthLeft, Index: columnsLeft, Scale: 8}, partialMask)
	}
	for part, r := range aAt {
		build.MOVQ(argument(aRe+part), r)
	}
	m.startRow(bRe)
	build.MOVQ(argument(depth), depthLeft)
}

func (m avx2) nextDepth(label string) {
	m.nextColumnOfA()
	for _, r := range rowAt {
		build.ADDQ(downStep, r)
	}
	build.DECQ(depthLeft)
	build.JNZ(operand.LabelRef(label))
}

func (avx2) nextColumnOfA() {
	for _, r := range aAt {
		build.ADDQ(alongStep, r)
	}
}

func (m avx2) startC() { m.startRow(cRe) }

func (avx2) nextRowOfC() {
	for _, r := range rowAt {
		build.ADDQ(argument(cStride), r)
	}
}

func (avx2) nextTile(columns int) {
	build.ADDQ(operand.U8(8*columns), tileOffset)
	build.SUBQ(operand.U8(columns), columnsLeft)
}

// Masked loads and stores are slow on AMD's processors, so only a partial vector has them.
func (avx2) load(v vector, from place) {
	if at := (operand.Mem{Base: rowAt[from.part], Disp: 32 * from.index}); from.partial {
		build.VMASKMOVPD(at, partialMask, ymm[v])
	} else {
		build.VMOVUPD(at, ymm[v])
	}
}

func (avx2) store(v vector, to place) {
	if at := (operand.Mem{Base: rowAt[to.part], Disp: 32 * to.index}); to.partial {
		build.VMASKMOVPD(ymm[v], partialMask, at)
	} else {
		build.VMOVUPD(ymm[v], at)
	}
}

func (avx2) loadEntry(scalar vector, part, row int) {
	at := []operand.Mem{
		{}, {Index: rowStep, Scale: 1}, {Index: rowStep, Scale: 2},
		{Index: threeRows, Scale: 1}, {Index: rowStep, Scale: 4}, {Index: fiveRows, Scale: 1},
	}[row]
	at.Base = aAt[part]
	build.VBROADCASTSD(at, ymm[scalar])
}

func (avx2) loadField(scalar vector, field int) { build.VBROADCASTSD(argument(field), ymm[scalar]) }

func (avx2) zero(v vector)             { build.VXORPD(ymm[v], ymm[v], ymm[v]) }
func (avx2) multiply(v, scalar vector) { build.VMULPD(ymm[scalar], ymm[v], ymm[v]) }
func (avx2) subtractFrom(v, x vector)  { build.VSUBPD(ymm[v], ymm[x], ymm[v]) }

func (avx2) addProduct(sum, scalar, x vector, subtract bool) {
	if subtract {
		build.VFNMADD231PD(ymm[x], ymm[scalar], ymm[sum])
	} else {
		build.VFMADD231PD(ymm[x], ymm[scalar], ymm[sum])
	}
}

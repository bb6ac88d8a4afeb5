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
	return bands{amd64{avx2}, avx2.name, avx2.lanes, 16, [][]int{{3, 2, 1}, {2, 1}, {2, 1}, {1}, {1}, {1}}}
}

func avx512Bands() bands {
	return bands{amd64{avx512}, avx512.name, avx512.lanes, 32, [][]int{{4, 2, 1}, {4, 2, 1}, {4, 2, 1}, {3, 2, 1}, {2, 1}, {2, 1}}}
}

// amd64 is the machine for AVX2 with FMA, and for AVX-512.
type amd64 struct{ set isa }

// The registers of its kernels. rowAt points into b during a tile's sums, and into c after them.
var (
	aAt, rowAt                       = [2]reg.Register{reg.RAX, reg.RBX}, [2]reg.Register{reg.RCX, reg.RDX}
	arguments, tileOffset            = reg.RDI, reg.RSI
	rowStep, threeRows, fiveRows     = reg.R8, reg.R9, reg.R10
	columnsLeft, depthLeft, downStep = reg.R11, reg.R12, reg.R13
	alongStep                        = reg.R14 // dynamic linking would overwrite R15
)

// register returns a vector register by its number.
func (m amd64) register(v vector) reg.Physical {
	return reg.Vector.Lookup(reg.Index(v), map[int]reg.Spec{4: reg.S256, 8: reg.S512}[m.set.lanes])
}

// partialMask selects the lanes of a partial vector. With AVX2, no tile of one vector needs the last register for anything else.
func (m amd64) partialMask() reg.Physical {
	if m.set.lanes == 8 {
		return reg.K1
	}
	return reg.Y15
}

func argument(field int) operand.Mem { return operand.Mem{Base: arguments, Disp: 8 * field} }

func (amd64) enter(glue *strings.Builder, name string) {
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

func (amd64) leave()            { done() }
func (amd64) label(name string) { build.Label(name) }
func (amd64) jump(label string) { build.JMP(operand.LabelRef(label)) }

func (amd64) jumpIfZero(field int, label string) {
	build.CMPQ(argument(field), operand.U8(0))
	build.JE(operand.LabelRef(label))
}

func (amd64) jumpIfColumnsBelow(count int, label string) {
	build.CMPQ(columnsLeft, operand.U8(count))
	build.JL(operand.LabelRef(label))
}

// startRow points at the tile's part of the first row of b or c.
func (amd64) startRow(field int) {
	for part, r := range rowAt {
		build.MOVQ(argument(field+part), r)
		build.ADDQ(tileOffset, r)
	}
}

func (m amd64) startTile(partial bool) {
	if partial {
		m.set.setMask(m.partialMask(), columnsLeft, depthLeft)
	}
	for part, r := range aAt {
		build.MOVQ(argument(aRe+part), r)
	}
	m.startRow(bRe)
	build.MOVQ(argument(depth), depthLeft)
}

func (m amd64) nextDepth(label string) {
	m.nextColumnOfA()
	for _, r := range rowAt {
		build.ADDQ(downStep, r)
	}
	build.DECQ(depthLeft)
	build.JNZ(operand.LabelRef(label))
}

func (amd64) nextColumnOfA() {
	for _, r := range aAt {
		build.ADDQ(alongStep, r)
	}
}

func (m amd64) startC() { m.startRow(cRe) }

func (amd64) nextRowOfC() {
	for _, r := range rowAt {
		build.ADDQ(argument(cStride), r)
	}
}

func (amd64) nextTile(columns int) {
	build.ADDQ(operand.U32(8*columns), tileOffset)
	build.SUBQ(operand.U8(columns), columnsLeft)
}

// AVX2's masked loads and stores are slow on AMD's processors, so only a partial vector has them.
func (m amd64) load(v vector, from place) {
	at, mask := m.locate(from)
	m.set.loadInto(m.register(v), at, mask)
}

func (m amd64) store(v vector, to place) {
	at, mask := m.locate(to)
	m.set.store(m.register(v), at, mask)
}

func (m amd64) locate(p place) (at operand.Mem, mask reg.Register) {
	if p.partial {
		mask = m.partialMask()
	}
	return operand.Mem{Base: rowAt[p.part], Disp: 8 * m.set.lanes * p.index}, mask
}

func (m amd64) loadEntry(scalar vector, part, row int) {
	at := []operand.Mem{
		{}, {Index: rowStep, Scale: 1}, {Index: rowStep, Scale: 2},
		{Index: threeRows, Scale: 1}, {Index: rowStep, Scale: 4}, {Index: fiveRows, Scale: 1},
	}[row]
	at.Base = aAt[part]
	build.VBROADCASTSD(at, m.register(scalar))
}

func (m amd64) loadField(scalar vector, field int) {
	build.VBROADCASTSD(argument(field), m.register(scalar))
}

func (m amd64) zero(v vector) { build.VXORPD(m.register(v), m.register(v), m.register(v)) }
func (m amd64) multiply(v, scalar vector) {
	build.VMULPD(m.register(scalar), m.register(v), m.register(v))
}
func (m amd64) subtractFrom(v, x vector) { build.VSUBPD(m.register(v), m.register(x), m.register(v)) }

func (m amd64) addProduct(sum, scalar, x vector, subtract bool) {
	if subtract {
		build.VFNMADD231PD(m.register(x), m.register(scalar), m.register(sum))
	} else {
		build.VFMADD231PD(m.register(x), m.register(scalar), m.register(sum))
	}
}

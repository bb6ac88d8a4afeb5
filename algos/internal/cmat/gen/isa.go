package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set of amd64.
type isa struct {
	name  string
	lanes int
	// unroll is the number of vectors in a round of an elementwise loop.
	unroll int
}

var avx2, avx512 = isa{"AVX2", 4, 4}, isa{"AVX512", 8, 2}

func (s isa) vector() reg.VecVirtual {
	if s.lanes == 8 {
		return build.ZMM()
	}
	return build.YMM()
}

func (s isa) zero() reg.VecVirtual {
	v := s.vector()
	build.VXORPD(v, v, v)
	return v
}

func (s isa) broadcast(from operand.Op) reg.VecVirtual {
	v := s.vector()
	build.VBROADCASTSD(from, v)
	return v
}

// mask returns a mask of the first count lanes. It spoils count.
func (s isa) mask(count reg.Register) reg.Register {
	var mask reg.Register = build.YMM()
	if s.lanes == 8 {
		mask = build.K()
	}
	s.setMask(mask, count, build.GP64())
	return mask
}

func (s isa) setMask(mask, count, spare reg.Register) {
	if s.lanes == 8 {
		build.MOVQ(operand.I32(-1), spare)
		build.BZHIQ(count, spare, spare)
		build.KMOVQ(spare, mask)
		return
	}
	// laneMasks is four lanes of ones and four of zeros.
	build.LEAQ(operand.NewDataAddr(operand.Symbol{Name: "·laneMasks"}, 32), spare)
	build.NEGQ(count)
	build.VMOVUPD(operand.Mem{Base: spare, Index: count, Scale: 8}, mask)
}

func (s isa) load(from operand.Mem, mask reg.Register) reg.VecVirtual {
	v := s.vector()
	s.loadInto(v, from, mask)
	return v
}

// loadInto reads a vector: all of it if mask is nil, and else with zeros past the mask.
func (s isa) loadInto(v reg.Register, from operand.Mem, mask reg.Register) {
	switch {
	case mask == nil:
		build.VMOVUPD(from, v)
	case s.lanes == 8:
		build.VMOVUPD_Z(from, mask, v)
	default:
		build.VMASKMOVPD(from, mask, v)
	}
}

func (s isa) store(v reg.Register, to operand.Mem, mask reg.Register) {
	switch {
	case mask == nil:
		build.VMOVUPD(v, to)
	case s.lanes == 8:
		build.VMOVUPD(v, mask, to)
	default:
		build.VMASKMOVPD(v, mask, to)
	}
}

func done() {
	build.VZEROUPPER()
	build.RET()
}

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

// mask returns a mask of the first count lanes.
func (s isa) mask(count reg.Register) reg.Register {
	bits := build.GP64()
	if s.lanes == 8 {
		k := build.K()
		build.MOVQ(operand.I32(-1), bits)
		build.BZHIQ(count, bits, bits)
		build.KMOVQ(bits, k)
		return k
	}
	// laneMasks is four lanes of ones and four of zeros.
	v, back := build.YMM(), build.GP64()
	build.LEAQ(operand.NewDataAddr(operand.Symbol{Name: "·laneMasks"}, 32), bits)
	build.MOVQ(count, back)
	build.NEGQ(back)
	build.VMOVUPD(operand.Mem{Base: bits, Index: back, Scale: 8}, v)
	return v
}

// load reads a vector: all of it if mask is nil, and else with zeros past the mask.
func (s isa) load(from operand.Mem, mask reg.Register) reg.VecVirtual {
	v := s.vector()
	switch {
	case mask == nil:
		build.VMOVUPD(from, v)
	case s.lanes == 8:
		build.VMOVUPD_Z(from, mask, v)
	default:
		build.VMASKMOVPD(from, mask, v)
	}
	return v
}

func (s isa) store(v reg.VecVirtual, to operand.Mem, mask reg.Register) {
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

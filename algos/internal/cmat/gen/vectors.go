package main

import (
	"log"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// lane gives a loop's body its operands: slices by their place among the names.
type lane struct {
	// turn is the vector's place in a round of the unrolled loop.
	turn  int
	load  func(slice int) reg.VecVirtual
	store func(v reg.VecVirtual, slice int)
}

// each runs the body over the length of the first slice: whole vectors, and then a masked one.
func (s isa) each(names []string, body func(lane)) {
	var bases []reg.Register
	for _, name := range names {
		bases = append(bases, build.Load(build.Param(name).Base(), build.GP64()))
	}
	left, index := build.Load(build.Param(names[0]).Len(), build.GP64()), build.GP64()
	build.XORQ(index, index)
	with := func(mask reg.Register, turn int) lane {
		at := func(slice int) operand.Mem {
			return operand.Mem{Base: bases[slice], Index: index, Scale: 8, Disp: 8 * s.lanes * turn}
		}
		return lane{
			turn,
			func(slice int) reg.VecVirtual { return s.load(at(slice), mask) },
			func(v reg.VecVirtual, slice int) { s.store(v, at(slice), mask) },
		}
	}
	loop := func(prefix string, vectors int) {
		step := operand.U8(vectors * s.lanes)
		build.SUBQ(step, left)
		build.JL(operand.LabelRef(prefix + "tail"))
		build.Label(prefix + "loop")
		for turn := range vectors {
			body(with(nil, turn))
		}
		build.ADDQ(step, index)
		build.SUBQ(step, left)
		build.JGE(operand.LabelRef(prefix + "loop"))
		build.Label(prefix + "tail")
		build.ADDQ(step, left)
	}
	loop("unrolled_", s.unroll)
	loop("", 1)
	build.JZ(operand.LabelRef("end"))
	body(with(s.mask(left), 0))
	build.Label("end")
}

// vectors writes the kernels whose portable twins, in portable.go, say what they do.
func (s isa) vectors(glue *strings.Builder) {
	start := func(name, signature string) { declare(glue, name+s.name, signature, signature) }
	scalar := func(name string) reg.VecVirtual {
		// Load would write an SSE instruction, which stalls Zen 3 after an AVX one.
		argument, err := build.Param(name).Resolve()
		if err != nil {
			log.Fatal(err)
		}
		return s.broadcast(argument.Addr)
	}
	three := []string{"dst", "x", "y"}

	start("combine", "(dst []float64, a float64, x []float64, b float64, y []float64)")
	a, b := scalar("a"), scalar("b")
	s.each(three, func(l lane) {
		v := l.load(1)
		build.VMULPD(a, v, v)
		build.VFMADD231PD(l.load(2), b, v)
		l.store(v, 0)
	})
	done()

	start("multiply", "(dst, x, y []float64)")
	s.each(three, func(l lane) {
		v := l.load(1)
		build.VMULPD(l.load(2), v, v)
		l.store(v, 0)
	})
	done()

	start("divide", "(dst, x, y []float64)")
	s.each(three, func(l lane) {
		v := l.load(1)
		build.VDIVPD(l.load(2), v, v)
		l.store(v, 0)
	})
	done()

	start("addSquares", "(dst, x, y []float64)")
	s.each(three, func(l lane) {
		v, x, y := l.load(0), l.load(1), l.load(2)
		build.VFMADD231PD(x, x, v)
		build.VFMADD231PD(y, y, v)
		l.store(v, 0)
	})
	done()

	// spin does nothing but 12 independent FMAs a round, to measure the core's peak.
	start("spin", "(rounds int)")
	rounds, one := build.Load(build.Param("rounds"), build.GP64()), s.zero()
	var sums [12]reg.VecVirtual
	for i := range sums {
		sums[i] = s.zero()
	}
	build.Label("loop")
	for _, v := range sums {
		build.VFMADD231PD(one, one, v)
	}
	build.DECQ(rounds)
	build.JNZ(operand.LabelRef("loop"))
	done()
}

// dot is written for four lanes only. AVX-512 uses it too, so that both add in the same order.
func (s isa) dot(glue *strings.Builder) {
	const signature = "(x, y []float64) float64"
	declare(glue, "dot"+s.name, signature, signature)
	partial := make([]reg.VecVirtual, s.unroll) // so that no FMA waits for the one before
	for i := range partial {
		partial[i] = s.zero()
	}
	s.each([]string{"x", "y"}, func(l lane) { build.VFMADD231PD(l.load(0), l.load(1), partial[l.turn]) })
	for n := s.unroll / 2; n > 0; n /= 2 {
		for i := range n {
			build.VADDPD(partial[n+i], partial[i], partial[i])
		}
	}
	sum := partial[0]
	half := build.XMM()
	build.VEXTRACTF128(operand.U8(1), sum, half)
	build.VADDPD(half, sum.AsX(), sum.AsX())
	build.VHADDPD(sum.AsX(), sum.AsX(), sum.AsX())
	build.VZEROUPPER()
	build.Store(sum.AsX(), build.ReturnIndex(0))
	build.RET()
}

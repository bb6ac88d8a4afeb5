package main

import "strings"

// neonUnroll is the number of vectors in a round of an elementwise loop.
const neonUnroll = 4

// slice is an argument of an elementwise kernel, at an offset in its frame.
type slice struct {
	name          string
	offset        int
	read, written bool
}

// each runs the body over the length of the first slice: in rounds of several vectors,
// and then number by number. The body finds slice i in register neonUnroll·i + turn.
func (m *neon) each(slices []slice, body func(turn vector)) {
	for i, s := range slices {
		m.emit("MOVD %s_base+%d(FP), R%d", s.name, s.offset, i)
	}
	m.emit("MOVD %s_len+%d(FP), R6", slices[0].name, slices[0].offset+8)
	loop := func(name string, numbers int, load, store func(pointer, first, advance int)) {
		m.jumpIfColumnsBelow(numbers, name+"_end")
		m.label(name)
		for i, s := range slices {
			if s.read && s.written {
				load(i, neonUnroll*i, 0)
			} else if s.read {
				load(i, neonUnroll*i, 8*numbers)
			}
		}
		for turn := range vector((numbers + 1) / 2) {
			body(turn)
		}
		for i, s := range slices {
			if s.written {
				store(i, neonUnroll*i, 8*numbers)
			}
		}
		m.emit("SUB $%d, R6", numbers)
		m.emit("CMP $%d, R6", numbers)
		m.emit("BGE %s", name)
		m.label(name + "_end")
	}
	// The suffix .P advances the pointer after the access.
	suffix := func(advance int) string {
		if advance == 0 {
			return ""
		}
		return ".P"
	}
	loop("rounds", 2*neonUnroll, func(pointer, v, advance int) {
		m.emit("VLD1%s %d(R%d), [V%d.D2, V%d.D2, V%d.D2, V%d.D2]", suffix(advance), advance, pointer, v, v+1, v+2, v+3)
	}, func(pointer, v, advance int) {
		m.emit("VST1.P [V%d.D2, V%d.D2, V%d.D2, V%d.D2], %d(R%d)", v, v+1, v+2, v+3, advance, pointer)
	})
	loop("numbers", 1, func(pointer, v, advance int) {
		m.emit("FMOVD%s %d(R%d), F%d", suffix(advance), advance, pointer, v)
	}, func(pointer, v, advance int) {
		m.emit("FMOVD.P F%d, %d(R%d)", v, advance, pointer)
	})
}

// vectors writes the kernels whose portable twins, in portable.go, say what they do.
func (m *neon) vectors(glue *strings.Builder) {
	const dst, x, y, scalarA, scalarB = 0, neonUnroll, 2 * neonUnroll, 30, 31
	addProducts := func(sum, u, v vector) { m.emit("VFMLA V%d.D2, V%d.D2, V%d.D2", v, u, sum) }
	elementwise := func(name string, readsDst bool, body func(turn vector)) {
		m.text(glue, name+"NEON", "(dst, x, y []float64)", 72)
		m.each([]slice{{"dst", 0, readsDst, true}, {"x", 24, true, false}, {"y", 48, true, false}}, body)
		m.leave()
	}

	m.text(glue, "combineNEON", "(dst []float64, a float64, x []float64, b float64, y []float64)", 88)
	m.emit("FMOVD a+24(FP), F%d", scalarA)
	m.emit("FMOVD b+56(FP), F%d", scalarB)
	m.each([]slice{{"dst", 0, false, true}, {"x", 32, true, false}, {"y", 64, true, false}}, func(turn vector) {
		m.word(fmulByElement, dst+turn, x+turn, scalarA)
		m.word(fmlaByElement, dst+turn, y+turn, scalarB)
	})
	m.leave()

	elementwise("multiply", false, func(turn vector) { m.word(fmul, dst+turn, x+turn, y+turn) })
	elementwise("divide", false, func(turn vector) { m.word(fdiv, dst+turn, x+turn, y+turn) })
	elementwise("addSquares", true, func(turn vector) {
		addProducts(dst+turn, x+turn, x+turn)
		addProducts(dst+turn, y+turn, y+turn)
	})

	const left, right, sums = 0, neonUnroll, 2 * neonUnroll
	m.text(glue, "dotNEON", "(x, y []float64) float64", 56)
	for turn := range vector(neonUnroll) {
		m.zero(sums + turn)
	}
	m.each([]slice{{"x", 0, true, false}, {"y", 24, true, false}}, func(turn vector) { addProducts(sums+turn, left+turn, right+turn) })
	for n := vector(neonUnroll / 2); n > 0; n /= 2 {
		for i := range n {
			m.word(fadd, sums+i, sums+i, sums+n+i)
		}
	}
	m.word(faddp, sums, sums, sums)
	m.emit("FMOVD F%d, ret+48(FP)", sums)
	m.leave()

	// spin does nothing but 24 independent FMAs a round, to measure the core's peak.
	const chains = 24
	m.text(glue, "spinNEON", "(rounds int)", 8)
	m.emit("MOVD rounds+0(FP), R0")
	for v := range vector(chains + 1) {
		m.zero(v)
	}
	m.label("loop")
	for v := range vector(chains) {
		addProducts(v, chains, chains)
	}
	m.emit("SUBS $1, R0")
	m.emit("BNE loop")
	m.leave()
}

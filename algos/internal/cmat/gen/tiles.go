package main

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of cmat.tile, in order. Each takes eight bytes.
const (
	aRe = iota
	aIm
	bRe
	bIm
	cRe
	cIm
	aRowStep
	aColStep
	bStride
	cStride
	depth
	lastLanes
	scale
	overwrite
)

// tileWidths[r−1] is the most vectors that a tile of r rows has registers for.
var tileWidths = []int{4, 4, 3, 3}

// tiles writes an AVX-512 product kernel for every shape, and a function that chooses among them.
func (s isa) tiles(glue *strings.Builder) {
	var cases strings.Builder
	for rows := 1; rows <= len(tileWidths); rows++ {
		for vectors := 1; vectors <= tileWidths[rows-1]; vectors++ {
			for conjugate, suffix := range []string{"", "H"} {
				name := fmt.Sprintf("tile%s_%dx%d%s", s.name, rows, vectors, suffix)
				declare(glue, name, "(t *byte)", "(t *tile)")
				s.tile(rows, vectors, conjugate == 1)
				fmt.Fprintf(&cases, "case %d:\n%s(t)\n", 10*rows+2*vectors+conjugate, name)
			}
		}
	}
	fmt.Fprintf(glue, "var widths%s = [...]int%s\n\n", s.name, strings.TrimPrefix(fmt.Sprintf("%#v", tileWidths), "[]int"))
	fmt.Fprintf(glue, "func tile%s(t *tile, rows, vectors, conjugate int) {\nswitch 10*rows + 2*vectors + conjugate {\n%s}\n}\n\n", s.name, &cases)
}

// tile keeps a block of the product in registers while it runs down the inner
// dimension: it broadcasts entries of a against vectors from a row of b.
func (s isa) tile(rows, vectors int, conjugate bool) {
	base := build.Load(build.Param("t"), build.GP64())
	field := func(i int) operand.Mem { return operand.Mem{Base: base, Disp: 8 * i} }
	get := func(i int) reg.Register {
		r := build.GP64()
		build.MOVQ(field(i), r)
		return r
	}
	edge := s.mask(get(lastLanes))
	maskOf := func(v int) reg.Register {
		if v == vectors-1 {
			return edge
		}
		return nil
	}
	var sums [4][4][2]reg.VecVirtual
	for i := range rows {
		for v := range vectors {
			sums[i][v] = [2]reg.VecVirtual{s.zero(), s.zero()}
		}
	}
	a, b := [2]reg.Register{get(aRe), get(aIm)}, [2]reg.Register{get(bRe), get(bIm)}
	step, triple, left := get(aRowStep), build.GP64(), get(depth)
	build.LEAQ(operand.Mem{Base: step, Index: step, Scale: 2}, triple)
	entry := func(part, row int) operand.Mem {
		return []operand.Mem{{Base: a[part]}, {Base: a[part], Index: step, Scale: 1}, {Base: a[part], Index: step, Scale: 2}, {Base: a[part], Index: triple, Scale: 1}}[row]
	}
	add, subtract := build.VFMADD231PD, build.VFNMADD231PD
	if conjugate {
		add, subtract = subtract, add
	}

	build.Label("loop")
	var across [4][2]reg.VecVirtual
	for v := range vectors {
		for part := range 2 {
			across[v][part] = s.load(operand.Mem{Base: b[part], Disp: 8 * s.lanes * v}, maskOf(v))
			if rows == 4 {
				// The same row of the next strip.
				build.PREFETCHT1(operand.Mem{Base: b[part], Disp: 8 * s.lanes * (v + max(vectors, 2))})
			}
		}
	}
	for part := range 2 {
		for i := range rows {
			x := s.broadcast(entry(part, i))
			for v := range vectors {
				if sum, y := sums[i][v], across[v]; part == 0 {
					build.VFMADD231PD(y[0], x, sum[0])
					build.VFMADD231PD(y[1], x, sum[1])
				} else {
					subtract(y[1], x, sum[0])
					add(y[0], x, sum[1])
				}
			}
		}
	}
	for part := range 2 {
		build.ADDQ(field(aColStep), a[part])
		build.ADDQ(field(bStride), b[part])
	}
	build.DECQ(left)
	build.JNZ(operand.LabelRef("loop"))

	factor, c := s.broadcast(field(scale)), [2]reg.Register{get(cRe), get(cIm)}
	write := func(keep bool) {
		for i := range rows {
			for part := range 2 {
				for v := range vectors {
					to := operand.Mem{Base: c[part], Disp: 8 * s.lanes * v}
					if keep {
						build.VFMADD213PD(s.load(to, maskOf(v)), factor, sums[i][v][part])
					}
					s.store(sums[i][v][part], to, maskOf(v))
				}
				build.ADDQ(field(cStride), c[part])
			}
		}
		done()
	}
	build.CMPQ(field(overwrite), operand.U8(0))
	build.JNE(operand.LabelRef("overwrite"))
	write(true)
	build.Label("overwrite")
	write(false)
}

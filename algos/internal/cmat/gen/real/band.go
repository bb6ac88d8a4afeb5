package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The fields of cmat.realBand, in order. Each takes eight bytes.
const (
	a = iota
	b
	c
	start
	aStride
	cStride
	depth
	strips
)

// A tile has from leastRows to mostRows rows of two vectors. They are one strip with AVX2, and two with AVX-512.
const leastRows, mostRows, vectors, stripBytes = 3, 6, 2, 64

// band writes the kernel that sets some rows of c to start + a·b, a tile at a time.
func band(set string, vector func() reg.VecVirtual, rows int) {
	build.TEXT(fmt.Sprintf("realBand%s_%d", set, rows), build.NOSPLIT, "func(t *byte)")
	vectorBytes := int(vector().Size())
	base := build.Load(build.Param("t"), build.GP64())
	field := func(i int) operand.Mem { return operand.Mem{Base: base, Disp: 8 * i} }
	get := func(i int) reg.Register {
		r := build.GP64()
		build.MOVQ(field(i), r)
		return r
	}
	// One index counts bytes of a's rows up to zero, so a and b are addressed from their ends.
	length := get(depth)
	build.SHLQ(operand.U8(3), length)
	rowEnds := make([]reg.Register, rows)
	for i := range rowEnds {
		if i == 0 {
			rowEnds[i] = get(a)
			build.ADDQ(length, rowEnds[i])
		} else {
			rowEnds[i] = get(aStride)
			build.ADDQ(rowEnds[i-1], rowEnds[i])
		}
	}
	stripEnds, stripsLeft, column := []reg.Register{get(b)}, get(strips), build.GP64()
	if vectorBytes == stripBytes {
		stripEnds = append(stripEnds, get(b))
	}
	build.XORQ(column, column)
	sums := make([][vectors]reg.VecVirtual, rows)
	// eachSum visits the sums with their places in c or in start.
	eachSum := func(matrix int, visit func(sum reg.VecVirtual, at operand.Mem)) {
		row := get(matrix)
		for i := range sums {
			for v, sum := range sums[i] {
				visit(sum, operand.Mem{Base: row, Index: column, Scale: 1, Disp: vectorBytes * v})
			}
			build.ADDQ(field(cStride), row)
		}
	}

	build.Label("tile")
	for i := range sums {
		for v := range vectors {
			sums[i][v] = vector()
			build.VXORPD(sums[i][v], sums[i][v], sums[i][v])
		}
	}
	previous := stripEnds[len(stripEnds)-1]
	for _, end := range stripEnds {
		build.LEAQ(operand.Mem{Base: previous, Index: length, Scale: 8}, end)
		previous = end
	}
	index := build.GP64()
	build.MOVQ(length, index)
	build.NEGQ(index)
	build.Label("loop")
	across := [vectors]reg.VecVirtual{vector(), vector()}
	for v, y := range across {
		build.VMOVUPD(operand.Mem{Base: stripEnds[vectorBytes*v/stripBytes], Index: index, Scale: 8, Disp: vectorBytes * v % stripBytes}, y)
	}
	for i, end := range rowEnds {
		x := vector()
		build.VBROADCASTSD(operand.Mem{Base: end, Index: index, Scale: 1}, x)
		for v, y := range across {
			build.VFMADD231PD(y, x, sums[i][v])
		}
	}
	build.ADDQ(operand.U8(8), index)
	build.JNZ(operand.LabelRef("loop"))

	build.CMPQ(field(start), operand.U8(0))
	build.JE(operand.LabelRef("store"))
	eachSum(start, func(sum reg.VecVirtual, at operand.Mem) { build.VADDPD(at, sum, sum) })
	build.Label("store")
	eachSum(c, func(sum reg.VecVirtual, at operand.Mem) { build.VMOVUPD(sum, at) })
	build.ADDQ(operand.U32(vectors*vectorBytes), column)
	build.SUBQ(operand.U8(len(stripEnds)), stripsLeft)
	build.JNZ(operand.LabelRef("tile"))
	build.VZEROUPPER()
	build.RET()
}

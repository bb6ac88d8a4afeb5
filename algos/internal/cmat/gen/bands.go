package main

import (
	"fmt"
	"strings"
)

// The fields of cmat.band, in order. Each takes eight bytes.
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
	columns
	scale
	overwrite
	reciprocals
)

// The two parts of a complex number.
const re, im = 0, 1

// vector is the number of a vector register.
type vector int

// place is a vector of the current row of b or c, counted from the tile's first column.
// A partial one holds the last columns, which are fewer than the lanes.
type place struct {
	part, index int
	partial     bool
}

// machine writes the instructions of a band kernel for one instruction set.
type machine interface {
	// enter starts a kernel, and leave returns from it.
	enter(glue *strings.Builder, name string)
	leave()

	label(name string)
	jump(label string)
	jumpIfZero(field int, label string)
	jumpIfColumnsBelow(count int, label string)

	// startTile points at the first column of a and the first row of b.
	startTile(partial bool)
	// nextDepth moves along a and down b, and jumps unless that was the last row of b.
	nextDepth(label string)
	nextColumnOfA()
	// startC points at the first row of c.
	startC()
	nextRowOfC()
	nextTile(columns int)

	load(v vector, from place)
	store(v vector, to place)
	// loadEntry and loadField read a scalar: from the current column of a, or from the arguments.
	loadEntry(scalar vector, part, row int)
	loadField(scalar vector, field int)

	zero(v vector)
	// addProduct adds scalar·x to sum, or subtracts it.
	addProduct(sum, scalar, x vector, subtract bool)
	multiply(v, scalar vector)
	// subtractFrom sets v = x − v.
	subtractFrom(v, x vector)
}

// job is what a band kernel computes. The values are those of cmat.job.
type job int

const (
	plainProduct job = iota
	conjugateProduct
	substitution
)

// bands writes the kernels that compute a band of a few rows of c, from left to right.
type bands struct {
	machine
	name             string
	lanes, registers int
	// widths[r−1] are the tiles of a band of r rows, in vectors, from the widest.
	widths [][]int
}

// write writes a kernel for every height and job, and a function that chooses among them.
func (b bands) write(glue *strings.Builder) {
	var cases strings.Builder
	for rows := 1; rows <= len(b.widths); rows++ {
		for j, suffix := range []string{"", "H", "Solve"} {
			name := fmt.Sprintf("band%s_%d%s", b.name, rows, suffix)
			b.enter(glue, name)
			b.band(rows, job(j))
			fmt.Fprintf(&cases, "case %d:\n%s(t)\n", 3*rows+j, name)
		}
	}
	fmt.Fprintf(glue, "func (t *band) run%s(rows int, j job) {\nswitch 3*rows + int(j) {\n%s}\n}\n\n", b.name, &cases)
}

// band takes the widest tiles that fit, and ends with a partial vector.
func (b bands) band(rows int, j job) {
	for _, vectors := range b.widths[rows-1] {
		t := bandTile{b, fmt.Sprint("tile", vectors), rows, vectors, false}
		b.label(t.id)
		b.jumpIfColumnsBelow(vectors*b.lanes, t.id+"_end")
		t.write(j)
		b.nextTile(vectors * b.lanes)
		b.jump(t.id)
		b.label(t.id + "_end")
	}
	b.jumpIfColumnsBelow(1, "end")
	bandTile{b, "partial", rows, 1, true}.write(j)
	b.label("end")
	b.leave()
}

// bandTile is a block of the product that stays in registers down the inner dimension.
type bandTile struct {
	bands
	id            string
	rows, vectors int
	partial       bool
}

// The sums take the first registers, and the rest are spare.
func (t bandTile) sum(row, index, part int) vector { return vector(2*(row*t.vectors+index) + part) }
func (t bandTile) spare(i int) vector              { return t.sum(t.rows, 0, re) + vector(i) }

func (t bandTile) at(part, index int) place { return place{part, index, t.partial} }

// eachPart visits the registers of one row.
func (t bandTile) eachPart(visit func(index, part int)) {
	for index := range t.vectors {
		visit(index, re)
		visit(index, im)
	}
}

func (t bandTile) write(j job) {
	t.startTile(t.partial)
	for v := range t.spare(0) {
		t.zero(v)
	}
	if j == substitution {
		t.jumpIfZero(depth, t.id+"_summed")
	}
	t.label(t.id + "_loop")
	if int(t.spare(2*t.vectors)) < t.registers {
		t.stepHoldingB(j != plainProduct)
	} else {
		t.stepHoldingA(j != plainProduct)
	}
	t.nextDepth(t.id + "_loop")
	if j == substitution {
		t.label(t.id + "_summed")
		t.substitute()
	} else {
		t.finishProduct()
	}
}

// negative reports whether the product of a part of a and a part of b enters its sum with a minus sign.
func negative(ofA, ofB int, conjugate bool) bool { return ofA == im && (ofB == im) != conjugate }

// stepHoldingB adds one term to every sum: it holds a row of b, and reads a by entries.
func (t bandTile) stepHoldingB(conjugate bool) {
	t.eachPart(func(index, part int) { t.load(t.spare(2*index+part), t.at(part, index)) })
	entry := t.spare(2 * t.vectors)
	for ofA := range 2 {
		for row := range t.rows {
			t.loadEntry(entry, ofA, row)
			t.eachPart(func(index, ofB int) {
				t.addProduct(t.sum(row, index, ofA^ofB), entry, t.spare(2*index+ofB), negative(ofA, ofB, conjugate))
			})
		}
	}
}

// stepHoldingA adds the same terms in the same order where a row of b does not fit in the registers.
func (t bandTile) stepHoldingA(conjugate bool) {
	x := t.spare(t.rows)
	for ofA := range 2 {
		for row := range t.rows {
			t.loadEntry(t.spare(row), ofA, row)
		}
		t.eachPart(func(index, part int) {
			t.load(x, t.at(part^ofA, index))
			for row := range t.rows {
				t.addProduct(t.sum(row, index, part), t.spare(row), x, negative(ofA, part^ofA, conjugate))
			}
		})
	}
}

// eachOfC visits every sum with its place in c.
func (t bandTile) eachOfC(visit func(sum vector, p place)) {
	t.startC()
	for row := range t.rows {
		if row > 0 {
			t.nextRowOfC()
		}
		t.eachPart(func(index, part int) { visit(t.sum(row, index, part), t.at(part, index)) })
	}
}

// finishProduct sets c to the sums, or adds scale times them to it.
func (t bandTile) finishProduct() {
	t.jumpIfZero(overwrite, t.id+"_add")
	t.eachOfC(t.store)
	t.jump(t.id + "_done")
	t.label(t.id + "_add")
	factor, x := t.spare(0), t.spare(1)
	t.loadField(factor, scale)
	t.eachOfC(func(sum vector, p place) {
		t.load(x, p)
		t.addProduct(x, factor, sum, false)
		t.store(x, p)
	})
	t.label(t.id + "_done")
}

// substitute sets c = D⁻ᴴ(c − sums), where the triangle D follows the last column of a.
func (t bandTile) substitute() {
	x := t.spare(0)
	t.eachOfC(func(sum vector, p place) {
		t.load(x, p)
		t.subtractFrom(sum, x)
	})
	for known := range t.rows {
		t.loadField(x, reciprocals+known)
		t.eachPart(func(index, part int) { t.multiply(t.sum(known, index, part), x) })
		for row := known + 1; row < t.rows; row++ {
			for ofD := range 2 {
				t.loadEntry(x, ofD, row)
				t.eachPart(func(index, part int) {
					t.addProduct(t.sum(row, index, ofD^part), x, t.sum(known, index, part), !negative(ofD, part, true))
				})
			}
		}
		t.nextColumnOfA()
	}
	t.eachOfC(t.store)
}

package main

import (
	"fmt"
	"strings"
)

// neonBands has up to 24 sums in a tile, of which four FMA units with a latency of four cycles need 16.
func neonBands(m *neon) bands {
	return bands{m, "NEON", 2, 32, [][]int{{4, 2, 1}, {4, 2, 1}, {3, 2, 1}, {3, 2, 1}, {2, 1}, {2, 1}}}
}

// neon is the machine for arm64, whose assembly avo does not write. A scalar is
// the low lane of a register, and so is a partial vector.
//
//	R0      the arguments         R7      the step along a
//	R1, R2  a                     R8      the step down b
//	R3, R4  a row of b or of c    R9      the step down c
//	R5      the tile's offset     R10     the depth that is left
//	R6      the columns left      R11–15  the offsets of rows 1 to 5 of a
type neon struct{ strings.Builder }

func (m *neon) emit(format string, operands ...any) {
	fmt.Fprintf(&m.Builder, "\t"+format+"\n", operands...)
}

// Go's assembler lacks these instructions on pairs of float64, so they are written as words.
// Those by element take the low lane of their last operand.
type encoding struct {
	name      string
	bits      uint32
	byElement bool
}

var (
	fadd          = encoding{"fadd", 0x4e60d400, false}
	fsub          = encoding{"fsub", 0x4ee0d400, false}
	fmul          = encoding{"fmul", 0x6e60dc00, false}
	fdiv          = encoding{"fdiv", 0x6e60fc00, false}
	faddp         = encoding{"faddp", 0x6e60d400, false}
	fmlaByElement = encoding{"fmla", 0x4fc01000, true}
	fmlsByElement = encoding{"fmls", 0x4fc05000, true}
	fmulByElement = encoding{"fmul", 0x4fc09000, true}
)

func (m *neon) word(e encoding, result, x, y vector) {
	lanes := "2d"
	if e.byElement {
		lanes = "d[0]"
	}
	m.emit("WORD $%#x // %s v%d.2d, v%d.2d, v%d.%s", e.bits|uint32(y<<16|x<<5|result), e.name, result, x, y, lanes)
}

// text starts an assembly function and writes its Go declaration.
func (m *neon) text(glue *strings.Builder, name, signature string, argumentBytes int) {
	fmt.Fprintf(&m.Builder, "\n// func %s%s\nTEXT ·%[1]s(SB), NOSPLIT, $0-%[3]d\n", name, signature, argumentBytes)
	fmt.Fprintf(glue, "//go:noescape\nfunc %s%s\n\n", name, signature)
}

func (m *neon) enter(glue *strings.Builder, name string) {
	m.text(glue, name, "(t *band)", 8)
	m.emit("MOVD t+0(FP), R0")
	m.emit("MOVD ZR, R5")
	for i, field := range []int{columns, aColStep, bStride, cStride} {
		m.emit("MOVD %d(R0), R%d", 8*field, 6+i)
	}
	m.emit("MOVD %d(R0), R11", 8*aRowStep)
	for r := 12; r <= 15; r++ {
		m.emit("ADD R11, R%d, R%d", r-1, r)
	}
}

func (m *neon) leave()            { m.emit("RET") }
func (m *neon) label(name string) { fmt.Fprintf(&m.Builder, "\n%s:\n", name) }
func (m *neon) jump(label string) { m.emit("B %s", label) }

func (m *neon) jumpIfZero(field int, label string) {
	m.emit("MOVD %d(R0), R16", 8*field)
	m.emit("CBZ R16, %s", label)
}

func (m *neon) jumpIfColumnsBelow(count int, label string) {
	m.emit("CMP $%d, R6", count)
	m.emit("BLT %s", label)
}

// advanceRow adds a register to both pointers into b or c.
func (m *neon) advanceRow(step string) {
	m.emit("ADD %s, R3", step)
	m.emit("ADD %s, R4", step)
}

func (m *neon) startRow(field int) {
	m.emit("LDP %d(R0), (R3, R4)", 8*field)
	m.advanceRow("R5")
}

func (m *neon) startTile(bool) {
	m.emit("LDP %d(R0), (R1, R2)", 8*aRe)
	m.startRow(bRe)
	m.emit("MOVD %d(R0), R10", 8*depth)
}

func (m *neon) nextDepth(label string) {
	m.nextColumnOfA()
	m.advanceRow("R8")
	m.emit("SUBS $1, R10")
	m.emit("BNE %s", label)
}

func (m *neon) nextColumnOfA() {
	m.emit("ADD R7, R1")
	m.emit("ADD R7, R2")
}

func (m *neon) startC()     { m.startRow(cRe) }
func (m *neon) nextRowOfC() { m.advanceRow("R9") }

func (m *neon) nextTile(columns int) {
	m.emit("ADD $%d, R5", 8*columns)
	m.emit("SUB $%d, R6", columns)
}

// move is the instruction that loads or stores a vector.
func move(partial bool) string {
	if partial {
		return "FMOVD"
	}
	return "FMOVQ"
}

func (m *neon) load(v vector, from place) {
	m.emit("%s %d(R%d), F%d", move(from.partial), 16*from.index, 3+from.part, v)
}

func (m *neon) store(v vector, to place) {
	m.emit("%s F%d, %d(R%d)", move(to.partial), v, 16*to.index, 3+to.part)
}

func (m *neon) loadEntry(scalar vector, part, row int) {
	if row == 0 {
		m.emit("FMOVD (R%d), F%d", 1+part, scalar)
	} else {
		m.emit("FMOVD (R%d)(R%d), F%d", 1+part, 10+row, scalar)
	}
}

func (m *neon) loadField(scalar vector, field int) { m.emit("FMOVD %d(R0), F%d", 8*field, scalar) }

func (m *neon) zero(v vector)             { m.emit("VMOVI $0, V%d.B16", v) }
func (m *neon) multiply(v, scalar vector) { m.word(fmulByElement, v, v, scalar) }
func (m *neon) subtractFrom(v, x vector)  { m.word(fsub, v, x, v) }

func (m *neon) addProduct(sum, scalar, x vector, subtract bool) {
	if subtract {
		m.word(fmlsByElement, sum, x, scalar)
	} else {
		m.word(fmlaByElement, sum, x, scalar)
	}
}

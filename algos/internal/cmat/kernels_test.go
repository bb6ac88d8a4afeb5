//go:build (amd64 || arm64) && !purego

package cmat

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"
)

// eachPath visits the portable path and every instruction set that this processor has.
func eachPath(visit func(name string)) {
	best := lanes
	defer func() { lanes = best }()
	for _, lanes = range map[int][]int{0: {0}, 2: {0, 2}, 4: {0, 4}, 8: {0, 4, 8}}[best] {
		visit(map[int]string{0: "portable", 2: "NEON", 4: "AVX2", 8: "AVX512"}[lanes])
	}
}

// wantBitsOfAVX2 checks on the AVX-512 path that a result is exactly that of the path before it.
func wantBitsOfAVX2(t *testing.T, what string, got, before Matrix) {
	t.Helper()
	if lanes == 8 && (!slices.Equal(got.Re, before.Re) || !slices.Equal(got.Im, before.Im)) {
		t.Errorf("%s differs between AVX2 and AVX-512 in a matrix of %d×%d", what, got.Rows, got.Cols)
	}
}

// wantSameOnEveryPath lets work change a view in the middle of a matrix, and compares the whole
// of that matrix, so that a stray write shows.
func wantSameOnEveryPath(t *testing.T, what string, start Matrix, work func(view Matrix)) {
	t.Helper()
	var portable, before Matrix
	eachPath(func(name string) {
		whole := New(start.Rows+2, start.Cols+9)
		for i := range whole.Re {
			whole.Re[i], whole.Im[i] = 1, -1
		}
		view := whole.View(1, 1, start.Rows, start.Cols)
		view.Copy(start)
		if work(view); lanes == 0 {
			portable = whole
		} else {
			wantClose(t, name+" "+what, whole, portable)
		}
		wantBitsOfAVX2(t, what, whole, before)
		before = whole
	})
}

// The sizes reach every height of band with every sequence of tiles, and the sizes at which a product is split.
func TestProductsEqualThePortablePath(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	sizes := [][3]int{{7, depthBlock + 1, 5}, {7, 130, cachedEntries/130 + 9}, {2, 2*streamBlock + 1, largeOperand/(2*streamBlock) + 1}}
	for rows := 1; rows <= 2*bandRows+1; rows++ {
		for cols := 1; cols <= 65; cols++ {
			sizes = append(sizes, [3]int{rows, 1, cols}, [3]int{rows, 3, cols})
		}
	}
	for _, size := range sizes {
		a, b, c := random(r, size[0], size[1]), random(r, size[1], size[2]), random(r, size[0], size[2])
		aH := hermitian(a)
		for name, work := range map[string]func(Matrix){
			"Mul":        func(c Matrix) { Mul(c, a, b) },
			"MulH":       func(c Matrix) { MulH(c, aH, b) },
			"AddMul":     func(c Matrix) { AddMul(c, 0.7, a, b) },
			"AddMulH":    func(c Matrix) { AddMulH(c, -0.7, aH, b) },
			"AddConjMul": func(c Matrix) { AddConjMul(c, 0.7, a, b) },
		} {
			wantSameOnEveryPath(t, name, c, work)
		}
	}
}

func TestFactorisationsEqualThePortablePath(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	sizes := [][2]int{{2*largePanel + 7, largeOperand / (2 * largePanel)}}
	for n := 1; n <= 3*bandRows+1; n++ {
		for sides := range 65 {
			sizes = append(sizes, [2]int{n, sides})
		}
	}
	for _, size := range sizes {
		n, sides := size[0], size[1]
		m := random(r, n, 2*n+sides)
		Gram(m.View(0, 0, n, n), random(r, 2*n+4, n))
		for i := range n {
			for j := range i {
				m.Set(i, j, cmplx.NaN()) // the lower triangle must not be used
			}
		}
		// The first entry of the factor gives its place to the logarithm of the determinant.
		upper := func(factorise func(Matrix) float64) func(Matrix) {
			return func(m Matrix) {
				m.Re[0] = factorise(m)
				for i := range n {
					m.Row(i).Slice(0, i).Zero()
				}
			}
		}
		wantSameOnEveryPath(t, "Eliminate", m.View(0, 0, n, n+sides), upper(Eliminate))
		wantSameOnEveryPath(t, "Invert", m, upper(Invert))
	}
}

func TestEveryPath(t *testing.T) {
	eachPath(func(name string) {
		t.Run(name+"/products", TestProducts)
		t.Run(name+"/invert", TestInvert)
		t.Run(name+"/orthogonalize", TestOrthogonalize)
		t.Run(name+"/vectors", testVectors)
	})
}

func testVectors(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for n := range 40 {
		m := random(r, 3, n+1)
		x, y := m.Row(0).Re[:n], m.Row(1).Re[:n]
		for name, pair := range map[string][2]func(dst, x, y []float64){
			"multiply": {multiply, multiplyGo}, "divide": {divide, divideGo}, "addSquares": {addSquares, addSquaresGo},
			"combine": {func(dst, x, y []float64) { combine(dst, 2, x, -3, y) }, func(dst, x, y []float64) { combineGo(dst, 2, x, -3, y) }},
		} {
			got, want := slices.Clone(m.Row(2).Re), slices.Clone(m.Row(2).Re) // one longer, to see a write past the end
			pair[0](got[:n], x, y)
			pair[1](want[:n], x, y)
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
				t.Errorf("%s of %d: %v, want %v", name, n, got, want)
			}
		}
		if got, want := dot(x, y), dotGo(x, y); !(math.Abs(got-want) < 1e-13) {
			t.Errorf("dot of %d: %v, want %v", n, got, want)
		}
	}
}

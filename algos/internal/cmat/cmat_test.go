package cmat

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

var edgeSizes = []int{1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 23, 24, 25, 31, 32, 33, 50}

// random returns a view into a larger matrix, so that strides are exercised.
func random(r *rand.Rand, rows, cols int) Matrix {
	m := New(rows+2, cols+3)
	for i := range m.Re {
		m.Re[i], m.Im[i] = r.NormFloat64(), r.NormFloat64()
	}
	return m.View(1, 2, rows, cols)
}

func naive(a, b Matrix) Matrix {
	c := New(a.Rows, b.Cols)
	for i := range c.Rows {
		for j := range c.Cols {
			for p := range b.Rows {
				c.Set(i, j, c.At(i, j)+a.At(i, p)*b.At(p, j))
			}
		}
	}
	return c
}

func hermitian(a Matrix) Matrix { return a.Conj().Transpose() }

func wantClose(t *testing.T, what string, got, want Matrix) {
	t.Helper()
	for i := range want.Rows {
		for j := range want.Cols {
			if !(cmplx.Abs(got.At(i, j)-want.At(i, j)) < 1e-10) {
				t.Fatalf("%s, %d×%d: entry (%d, %d) is %v, want %v", what, want.Rows, want.Cols, i, j, got.At(i, j), want.At(i, j))
			}
		}
	}
}

func TestProducts(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, rows := range edgeSizes {
		for _, cols := range edgeSizes {
			for _, inner := range []int{1, 7, 300} {
				if inner > 100 && (rows > 5 || cols > 9) {
					continue
				}
				a, b := random(r, rows, inner), random(r, inner, cols)
				whole := random(r, rows+2, cols+2)
				before, c := whole.Clone(), whole.View(1, 1, rows, cols)
				AddMul(c, 0.5, a, b)
				AddMulH(c, -0.5, hermitian(a), b)
				wantClose(t, "adding and subtracting a·b", whole, before)
				Mul(c, a, b)
				before.View(1, 1, rows, cols).Copy(naive(a, b))
				wantClose(t, "Mul", whole, before)
			}
			a, g := random(r, rows, cols), random(r, cols, cols)
			Gram(g, a)
			wantClose(t, "Gram", g, naive(hermitian(a), a))
		}
	}
}

func TestInvert(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, n := range edgeSizes {
		// H = RᴴR for a known R, so the factor and its determinant are known.
		factor, wantLogDet := random(r, n, n), 0.0
		for i := range n {
			factor.Row(i).Slice(0, i).Zero()
			factor.Set(i, i, complex(8+r.Float64(), 0))
			wantLogDet += 2 * math.Log(real(factor.At(i, i)))
		}
		h, b := naive(hermitian(factor), factor), random(r, n, 3)
		m := random(r, n, 2*n+3)
		m.View(0, 0, n, n).Copy(h)
		m.View(0, n, n, 3).Copy(b)
		if got := Invert(m); math.Abs(got-wantLogDet) > 1e-10 {
			t.Errorf("n = %d: ln det = %v, want %v", n, got, wantLogDet)
		}
		wantClose(t, "Rᴴ·R⁻ᴴB", naive(hermitian(factor), m.View(0, n, n, 3)), b)
		inverse := m.View(0, n+3, n, n)
		wantClose(t, "H·H⁻¹·B", naive(naive(h, naive(hermitian(inverse), inverse)), b), b)
		x := m.View(0, n, n, 1).Transpose()
		BackSubstitute(m, x.Row(0))
		wantClose(t, "H·x", naive(h, x.Transpose()), b.View(0, 0, n, 1))
	}
	indefinite := Matrix{2, 2, 2, []float64{1, 2, 2, 1}, make([]float64, 4)}
	if got := Eliminate(indefinite); !math.IsNaN(got) {
		t.Errorf("ln det of an indefinite matrix = %v", got)
	}
}

func TestOrthogonalize(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, rows := range edgeSizes {
		for _, n := range []int{1, 4, 17} {
			m := random(r, rows, n+2)
			m.Row(rows - 1).Copy(m.Row(0)) // a repeated pilot
			want := naive(hermitian(m), m)
			if err := Orthogonalize(t.Context(), m, n); err != nil {
				t.Fatal(err)
			}
			wantClose(t, "inner products of the columns", naive(hermitian(m), m), want)
			a := m.View(0, 0, rows, n)
			offDiagonal := naive(a, hermitian(a))
			for i := range min(rows, n) {
				offDiagonal.Set(i, i, 0)
			}
			wantClose(t, "inner products of the rows", offDiagonal, New(rows, rows))
		}
	}
}

func TestLogSumSpansTheRange(t *testing.T) {
	var sum LogSum
	for range 1000 {
		sum.Add(1e-90)
	}
	if want := -90000 * math.Ln10; math.Abs(sum.Value()/want-1) > 1e-13 {
		t.Errorf("got %v, want %v", sum.Value(), want)
	}
}

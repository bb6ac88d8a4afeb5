package path

import "rislab/algos/internal/cmat"

// These are cmat's operations in a form that returns a new matrix, so that the updates read as formulas.

// mul returns a·b.
func mul(a, b cmat.Matrix) cmat.Matrix {
	c := cmat.New(a.Rows, b.Cols)
	cmat.Mul(c, a, b)
	return c
}

// mulH returns aᴴ·b.
func mulH(a, b cmat.Matrix) cmat.Matrix {
	c := cmat.New(a.Cols, b.Cols)
	cmat.MulH(c, a, b)
	return c
}

// gram returns aᴴ·a.
func gram(a cmat.Matrix) cmat.Matrix {
	c := cmat.New(a.Cols, a.Cols)
	cmat.Gram(c, a)
	return c
}

// adjoint returns aᴴ.
func adjoint(a cmat.Matrix) cmat.Matrix { return conjugate(a.Transpose()) }

// conjugate conjugates a matrix from cmat.New in place, and returns it.
func conjugate(a cmat.Matrix) cmat.Matrix {
	cmat.Combine(a.Im, -1, a.Im, 0, a.Im)
	return a
}

// scaled returns s·a.
func scaled(s float64, a cmat.Matrix) cmat.Matrix {
	c := cmat.New(a.Rows, a.Cols)
	combine(c, s, a, 0, a)
	return c
}

// combine sets c = s·a + t·b. c may be a or b.
func combine(c cmat.Matrix, s float64, a cmat.Matrix, t float64, b cmat.Matrix) {
	for i := range c.Rows {
		c.Row(i).Combine(s, a.Row(i), t, b.Row(i))
	}
}

// hadamard sets c = s·(a ∘ b). c may be a or b.
func hadamard(c cmat.Matrix, s float64, a, b cmat.Matrix) {
	for i := range c.Rows {
		z, x, y := c.Row(i), a.Row(i), b.Row(i)
		for j := range z.Re {
			z.Re[j], z.Im[j] = s*(x.Re[j]*y.Re[j]-x.Im[j]*y.Im[j]), s*(x.Re[j]*y.Im[j]+x.Im[j]*y.Re[j])
		}
	}
}

// inner returns Re tr(aᴴ·b).
func inner(a, b cmat.Matrix) float64 {
	var sum float64
	for i := range a.Rows {
		sum += a.Row(i).RealDot(b.Row(i))
	}
	return sum
}

// columnDots returns Σᵢ conj(aᵢⱼ)·bᵢⱼ for each column j.
func columnDots(a, b cmat.Matrix) []complex128 {
	dots := make([]complex128, a.Cols)
	for i := range a.Rows {
		x, y := a.Row(i), b.Row(i)
		for j := range dots {
			dots[j] += complex(x.Re[j], -x.Im[j]) * y.At(j)
		}
	}
	return dots
}

func trace(a cmat.Matrix) float64 {
	var sum float64
	for i := range a.Rows {
		sum += a.Re[i*a.Stride+i]
	}
	return sum
}

func addToDiagonal(a cmat.Matrix, x float64) {
	for i := range a.Rows {
		a.Re[i*a.Stride+i] += x
	}
}

// inverse returns (s·h + ridge·I)⁻¹ for Hermitian h, and ln det(s·h + ridge·I).
func inverse(s float64, h cmat.Matrix, ridge float64) (cmat.Matrix, float64) {
	scratch := cmat.Borrow()
	defer scratch.Release()
	n := h.Rows
	both := scratch.Matrix(n, 2*n)
	combine(both.View(0, 0, n, n), s, h, 0, h)
	addToDiagonal(both, ridge)
	logDet := cmat.Invert(both)
	// The inverse is the Gram matrix of a lower triangle, whose zeros each band of columns leaves out.
	root, result := both.View(0, n, n, n), cmat.New(n, n)
	for j := 0; j < n; j += band {
		width := min(band, n-j)
		cmat.MulH(result.View(j, 0, width, j+width), root.View(j, j, n-j, width), root.View(j, 0, n-j, j+width))
	}
	mirror(result)
	return result, logDet
}

// band is the number of rows of a Hermitian matrix that share one product.
const band = 8

// hermitianProduct sets c = aᴴ·b where that is known to be Hermitian, with half the work.
func hermitianProduct(c, a, b cmat.Matrix) {
	for j := 0; j < c.Rows; j += band {
		width := min(band, c.Rows-j)
		cmat.MulH(c.View(j, 0, width, j+width), a.View(0, j, a.Rows, width), b.View(0, 0, b.Rows, j+width))
	}
	mirror(c)
}

// mirror completes a Hermitian matrix from its lower triangle.
func mirror(h cmat.Matrix) {
	for i := range h.Rows {
		row := h.Row(i)
		row.Im[i] = 0
		for j := range i {
			h.Re[j*h.Stride+i], h.Im[j*h.Stride+i] = row.Re[j], -row.Im[j]
		}
	}
}

// eachRowTimes returns diag(x)·a.
func eachRowTimes(x cmat.Vector, a cmat.Matrix) cmat.Matrix {
	c := cmat.New(a.Rows, a.Cols)
	for i := range a.Rows {
		c.Row(i).AddScaled(x.At(i), a.Row(i))
	}
	return c
}

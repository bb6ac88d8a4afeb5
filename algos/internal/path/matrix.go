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

// conjugate conjugates a matrix that is not a view in place, and returns it.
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
		z, x, y := c.Row(i), a.Row(i), b.Row(i)
		if c.Cols == 1 { // a user's link, for which calling a kernel costs more than the sum
			z.Re[0], z.Im[0] = s*x.Re[0]+t*y.Re[0], s*x.Im[0]+t*y.Im[0]
		} else {
			z.Combine(s, x, t, y)
		}
	}
}

// hadamard sets c = s·(a ∘ b). c may be a or b.
func hadamard(c cmat.Matrix, s float64, a, b cmat.Matrix) {
	for i := range c.Rows {
		multiply(c.Row(i), s, a.Row(i), b.Row(i))
	}
}

// multiply sets z = s·(x ∘ y). z may be x or y.
func multiply(z cmat.Vector, s float64, x, y cmat.Vector) {
	n := len(z.Re)
	zIm, xRe, xIm, yRe, yIm := z.Im[:n], x.Re[:n], x.Im[:n], y.Re[:n], y.Im[:n]
	for j := range z.Re {
		z.Re[j], zIm[j] = s*(xRe[j]*yRe[j]-xIm[j]*yIm[j]), s*(xRe[j]*yIm[j]+xIm[j]*yRe[j])
	}
}

// transpose sets c = aᵀ.
func transpose(c, a cmat.Matrix) {
	for i := range c.Rows {
		row := c.Row(i)
		im, at := row.Im[:len(row.Re)], i
		for j := range row.Re {
			row.Re[j], im[j] = a.Re[at], a.Im[at]
			at += a.Stride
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

// band is the number of rows of a Hermitian matrix that share one product. The kernels' tiles divide it.
const band = 12

// hermitianProduct sets c = aᴴ·b where that is known to be Hermitian, with half the work.
func hermitianProduct(c, a, b cmat.Matrix) {
	for i := 0; i < c.Rows; i += band {
		rows := min(band, c.Rows-i)
		cmat.MulH(c.View(i, i, rows, c.Cols-i), a.View(0, i, a.Rows, rows), b.View(0, i, b.Rows, b.Cols-i))
	}
	mirror(c)
}

// mirror completes a Hermitian matrix from its upper triangle.
func mirror(h cmat.Matrix) {
	for i := range h.Rows {
		row := h.Row(i)
		row.Im[i] = 0
		re, im, at := row.Re[:i], row.Im[:i], i
		for j := range re {
			re[j], im[j] = h.Re[at], -h.Im[at]
			at += h.Stride
		}
	}
}

// eachRowTimes returns diag(x)·a.
func eachRowTimes(x cmat.Vector, a cmat.Matrix) cmat.Matrix {
	c := cmat.New(a.Rows, a.Cols)
	for i := range a.Rows {
		times(c.Row(i), x.At(i), a.Row(i))
	}
	return c
}

// times sets v = z·x. v must not be x.
func times(v cmat.Vector, z complex128, x cmat.Vector) {
	cmat.Combine(v.Re, real(z), x.Re, -imag(z), x.Im)
	cmat.Combine(v.Im, real(z), x.Im, imag(z), x.Re)
}

package path

import "rislab/algos/internal/cmat"

// workspace has the operations of matrix.go for results that are needed only until its Release.
// Its memory is used again and again, so it is still in the cache and need not be cleared.
type workspace struct{ *cmat.Scratch }

func borrow() workspace { return workspace{cmat.Borrow()} }

func (w workspace) mul(a, b cmat.Matrix) cmat.Matrix {
	c := w.Matrix(a.Rows, b.Cols)
	cmat.Mul(c, a, b)
	return c
}

func (w workspace) mulH(a, b cmat.Matrix) cmat.Matrix {
	c := w.Matrix(a.Cols, b.Cols)
	cmat.MulH(c, a, b)
	return c
}

func (w workspace) gram(a cmat.Matrix) cmat.Matrix {
	c := w.Matrix(a.Cols, a.Cols)
	if a.Rows > band {
		cmat.UpperGram(c, a)
		mirror(c)
	} else { // mirroring would cost more than it saves
		cmat.MulH(c, a, a)
	}
	return c
}

func (w workspace) scaled(s float64, a cmat.Matrix) cmat.Matrix {
	c := w.Matrix(a.Rows, a.Cols)
	combine(c, s, a, 0, a)
	return c
}

func (w workspace) transpose(a cmat.Matrix) cmat.Matrix {
	c := w.Matrix(a.Cols, a.Rows)
	transpose(c, a)
	return c
}

func (w workspace) adjoint(a cmat.Matrix) cmat.Matrix { return conjugate(w.transpose(a)) }

// transform returns the DFT of each column of x.
func (w workspace) transform(t dft, x cmat.Matrix) cmat.Matrix {
	c := w.Matrix(t.size(), x.Cols)
	t.into(c, x)
	return c
}

// inverseRoot returns the lower triangle L for which LᴴL = (s·h + ridge·I)⁻¹, and ln det(s·h + ridge·I).
// It reads only the upper triangle of the Hermitian h.
func (w workspace) inverseRoot(s float64, h cmat.Matrix, ridge float64) (cmat.Matrix, float64) {
	n := h.Rows
	both := w.Matrix(n, 2*n)
	combine(both.View(0, 0, n, n), s, h, 0, h)
	addToDiagonal(both, ridge)
	return both.View(0, n, n, n), cmat.Invert(both)
}

// triangleGram returns LᴴL for a lower triangle, whose zeros each band of columns leaves out.
func (w workspace) triangleGram(root cmat.Matrix) cmat.Matrix {
	n := root.Rows
	result := w.Matrix(n, n)
	for j := 0; j < n; j += band {
		width := min(band, n-j)
		cmat.MulH(result.View(0, j, j+width, width), root.View(j, 0, n-j, j+width), root.View(j, j, n-j, width))
	}
	mirror(result)
	return result
}

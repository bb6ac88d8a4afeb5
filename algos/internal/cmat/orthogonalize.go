package cmat

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
)

// Orthogonalize applies one unitary matrix from the left to m = [A | B], where
// A has n columns, so that the rows of A become orthogonal and those past the
// n-th become zero. That is the eigenbasis of A·Aᴴ.
func Orthogonalize(ctx context.Context, m Matrix, n int) error {
	if m.Rows > n {
		if err := triangularize(ctx, m, n); err != nil {
			return err
		}
		m = m.Band(0, n)
	}
	r := m.Rows
	h := New(r, r)
	Gram(h, m.View(0, 0, r, n).Conj().Transpose())
	basis, err := eigenvectors(ctx, h)
	if err != nil {
		return err
	}
	Mul(m, basis, m.Clone())
	return nil
}

// triangularize makes the first n columns of m upper triangular (Householder QR).
func triangularize(ctx context.Context, m Matrix, n int) error {
	for j := 0; j < n && ctx.Err() == nil; j++ {
		rest := m.View(j, j, m.Rows-j, m.Cols-j)
		reflect(rest, householder(rest))
	}
	return ctx.Err()
}

// eigenvectors returns Vᴴ, where h = V·Λ·Vᴴ. It overwrites h.
func eigenvectors(ctx context.Context, h Matrix) (Matrix, error) {
	n := h.Rows
	basis := identity(n)
	// Reduce to a tridiagonal matrix, which turns of phase then make real.
	diagonal, offDiagonal := make([]float64, n), make([]float64, n)
	phases := make([]complex128, n)
	phases[0] = 1
	for j := range n {
		if err := ctx.Err(); err != nil {
			return Matrix{}, err
		}
		diagonal[j] = real(h.At(j, j))
		rest := n - j - 1
		if rest == 0 {
			break
		}
		column := h.View(j+1, j, rest, 1)
		v := householder(column)
		reflect(column, v)
		reflectBothSides(h.View(j+1, j+1, rest, rest), v)
		reflect(basis.Band(j+1, rest), v)
		offDiagonal[j] = cmplx.Abs(column.At(0, 0))
		phases[j+1] = phases[j] * unit(cmplx.Conj(column.At(0, 0)))
	}
	rotations := identity(n)
	if !diagonalize(diagonal, offDiagonal, rotations) {
		return Matrix{}, errors.New("the eigenvalues of the pilot matrix did not converge")
	}
	for i, phase := range phases {
		for j := range n {
			rotations.Set(j, i, phase*rotations.At(j, i))
		}
	}
	Mul(h, rotations, basis)
	return h, nil
}

func identity(n int) Matrix {
	m := New(n, n)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// unit returns z/|z|, or 1 for zero.
func unit(z complex128) complex128 {
	if z == 0 {
		return 1
	}
	return z / complex(cmplx.Abs(z), 0)
}

// householder returns the column v for which I − v·vᴴ maps the first column of m
// to a multiple of e₁.
func householder(m Matrix) Matrix {
	v := New(1, m.Rows).Row(0)
	for i := range m.Rows {
		v.Set(i, m.At(i, 0))
	}
	if norm := math.Sqrt(v.Norm2()); norm > 1e-150 {
		v.Set(0, v.At(0)+unit(v.At(0))*complex(norm, 0))
		v.Scale(math.Sqrt(2/v.Norm2()), v)
	}
	return Matrix{m.Rows, 1, 1, v.Re, v.Im}
}

// reflect sets m = (I − v·vᴴ)·m.
func reflect(m, v Matrix) {
	projection := New(1, m.Cols)
	MulH(projection, v, m)
	AddMul(m, -1, v, projection)
}

// reflectBothSides sets h = (I − v·vᴴ)·h·(I − v·vᴴ) = h − v·wᴴ − w·vᴴ for
// Hermitian h, with w = h·v − (vᴴ·h·v/2)·v.
func reflectBothSides(h, v Matrix) {
	adjoints := New(2, h.Cols) // wᴴ above vᴴ
	w, vH := adjoints.Row(0), adjoints.Row(1)
	vH.Copy(Vector{v.Re, v.Im}.Matrix().Conj().Row(0))
	MulH(w.Matrix(), v, h)
	w.Combine(1, w, -vH.RealDot(w)/2, vH)
	swapped := New(2, h.Cols)
	swapped.Row(0).Copy(vH)
	swapped.Row(1).Copy(w)
	AddMulH(h, -1, swapped, adjoints)
}

package linear

import (
	"math/cmplx"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

// mirror pairs each direction n with its opposite m, and names each pair once. A direction may be its own opposite.
// If the surface's patterns are real, as the paper's ±1 are, then Aₘ is the conjugate of Aₙ, and so A = R·F with a real R:
//
//	Rₙ = Re Aₙ,   Rₘ = Im Aₙ,   (Fx)ₙ = xₙ + xₘ,   (Fx)ₘ = i(xₙ − xₘ).
//
// AᴴA·x = Fᴴ·RᵀR·Fx then takes two real products.
type mirror []struct{ n, m int }

// findMirror returns nil unless the columns of A are conjugate in pairs, up to rounding.
func findMirror(a cmat.Matrix, ris model.Shape) (pairs mirror) {
	if ris.Size() != a.Cols {
		return nil
	}
	for n := range a.Cols {
		m := (ris.Rows-n/ris.Cols)%ris.Rows*ris.Cols + (ris.Cols-n%ris.Cols)%ris.Cols
		if m < n {
			continue
		}
		var miss, energy float64
		for q := range a.Rows {
			miss, energy = miss+model.Power(a.At(q, m)-cmplx.Conj(a.At(q, n))), energy+model.Power(a.At(q, n))
		}
		if miss > 1e-29*energy {
			return nil
		}
		pairs = append(pairs, struct{ n, m int }{n, m})
	}
	return pairs
}

// realGram returns RᵀR, given (AᴴA)ᵀ.
func (pairs mirror) realGram(gramT cmat.Matrix) cmat.Matrix {
	h := cmat.New(gramT.Rows, gramT.Cols)
	for _, row := range pairs {
		cosines, sines := h.Row(row.n).Re, h.Row(row.m).Re
		for _, column := range pairs {
			same, opposite := gramT.At(column.n, row.n), gramT.At(column.m, row.n)
			// A direction that is its own opposite has no sine, and the later values take those places.
			sines[column.m] = real(same-opposite) / 2
			sines[column.n] = -imag(same+opposite) / 2
			cosines[column.m] = imag(same-opposite) / 2
			cosines[column.n] = real(same+opposite) / 2
		}
	}
	return h
}

// fold sets dst = F·x.
func (pairs mirror) fold(dst, x cmat.Vector) {
	re, im, toRe, toIm := x.Re, x.Im[:len(x.Re)], dst.Re[:len(x.Re)], dst.Im[:len(x.Re)]
	for _, p := range pairs {
		a, b, c, d := re[p.n], im[p.n], re[p.m], im[p.m]
		if p.n == p.m {
			c, d = 0, 0
		}
		toRe[p.m], toIm[p.m] = d-b, a-c
		toRe[p.n], toIm[p.n] = a+c, b+d
	}
}

// unfold sets dst = Fᴴ·z. dst may be z.
func (pairs mirror) unfold(dst, z cmat.Vector) {
	re, im, toRe, toIm := z.Re, z.Im[:len(z.Re)], dst.Re[:len(z.Re)], dst.Im[:len(z.Re)]
	for _, p := range pairs {
		a, b, c, d := re[p.n], im[p.n], re[p.m], im[p.m]
		if p.n == p.m {
			c, d = 0, 0
		}
		toRe[p.m], toIm[p.m] = a-d, b+c
		toRe[p.n], toIm[p.n] = a+d, b-c
	}
}

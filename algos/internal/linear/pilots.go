package linear

import (
	"rislab/algos/internal/cmat"
	"rislab/model"
)

// Pilots multiplies rows by A and by Aᴴ in the problem's own basis.
type Pilots struct {
	mirror        mirror
	forward, back cmat.Packed // Aᵀ and the conjugate of A, or with a mirror Rᵀ and R
}

// NewPilots prepares A, which is for a surface of the given shape.
func NewPilots(a cmat.Matrix, ris model.Shape) Pilots {
	var p Pilots
	if cmat.Packs(a.Rows, a.Cols) {
		p.mirror = findMirror(a, ris)
	}
	aT := a.Transpose()
	if p.mirror == nil {
		p.forward, p.back = cmat.Pack(aT), cmat.Pack(a.Conj())
		return p
	}
	for _, pair := range p.mirror {
		if pair.m != pair.n {
			copy(aT.Row(pair.m).Re, aT.Row(pair.n).Im)
		}
	}
	clear(aT.Im)
	p.forward, p.back = cmat.PackReal(aT), cmat.PackReal(aT.Transpose())
	return p
}

// Apply sets each row of dst to A times that row of x. It keeps a matrix as large as x from the scratch.
func (p Pilots) Apply(dst, x cmat.Matrix, scratch *cmat.Scratch) {
	if p.mirror != nil {
		folded := scratch.Matrix(x.Rows, x.Cols)
		for i := range x.Rows {
			p.mirror.fold(folded.Row(i), x.Row(i))
		}
		x = folded
	}
	cmat.MulPacked(dst, x, p.forward, scratch)
}

// ApplyAdjoint sets each row of dst to Aᴴ times that row of y.
func (p Pilots) ApplyAdjoint(dst, y cmat.Matrix, scratch *cmat.Scratch) {
	cmat.MulPacked(dst, y, p.back, scratch)
	for i := 0; i < dst.Rows && p.mirror != nil; i++ {
		p.mirror.unfold(dst.Row(i), dst.Row(i))
	}
}

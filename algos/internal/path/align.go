package path

import (
	"context"
	"math/cmplx"
	"slices"

	"rislab/algos/internal/cmat"
)

// With few pilots, an early path may join with the right φ and a wrong ω. The xₖ have more entries than a beam has
// measurements, so they bend to fit it, and from then on every update finds that ω the best. Alignment breaks this
// circle: it chooses each beam's ω by the users that the other beams alone predict.

const (
	// alignmentSweeps is the most times that every beam is placed again, once all have a place.
	alignmentSweeps = 2
	// alignedNoise is the share of the data that an aligned start first takes as noise, since its paths are rough.
	alignedNoise = 0.3
)

// realigned returns a start with a path in each of s's beams, or nil if there are not two to align.
// The number of earlier starts chooses the beam that is placed first.
func (s *em) realigned(ctx context.Context, earlier int) (*em, error) {
	var beams []beam
	if err := alone(ctx, func() { beams = s.beams() }); err != nil || len(beams) < 2 {
		return nil, err
	}
	first := (earlier - 1) % len(beams)
	beams[0], beams[first] = beams[first], beams[0]
	if err := s.align(ctx, beams); err != nil {
		return nil, err
	}
	paths, gains := make([]direction, len(beams)), make([]complex128, len(beams))
	for l, b := range beams {
		paths[l], gains[l] = b.direction, b.gain*complex(b.deviation, 0)
	}
	return s.startWith(paths, gains, alignedNoise), nil
}

// align places each beam by those before it, and then by all the others.
func (p *problem) align(ctx context.Context, beams []beam) error {
	for sweep := range 1 + alignmentSweeps {
		moved := sweep == 0
		for l, old := range beams {
			others := beams[:l]
			if sweep > 0 {
				others = slices.Concat(others, beams[l+1:])
			}
			if len(others) == 0 {
				continue
			}
			if err := alone(ctx, func() { beams[l] = p.place(old, p.usersBy(others)) }); err != nil {
				return err
			}
			moved = moved || p.station.surface.overlap(old.direction, beams[l].direction) < 0.5
		}
		if !moved {
			break
		}
	}
	return nil
}

// usersBy returns each user's mean as a row, given only these beams and the prior xₖ ~ CN(0, I). With fₗ = αₗ·a(ωₗ),
//
//	μₖ = (I + (ΦᴴΦ) ∘ Σₗ conj(fₗ)·fₗᵀ)⁻¹·Σₗ conj(fₗ) ∘ Φᴴyₖₗ.
func (p *problem) usersBy(beams []beam) cmat.Matrix {
	w := borrow()
	defer w.Release()
	f, pull := w.Matrix(len(beams), p.N), cmat.New(p.K, p.N)
	for l, b := range beams {
		times(f.Row(l), b.gain, p.station.surface.steer([]direction{b.direction}).Transpose().Row(0))
		back, term := f.Band(l, 1).Conj().Row(0), w.Vector(p.N)
		for k := range p.K {
			multiply(term, 1, back, b.matched.Row(k))
			pull.Row(k).Combine(1, pull.Row(k), 1, term)
		}
	}
	precision := w.gram(f)
	hadamard(precision, 1, precision, p.gram)
	root, _ := w.inverseRoot(1, precision, 1)
	return w.mulH(root, w.mul(root, w.transpose(pull))).Transpose()
}

// place returns the beam with the ω and the phase that fit it best, over the whole surface, if the users are these.
// The size of its gain stays, since the users' means are shrunk.
func (p *problem) place(b beam, users cmat.Matrix) beam {
	w := borrow()
	defer w.Release()
	weight, c := w.gram(users), w.Matrix(p.N, 1)
	hadamard(weight, 1, weight, p.gram)
	for n, z := range columnDots(users, b.matched) {
		c.Set(n, 0, z)
	}
	// One beam is a link with one element at its far end, as a user's is.
	const flatPrior = 1e6
	if f := p.user.likelihood(w, weight, c, 0, flatPrior).solve(nil).search(admission{most: 1}).refine(2); len(f.paths) > 0 {
		b.direction[0], b.direction[1] = f.paths[0][0], f.paths[0][1]
		b.gain = cmplx.Rect(cmplx.Abs(b.gain), cmplx.Phase(f.gains[0]))
	}
	return b
}

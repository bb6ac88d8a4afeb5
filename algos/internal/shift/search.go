package shift

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// shiftRisk is the chance that any column of noise is taken for a copy, and also
// that any true copy is taken for a misfit.
const shiftRisk = 1e-3

// candidate is a column's best shift.
type candidate struct {
	m, shift int
	z        complex128 // Σₖ (APμₖ)ᴴy
	w        float64    // Σₖ ‖APμₖ‖²
	score    float64    // |z|²/(w·mean|Y_m|²), which is Exp(1) at a wrong shift
}

// candidates scores every shift of every column, by one product for each user.
func (s *shifter) candidates(ctx context.Context, q *sharedPosterior) ([]candidate, error) {
	shares, rank := cmat.Borrow(), s.W.Rows
	defer shares.Release()
	energies, matches := shares.Floats(s.K*s.N), shares.Matrix(s.K, s.N*s.M)
	if err := parallel.For(footprint.Limit(ctx, scoreMemory(s.Dims)), s.K, func(k int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		copies, mean := scratch.Matrix(s.N, s.N), q.mean.Row(k)
		for shift, rows := range s.moved {
			to := copies.Row(shift)
			for n, row := range rows {
				to.Re[row], to.Im[row] = mean.Re[n], mean.Im[n]
			}
		}
		products := scratch.Matrix(s.N, rank+s.M)
		cmat.Mul(products, copies, s.probe(k, scratch))
		for shift := range s.N {
			energies[k*s.N+shift] = products.Row(shift).Slice(0, rank).Norm2()
			matches.Row(k).Slice(shift*s.M, (shift+1)*s.M).Copy(products.Row(shift).Slice(rank, rank+s.M))
		}
	}); err != nil {
		return nil, err
	}
	best, z := make([]candidate, s.M), shares.Vector(s.M)
	faint := s.LambdaMax * max(1e-6*q.mean.Norm2(), s.leastMean*floats.Sum(q.tau))
	for shift := range s.N {
		var w float64
		z.Zero()
		for k := range s.K {
			w += energies[k*s.N+shift]
			z.Combine(1, z, 1, matches.Row(k).Slice(shift*s.M, (shift+1)*s.M))
		}
		// A shift onto directions that the pilots all but miss, or of a mean that is next to nothing, would need an unbounded scale.
		for m := 0; m < s.M && w > faint; m++ {
			if score := z.Abs2(m) / (w * s.ColumnPower(m)); score > (1+1e-9)*best[m].score {
				best[m] = candidate{m, shift, complex(z.Re[m], -z.Im[m]), w, score}
			}
		}
	}
	return best, nil
}

// probe returns [Wᵀ | conj(Aᴴy_km) for each m], which one product takes to every shift's score.
func (s *shifter) probe(k int, scratch *cmat.Scratch) cmat.Matrix {
	rank := s.W.Rows
	probe := scratch.Matrix(s.N, rank+s.M)
	probe.View(0, 0, s.N, rank).Copy(s.WT)
	for m := range s.M {
		for n, c := 0, s.Correlation.Row(m*s.K+k); n < s.N; n++ {
			probe.Set(n, rank+m, complex(c.Re[n], -c.Im[n]))
		}
	}
	return probe
}

// scoreMemory returns the scratch in which candidates scores one user.
func scoreMemory(d model.Dims) int64 {
	return cmat.Bytes(d.N, d.N) + 2*cmat.Bytes(d.N, min(d.Q, d.N)+d.M)
}

// searchMemory returns all the scratch of candidates.
func searchMemory(s footprint.Size) int64 {
	return cmat.Bytes(s.K, s.N*s.M) + cmat.Bytes(s.K, s.N) + s.Tasks(s.K, scoreMemory(s.Dims))
}

// noiseLimit returns the most energy that noise alone puts into a column.
func (s *shifter) noiseLimit(sigma2 float64) float64 {
	return sigma2 * mathext.GammaIncRegCompInv(float64(s.K*s.Q), shiftRisk/float64(s.M))
}

// search gives each column its best shift and scale, and decides which columns
// are active. The active set at most doubles, since early scores rest on a rough μ.
func (s *shifter) search(ctx context.Context, q *sharedPosterior, p *parameters) (*parameters, error) {
	found, err := s.candidates(ctx, q)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	next, before := p.clone(), len(p.active())
	pass, limit, joined := math.Log(float64(s.N*s.M)/shiftRisk), s.noiseLimit(p.sigma2), 0
	clear(next.scale)
	var kept []candidate
	for _, c := range found {
		was, loud := p.scale[c.m] != 0, s.ColumnEnergy[c.m] > limit
		switch {
		case c.score == 0:
			continue
		case was && (c.score > pass || loud), c.score > pass && joined < before:
		case joined == 0 && loud:
			// With few pilots no score passes at first. The best guess is let in to try.
		default:
			continue
		}
		if kept = append(kept, c); !was {
			joined++
		}
	}
	misses := slices.Clone(s.ColumnEnergy)
	err = parallel.For(ctx, len(kept), func(i int) {
		// β = z/E‖APx‖². On joining, q does not yet know the column, and its mean alone is used.
		c := kept[i]
		energy := c.w
		if p.scale[c.m] != 0 {
			energy = s.expectedEnergy(q, c.shift)
		}
		next.shift[c.m], next.scale[c.m] = c.shift, c.z/complex(energy, 0)
		misses[c.m] = s.unexplained(c.m, next.scale[c.m], c.z, energy)
	})
	s.updateNoise(next, misses)
	return next, err
}

// updateNoise gives a column the noise that it shows, if that is more than σ²
// explains. An unknown σ² is the median over the columns.
func (s *shifter) updateNoise(p *parameters, misses []float64) {
	samples := float64(s.K * s.Q)
	if s.Sigma2 == 0 {
		p.sigma2 = max(slices.Sorted(slices.Values(misses))[(s.M-1)/2]/samples, s.LeastNoise())
	}
	limit := s.noiseLimit(p.sigma2)
	for m, miss := range misses {
		if p.noise[m] = p.sigma2; miss > limit {
			p.noise[m] = miss / samples
		}
	}
}

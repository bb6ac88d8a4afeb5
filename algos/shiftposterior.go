package algos

import (
	"context"
	"math"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// sharedPosterior is q(x), a Gaussian for each user.
type sharedPosterior struct {
	under  *shiftModel
	mean   cmat.Matrix // K×N
	tau    []float64   // K×N
	moment cmat.Matrix // Σₖ E[conj(xᵢ)·xⱼ]; the upper triangle only
	logDet float64     // Σₖ ln det Σₖ
}

// fit is the E-step, which is exact given the model:
//
//	Σₖ⁻¹ = Σ_m |β_m|²·PᵀAᴴAP/σ_m² + 1/γₖ,   μₖ = Σₖ Σ_m conj(β_m)·PᵀAᴴy_km/σ_m².
func (s *shifter) fit(ctx context.Context, p *shiftModel) (*sharedPosterior, error) {
	n, active, gramT := s.N, p.active(), s.gramT()
	pooled := cmat.New(n, n)
	if err := parallel.For(ctx, n, func(i int) {
		to := pooled.Row(i)
		for _, m := range active {
			rows, weight := s.moved[p.shift[m]], model.Power(p.scale[m])/p.noise[m]
			from := gramT.Row(rows[i])
			for j := i; j < n; j++ {
				to.Re[j] += weight * from.Re[rows[j]]
				to.Im[j] += weight * from.Im[rows[j]]
			}
		}
	}); err != nil {
		return nil, err
	}
	q := &sharedPosterior{under: p, mean: cmat.New(s.K, n), tau: make([]float64, s.K*n), moment: cmat.New(n, n)}
	shares, logDets := cmat.Borrow(), make([]float64, s.K)
	defer shares.Release()
	moments := shares.Matrix(s.K*n, n)
	err := parallel.For(ctx, s.K, func(k int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		pull, gammas := cmat.Vector{Re: scratch.Zeros(n), Im: scratch.Zeros(n)}, scratch.Floats(n)
		for i := range n {
			gammas[i] = p.gamma(k*n + i)
			for _, m := range active {
				weight := complex(real(p.scale[m])/p.noise[m], -imag(p.scale[m])/p.noise[m])
				pull.Set(i, pull.At(i)+weight*s.correlation.At(m*s.K+k, s.moved[p.shift[m]][i]))
			}
		}
		half, inverse, logDet := invertPrecision(pooled, pull, gammas, 1, scratch)
		cmat.MulH(q.mean.Band(k, 1), half, inverse)
		moment := moments.Band(k*n, n)
		cmat.UpperGram(moment, inverse)
		for i := range n {
			q.tau[k*n+i] = real(moment.At(i, i))
		}
		logDets[k] = -logDet
	})
	cmat.MulH(q.moment, q.mean, q.mean)
	for k := range s.K {
		q.logDet += logDets[k]
		for i := range n {
			sum := q.moment.Row(i).Slice(i, n)
			sum.Combine(1, sum, 1, moments.Row(k*n+i).Slice(i, n))
		}
	}
	return q, err
}

// expectedEnergy returns Σₖ E‖A·P(shift)·xₖ‖².
func (s *shifter) expectedEnergy(q *sharedPosterior, shift int) (energy float64) {
	rows, gramT := s.moved[shift], s.gramT()
	for i, row := range rows {
		g, r := gramT.Row(row), q.moment.Row(i)
		energy += g.Re[row] * r.Re[i]
		for j := i + 1; j < len(rows); j++ {
			energy += 2 * (g.Re[rows[j]]*r.Re[j] + g.Im[rows[j]]*r.Im[j])
		}
	}
	return energy
}

// match returns z = Σₖ (A·P(shift)·μₖ)ᴴ y_km.
func (s *shifter) match(q *sharedPosterior, m, shift int) (z complex128) {
	for k := range s.K {
		mean, c := q.mean.Row(k), s.correlation.Row(m*s.K+k)
		for n, row := range s.moved[shift] {
			z += complex(mean.Re[n], -mean.Im[n]) * c.At(row)
		}
	}
	return z
}

// unexplained returns Σₖ E‖y_km − β·A·P·xₖ‖² = ‖y‖² − 2·Re(conj(β)·z) + |β|²·energy.
func (s *shifter) unexplained(m int, beta, z complex128, energy float64) float64 {
	return s.columnEnergy[m] - 2*(real(beta)*real(z)+imag(beta)*imag(z)) + model.Power(beta)*energy
}

// elbo returns the terms of q's bound under the model p.
func (s *shifter) elbo(q *sharedPosterior, p *shiftModel) (b Bound) {
	for m, beta := range p.scale {
		miss := s.columnEnergy[m]
		if beta != 0 {
			miss = s.unexplained(m, beta, s.match(q, m, p.shift[m]), s.expectedEnergy(q, p.shift[m]))
		}
		b.Fit -= logDetIdentity(math.Pi*p.noise[m], s.K*s.Q) + miss/p.noise[m]
	}
	for i, tau := range q.tau {
		b.Prior -= math.Log(math.Pi*p.gamma(i)) + (q.mean.Row(i/s.N).Abs2(i%s.N)+tau)/p.gamma(i)
	}
	b.Entropy = float64(len(q.tau))*(1+math.Log(math.Pi)) + q.logDet
	b.ELBO = b.Fit + b.Prior + b.Entropy
	return b
}

// bound adds the evidence, which is the ELBO of the exact posterior.
func (s *shifter) bound(ctx context.Context, q *sharedPosterior, p *shiftModel) (Bound, error) {
	b := s.elbo(q, p)
	if b.Evidence = b.ELBO; q.under == p {
		return b, nil
	}
	best, err := s.fit(ctx, p)
	if err != nil {
		return b, err
	}
	b.Evidence = s.elbo(best, p).ELBO
	b.KL = b.Evidence - b.ELBO
	return b, nil
}

// unfitted returns the q that equals the prior, which must be uniform.
func (s *shifter) unfitted(p *shiftModel) *sharedPosterior {
	q := &sharedPosterior{mean: cmat.New(s.K, s.N), tau: slices.Repeat([]float64{p.outside}, s.K*s.N), moment: cmat.New(s.N, s.N)}
	for i := range s.N {
		q.moment.Set(i, i, complex(float64(s.K)*p.outside, 0))
	}
	q.logDet = float64(len(q.tau)) * math.Log(p.outside)
	return q
}

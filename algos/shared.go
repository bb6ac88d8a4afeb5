package algos

import (
	"context"
	"math"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// shiftModel is the parameters of the model in which every active column is a
// shifted, scaled copy of one vector for each user:
//
//	y_km = β_m·A·P(s_m)·x_k + w,   x_k ~ CN(0, diag γ_k),   w ~ CN(0, σ_m²).
//
// γ takes two values, by a support. It never changes once in a state.
type shiftModel struct {
	shift []int        // s_m, as an index on the surface's grid
	scale []complex128 // β_m, which is 0 in an inactive column
	// noise is σ², or more in a column that the model does not fit, which then has less say.
	noise  []float64
	sigma2 float64

	support         model.Support // of x, K×N
	inside, outside float64
}

// sharedPosterior is q(x), a Gaussian for each user.
type sharedPosterior struct {
	under  *shiftModel
	mean   cmat.Matrix // K×N
	tau    []float64   // K×N
	moment cmat.Matrix // Σₖ E[conj(xᵢ)·xⱼ]; the upper triangle only
	logDet float64     // Σₖ ln det Σₖ
}

// shifter is a system on a surface of known shape.
type shifter struct {
	*system
	moved [][]int // moved[s][n] is row n shifted by s
	// probes[k] is [Wᵀ | conj(Aᴴy_km) for each m], which one product takes to every shift's score.
	probes []cmat.Matrix
}

func newShifter(sys *system, ris model.Shape) *shifter {
	s, rank := &shifter{system: sys, moved: make([][]int, sys.N)}, sys.w.Rows
	for shift := range s.moved {
		s.moved[shift] = make([]int, s.N)
		for n := range s.N {
			s.moved[shift][n] = ris.Shifted(n, shift)
		}
	}
	for k := range s.K {
		probe := cmat.New(s.N, rank+s.M)
		probe.View(0, 0, s.N, rank).Copy(s.wT)
		for m := range s.M {
			for n, c := 0, s.correlation.Row(m*s.K+k); n < s.N; n++ {
				probe.Set(n, rank+m, complex(c.Re[n], -c.Im[n]))
			}
		}
		s.probes = append(s.probes, probe)
	}
	return s
}

func (p *shiftModel) clone() *shiftModel {
	c := *p
	c.shift, c.scale, c.noise = slices.Clone(p.shift), slices.Clone(p.scale), slices.Clone(p.noise)
	return &c
}

func (p *shiftModel) gamma(i int) float64 { return [2]float64{p.outside, p.inside}[bit(p.support[i])] }

func (p *shiftModel) active() (columns []int) {
	for m, beta := range p.scale {
		if beta != 0 {
			columns = append(columns, m)
		}
	}
	return columns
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

// each visits the entries of the given columns, with the index of the entry of x that each copies.
func (s *shifter) each(p *shiftModel, columns []int, visit func(m, b, row, source int)) {
	for _, m := range columns {
		for k := range s.K {
			for n, row := range s.moved[p.shift[m]] {
				visit(m, m*s.K+k, row, k*s.N+n)
			}
		}
	}
}

// writeChannel sets the given columns of a posterior of the channel from q(x).
func (s *shifter) writeChannel(to *posterior, q *sharedPosterior, p *shiftModel, columns []int) {
	s.each(p, columns, func(m, b, row, i int) {
		to.mean.Set(b, row, p.scale[m]*q.mean.At(i/s.N, i%s.N))
		to.tau[b*s.N+row] = model.Power(p.scale[m]) * q.tau[i]
	})
}

// writePrior sets the given columns of a prior of the channel from the model.
func (s *shifter) writePrior(to *prior, p *shiftModel, columns []int) {
	s.each(p, columns, func(m, b, row, i int) {
		to.support[b*s.N+row], to.perEntry[b*s.N+row] = p.support[i] && p.scale[m] != 0, model.Power(p.scale[m])*p.gamma(i)
	})
}

// channel returns what q(x) and the model say of the channel.
func (s *shifter) channel(q *sharedPosterior, p *shiftModel) *posterior {
	h := s.newPosterior(derived, nil)
	s.writeChannel(h, q, p, p.active())
	return h
}

func (s *shifter) channelPrior(p *shiftModel) *prior {
	h := &prior{sigma2: p.sigma2, support: make(model.Support, s.entries()), perEntry: make([]float64, s.entries())}
	s.writePrior(h, p, p.active())
	return h
}

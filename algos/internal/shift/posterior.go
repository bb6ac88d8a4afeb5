package shift

import (
	"context"
	"math"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// sharedPosterior is q(x), a Gaussian for each user.
type sharedPosterior struct {
	under  *parameters
	mean   cmat.Matrix // K×N
	tau    []float64   // K×N
	moment cmat.Matrix // Σₖ E[conj(xᵢ)·xⱼ]; the upper triangle only
	logDet float64     // Σₖ ln det Σₖ
}

// fit is the E-step, which is exact given the model:
//
//	Σₖ⁻¹ = Σ_m |β_m|²·PᵀAᴴAP/σ_m² + 1/γₖ,   μₖ = Σₖ Σ_m conj(β_m)·PᵀAᴴy_km/σ_m².
func (s *shifter) fit(ctx context.Context, p *parameters) (*sharedPosterior, error) {
	n, active, gramT := s.N, p.active(), s.GramT()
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
	ctx = footprint.Limit(ctx, userMemory(n))
	shares, logDets, batch := cmat.Borrow(), make([]float64, s.K), min(s.K, max(s.batch, parallel.Cores(ctx)))
	defer shares.Release()
	covariances := shares.Matrix(batch*n, n)
	solve := func(k int, wantCovariance bool) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		half, inverse, logDet := s.invertUser(p, active, pooled, k, scratch)
		cmat.MulH(q.mean.Band(k, 1), half, inverse)
		if logDets[k] = -logDet; wantCovariance {
			cmat.UpperGram(covariances.Band(k%batch*n, n), inverse)
		}
	}
	// The sum starts from the means of all users and adds their covariances in order, so
	// that its rounding does not depend on the batch. Users after the first batch are solved twice.
	err := parallel.For(ctx, s.K, func(k int) { solve(k, k < batch) })
	cmat.MulH(q.moment, q.mean, q.mean)
	for k := 0; k < s.K && err == nil; k++ {
		if k > 0 && k%batch == 0 {
			err = parallel.For(ctx, min(batch, s.K-k), func(i int) { solve(k+i, true) })
		}
		q.logDet += logDets[k]
		for i := range n {
			sum, row := q.moment.Row(i).Slice(i, n), covariances.Row(k%batch*n+i)
			sum.Combine(1, sum, 1, row.Slice(i, n))
			q.tau[k*n+i] = row.Re[i]
		}
	}
	return q, err
}

// invertUser is invertPrecision for user k, given the pooled Gram matrix of the active columns.
func (s *shifter) invertUser(p *parameters, active []int, pooled cmat.Matrix, k int, scratch *cmat.Scratch) (half, inverse cmat.Matrix, logDet float64) {
	projection, gammas := cmat.Vector{Re: scratch.Zeros(s.N), Im: scratch.Zeros(s.N)}, scratch.Floats(s.N)
	for i := range s.N {
		gammas[i] = p.gamma(k*s.N + i)
		for _, m := range active {
			weight := complex(real(p.scale[m])/p.noise[m], -imag(p.scale[m])/p.noise[m])
			projection.Set(i, projection.At(i)+weight*s.Correlation.At(m*s.K+k, s.moved[p.shift[m]][i]))
		}
	}
	return linear.InvertPrecision(pooled, projection, gammas, 1, scratch)
}

// covarianceRoom is the memory for the covariances that fit holds at one time. It is enough for every preset.
const covarianceRoom = 20 << 20

func usersInRoom(n int) int { return int(covarianceRoom / cmat.Bytes(n, n)) }

// userMemory returns what fit needs for each user that it is solving.
func userMemory(n int) int64 { return linear.InverseMemory(n) + cmat.Bytes(n, n) }

// sharedMemory returns the size of a sharedPosterior, with its model's support.
func sharedMemory(s footprint.Size) int64 { return s.Gram() + 2*cmat.Bytes(s.K, s.N) }

// fitMemory returns what fit needs, with its result.
func fitMemory(s footprint.Size) int64 {
	return sharedMemory(s) + int64(1+min(s.K-1, usersInRoom(s.N)))*s.Gram() + s.Tasks(s.K, userMemory(s.N))
}

// expectedEnergy returns Σₖ E‖A·P(shift)·xₖ‖².
func (s *shifter) expectedEnergy(q *sharedPosterior, shift int) (energy float64) {
	rows, gramT := s.moved[shift], s.GramT()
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
		mean, c := q.mean.Row(k), s.Correlation.Row(m*s.K+k)
		for n, row := range s.moved[shift] {
			z += complex(mean.Re[n], -mean.Im[n]) * c.At(row)
		}
	}
	return z
}

// unexplained returns Σₖ E‖y_km − β·A·P·xₖ‖² = ‖y‖² − 2·Re(conj(β)·z) + |β|²·energy.
func (s *shifter) unexplained(m int, beta, z complex128, energy float64) float64 {
	return s.ColumnEnergy[m] - 2*(real(beta)*real(z)+imag(beta)*imag(z)) + model.Power(beta)*energy
}

// elbo returns the terms of q's bound under the model p.
func (s *shifter) elbo(q *sharedPosterior, p *parameters) (b method.Bound) {
	for m, beta := range p.scale {
		miss := s.ColumnEnergy[m]
		if beta != 0 {
			miss = s.unexplained(m, beta, s.match(q, m, p.shift[m]), s.expectedEnergy(q, p.shift[m]))
		}
		b.Fit -= linear.LogDetIdentity(math.Pi*p.noise[m], s.K*s.Q) + miss/p.noise[m]
	}
	for i, tau := range q.tau {
		b.Prior -= math.Log(math.Pi*p.gamma(i)) + (q.mean.Row(i/s.N).Abs2(i%s.N)+tau)/p.gamma(i)
	}
	b.Entropy = float64(len(q.tau))*(1+math.Log(math.Pi)) + q.logDet
	b.ELBO = b.Fit + b.Prior + b.Entropy
	return b
}

// bound adds the evidence, which is the ELBO of the exact posterior.
func (s *shifter) bound(ctx context.Context, q *sharedPosterior, p *parameters) (method.Bound, error) {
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
func (s *shifter) unfitted(p *parameters) *sharedPosterior {
	q := &sharedPosterior{mean: cmat.New(s.K, s.N), tau: slices.Repeat([]float64{p.outside}, s.K*s.N), moment: cmat.New(s.N, s.N)}
	for i := range s.N {
		q.moment.Set(i, i, complex(float64(s.K)*p.outside, 0))
	}
	q.logDet = float64(len(q.tau)) * math.Log(p.outside)
	return q
}

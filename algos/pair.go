package algos

import (
	"errors"
	"math"
	"math/cmplx"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
)

// Pair is the exact posterior of two entries of one block, under the prior in force.
type Pair struct {
	Rows       [2]int
	Mean       [2]complex128
	Variance   [2]float64
	Covariance complex128 // E[(h₀ − μ₀)(h₁ − μ₁)*]
	// MeanField is the variance that the best factorised q gives each: 1/Λₙₙ.
	MeanField [2]float64
}

// Correlation returns the size of the two entries' correlation coefficient.
func (p Pair) Correlation() float64 {
	return cmplx.Abs(p.Covariance) / math.Sqrt(p.Variance[0]*p.Variance[1])
}

// Pair returns the posterior of rows n and other in column m of user k. If other
// is negative or n itself, it takes the row most correlated with n. It costs a
// dense N×N inverse.
func (s *State) Pair(k, n, other, m int) (Pair, error) {
	sys, b := s.sys, m*s.sys.K+k
	if s.cycle[0] != EStep || s.q.family == derived || sys.N < 2 || sys.N > largestPair {
		return Pair{}, errors.New("this needs a variational algorithm and from 2 to 1024 rows")
	}
	scratch := cmat.Borrow()
	defer scratch.Release()
	gammas, sigma2 := s.prior.gammas(sys, b, scratch.Floats(sys.N)), s.prior.sigma2
	half, inverse, _ := invertPrecision(sys.gramT(), sys.correlation.Row(b), gammas, sigma2, scratch)
	// Σ = σ²·conj(inverseᴴ·inverse), since the conjugate system was inverted.
	mean, row, tau := scratch.Vector(sys.N), scratch.Vector(sys.N), scratch.Zeros(sys.N)
	cmat.MulH(mean.Matrix(), half, inverse)
	cmat.MulH(row.Matrix(), inverse.View(0, n, sys.N, 1), inverse)
	for i := range sys.N {
		inverse.Row(i).AddAbs2(tau)
	}
	if other < 0 || other == n || other >= sys.N {
		best := math.Inf(-1)
		for j := range sys.N {
			if strength := row.Abs2(j) / tau[j]; j != n && !(strength <= best) {
				other, best = j, strength
			}
		}
	}
	p := Pair{Rows: [2]int{n, other}, Covariance: complex(sigma2*row.Re[other], -sigma2*row.Im[other])}
	for i, j := range p.Rows {
		p.Mean[i], p.Variance[i], p.MeanField[i] = mean.At(j), sigma2*tau[j], shrink(gammas[j], sys.atom[j], sigma2)
	}
	return p, nil
}

const largestPair = 1024

// withPair adds what Pair takes to the need of an algorithm that has one.
// hasGram says whether the algorithm makes AᴴA even if Pair does not.
func withPair(s footprint.Size, need footprint.Need, hasGram bool) footprint.Need {
	if s.N <= largestPair {
		need.Work = max(need.Work, inverseMemory(s.N))
	}
	if s.N <= largestPair || hasGram {
		need.Held += s.Gram()
	}
	return need
}

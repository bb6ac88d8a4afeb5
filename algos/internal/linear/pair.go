package linear

import (
	"math"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
)

// Pair has the fields of algos.Pair, where they are described.
type Pair struct {
	Rows       [2]int
	Mean       [2]complex128
	Variance   [2]float64
	Covariance complex128
	MeanField  [2]float64
}

// covarianceRow returns block b's exact mean under the prior in force, the conjugate of
// row n of Σ/σ², and the diagonal of Σ/σ². Row n has a prior variance of at least leastGamma.
func (g *Gaussian) covarianceRow(b, n int, leastGamma float64, scratch *cmat.Scratch) (mean, row cmat.Vector, tau []float64) {
	sys := g.Sys
	gammas := g.Prior.Gammas(sys, b, scratch.Floats(sys.N))
	gammas[n] = max(gammas[n], leastGamma)
	half, inverse, _ := InvertPrecision(sys.GramT(), sys.Correlation.Row(b), gammas, g.Prior.Sigma2, scratch)
	// Σ = σ²·conj(inverseᴴ·inverse), since the conjugate system was inverted.
	mean, row, tau = scratch.Vector(sys.N), scratch.Vector(sys.N), scratch.Zeros(sys.N)
	cmat.MulH(mean.Matrix(), half, inverse)
	cmat.MulH(row.Matrix(), inverse.View(0, n, sys.N, 1), inverse)
	for i := range sys.N {
		inverse.Row(i).AddAbs2(tau)
	}
	return mean, row, tau
}

// Correlations returns the size of the exact posterior correlation of row n with each row of its block.
func (g *Gaussian) Correlations(k, n, m int, leastGamma float64) []float64 {
	scratch := cmat.Borrow()
	defer scratch.Release()
	_, row, tau := g.covarianceRow(m*g.Sys.K+k, n, leastGamma, scratch)
	all := make([]float64, g.Sys.N)
	for j := range all {
		all[j] = math.Sqrt(row.Abs2(j) / tau[j] / tau[n])
	}
	return all
}

// Pair returns the exact posterior of rows n and other in column m of user k, under the prior
// in force. If other is no other row, it takes the one that is most correlated with n.
func (g *Gaussian) Pair(k, n, other, m int) Pair {
	sys, sigma2 := g.Sys, g.Prior.Sigma2
	scratch := cmat.Borrow()
	defer scratch.Release()
	mean, row, tau := g.covarianceRow(m*sys.K+k, n, 0, scratch)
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
		p.Mean[i], p.Variance[i], p.MeanField[i] = mean.At(j), sigma2*tau[j], shrink(g.PriorVariance(k, j, m), sys.Atom[j], sigma2)
	}
	return p
}

// LargestPair is the most rows for which Pair, which costs a dense inverse, is offered.
const LargestPair = 1024

// WithPair adds what Pair takes to the need of an algorithm that has one.
// hasGram says whether the algorithm makes AᴴA even if Pair does not.
func WithPair(s footprint.Size, need footprint.Need, hasGram bool) footprint.Need {
	if s.N <= LargestPair {
		need.Work = max(need.Work, InverseMemory(s.N))
	}
	if s.N <= LargestPair || hasGram {
		need.Held += s.Gram()
	}
	return need
}

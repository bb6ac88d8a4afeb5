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

// Pair returns the exact posterior of rows n and other in column m of user k, under the prior
// in force. If other is no other row, it takes the one that is most correlated with n.
func (g *Gaussian) Pair(k, n, other, m int) Pair {
	sys, b := g.Sys, m*g.Sys.K+k
	scratch := cmat.Borrow()
	defer scratch.Release()
	gammas, sigma2 := g.Prior.Gammas(sys, b, scratch.Floats(sys.N)), g.Prior.Sigma2
	half, inverse, _ := InvertPrecision(sys.GramT(), sys.Correlation.Row(b), gammas, sigma2, scratch)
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
		p.Mean[i], p.Variance[i], p.MeanField[i] = mean.At(j), sigma2*tau[j], shrink(gammas[j], sys.Atom[j], sigma2)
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

package algos

import (
	"errors"
	"math"
	"math/cmplx"

	"rislab/algos/internal/linear"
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
	if rows := s.Dims().N; !s.hasOwnPosterior() || rows < 2 || rows > linear.LargestPair {
		return Pair{}, errors.New("this needs a variational algorithm and from 2 to 1024 rows")
	}
	g := s.gaussian()
	return Pair(g.Pair(k, n, other, m)), nil
}

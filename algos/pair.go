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
	if err := s.checkCovariance(); err != nil {
		return Pair{}, err
	}
	g := s.gaussian()
	return Pair(g.Pair(k, n, other, m)), nil
}

// Correlations returns the size of the correlation between row n and each row of column m of
// user k, in the exact posterior under the prior in force. It costs as much as Pair.
//
// An entry that the prior holds near zero is correlated with nothing. To see which rows
// have taken its place, give a leastGamma, to which its prior variance is then raised.
func (s *State) Correlations(k, n, m int, leastGamma float64) ([]float64, error) {
	if err := s.checkCovariance(); err != nil {
		return nil, err
	}
	g := s.gaussian()
	return g.Correlations(k, n, m, leastGamma), nil
}

func (s *State) checkCovariance() error {
	if rows := s.Dims().N; !s.hasOwnPosterior() || rows < 2 || rows > linear.LargestPair {
		return errors.New("this needs a variational algorithm and from 2 to 1024 rows")
	}
	return nil
}

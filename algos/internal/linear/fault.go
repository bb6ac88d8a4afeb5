package linear

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
)

// Fault names the first block with a NaN or an infinity in a posterior or a prior, or returns "". Either may be nil.
func (s *System) Fault(q *Posterior, p *Prior) string {
	for b := 0; b < s.Blocks() && (q != nil || p != nil); b++ {
		m, from, to := b/s.K, b*s.N, (b+1)*s.N
		var what string
		if q != nil {
			if !Finite(q.Mean.Row(b).Norm2()) {
				what = "mean"
			} else if q.Tau != nil && !Finite(cmat.Dot(q.Tau[from:to], s.Ones)) {
				what = "variance"
			}
		}
		if what == "" && p != nil && !p.usable(m, from, to) {
			what = "precision"
		}
		if what != "" {
			return fmt.Sprintf("a %s of user %d, column %d is not finite", what, b%s.K+1, m+1)
		}
	}
	return ""
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// usable reports whether the precisions of a block of column m are finite.
func (p *Prior) usable(m, from, to int) bool {
	switch {
	case p.PerEntry != nil:
		return Finite(floats.Sum(p.PerEntry[from:to]) + 1/p.Sigma2)
	case p.Inside != nil:
		return Finite(p.Inside[m] + p.Outside[m] + 1/p.Sigma2)
	}
	return true
}

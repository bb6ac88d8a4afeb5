package algos

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
)

// faultSince names the first block with a NaN or an infinity in the arrays that
// are new since the state before, or returns "".
func (s *State) faultSince(before *State) string {
	sys := s.sys
	for b := range sys.blocks() {
		m, from, to := b/sys.K, b*sys.N, (b+1)*sys.N
		var what string
		if q := s.q; q != before.q {
			if !finite(q.mean.Row(b).Norm2()) {
				what = "mean"
			} else if q.tau != nil && !finite(cmat.Dot(q.tau[from:to], sys.ones)) {
				what = "variance"
			}
		}
		if p := s.pending; what == "" && p != nil && p != before.pending && !p.usable(m, from, to) {
			what = "precision"
		}
		if what != "" {
			return fmt.Sprintf("a %s of user %d, column %d is not finite", what, b%sys.K+1, m+1)
		}
	}
	return ""
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// usable reports whether the precisions of a block of column m are finite.
func (p *prior) usable(m, from, to int) bool {
	switch {
	case p.perEntry != nil:
		return finite(floats.Sum(p.perEntry[from:to]) + 1/p.sigma2)
	case p.inside != nil:
		return finite(p.inside[m] + p.outside[m] + 1/p.sigma2)
	}
	return true
}

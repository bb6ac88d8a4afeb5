package algos

import (
	"fmt"
	"math"

	"rislab/algos/internal/cmat"
)

// setPosterior replaces q and sets Δ = ‖μ − μ_old‖/‖μ‖.
func (s *State) setPosterior(q *posterior) {
	if moved := distance2(q.mean, s.q.mean); moved == 0 {
		s.Delta = 0
	} else {
		s.Delta = math.Sqrt(moved / q.mean.Norm2())
	}
	s.q = q
}

// distance2 returns ‖a − b‖²_F.
func distance2(a, b cmat.Matrix) float64 {
	scratch := cmat.Borrow()
	defer scratch.Release()
	difference, sum := scratch.Vector(a.Cols), 0.0
	for i := range a.Rows {
		difference.Combine(1, a.Row(i), -1, b.Row(i))
		sum += difference.Norm2()
	}
	return sum
}

// endIteration puts the pending prior in force and applies the stop rule.
func (s *State) endIteration() {
	s.prior = s.pending
	if s.Stop = s.limit(); s.Delta < s.rules.Tolerance && s.Iteration > s.unsettled {
		s.Stop = Converged
	}
}

func (s *State) limit() Stop {
	if s.Iteration >= s.rules.MaxIterations {
		return IterationLimit
	}
	return Running
}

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

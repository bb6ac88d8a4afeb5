package algos

import (
	"context"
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

// stallDistance is the relative error of the mean, in tolerances, beyond which a
// small Δ is a stall. Steps that each close a thirtieth of the gap stay under it.
const stallDistance = 30

// checkStall tells a mean that has arrived from one that only moves slowly. The
// residual r of Λμ = Aᴴy/σ² is judged by the error Λ⁻¹r that it implies, because
// at high SNR a large error in the null space of A leaves a small residual.
func (s *State) checkStall(ctx context.Context) error {
	if s.q.solved {
		return nil
	}
	target, err := s.sys.exactPosterior(ctx, s.q.under)
	if err != nil {
		return err
	}
	if slack := stallDistance * s.rules.Tolerance; distance2(s.q.mean, target.mean) > slack*slack*target.mean.Norm2() {
		s.Stop = Stalled
	}
	return nil
}

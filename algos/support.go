package algos

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/mathext"

	"rislab/model"
)

// test is the outcome of one support test.
type test struct {
	statistic []float64 // T of each entry
	threshold []float64 // θ of each column
}

// testSupport sets uₙ = 1 where Tₙ ≥ θ. An entry that is in the support stays
// down to Keep·θ: otherwise borderline entries flip for ever.
func (s *State) testSupport(ctx context.Context) error {
	statistic, err := s.statistics(ctx)
	if err != nil {
		return err
	}
	s.test = &test{statistic, s.thresholds()}
	support, size := make(model.Support, len(statistic)), s.sys.K*s.sys.N
	for m, join := range s.test.threshold {
		if math.IsInf(join, 1) {
			continue
		}
		bars, was := [2]float64{join, s.rules.Keep * join}, s.pending.support[m*size:][:size]
		for i, t := range statistic[m*size:][:size] {
			support[m*size+i] = t >= bars[bit(was[i])]
		}
	}
	s.pending = s.pending.revised()
	s.pending.support = support
	return nil
}

// statistics returns T under the pending prior, which has the new precisions if
// they were updated first.
func (s *State) statistics(ctx context.Context) ([]float64, error) {
	switch {
	case s.q.statistic != nil && s.q.under == s.pending && (s.q.family == exact || !s.rules.ExactTest):
		return s.q.statistic, nil
	case s.q.family == factorised && !s.rules.ExactTest:
		return s.sys.cavityStatistics(ctx, s.q, s.pending)
	}
	q, err := s.sys.exactPosterior(ctx, s.pending)
	return q.statistic, err
}

// thresholds returns θ for each column. It is infinite where Σ|Y_m|²/σ² is below
// the upper ε quantile of Gamma(KQ, 1), as noise alone would be: false alarms in
// such a column feed themselves.
func (s *State) thresholds() []float64 {
	var least float64
	if !s.rules.AllColumns {
		least = s.pending.sigma2 * mathext.GammaIncRegCompInv(float64(s.sys.K*s.sys.Q), s.rules.FalseAlarm)
	}
	thresholds, theta := make([]float64, s.sys.M), cmp.Or(s.theta, s.rules.threshold())
	for m, energy := range s.sys.columnEnergy {
		thresholds[m] = theta
		if energy < least {
			thresholds[m] = math.Inf(1)
		}
	}
	return thresholds
}

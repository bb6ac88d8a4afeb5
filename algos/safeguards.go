package algos

import (
	"fmt"

	"rislab/algos/format"
	"rislab/model"
)

// leastNoise is the least σ² that an estimator is told, as a share of the data's power. The
// updates divide differences of nearly equal sums by σ², so below it they amplify their own rounding.
const leastNoise = 1e-10

// problemFor returns the problem as the algorithm sees it, with the input's shape of the base station and a σ² that it can compute with.
func (a Algorithm) problemFor(in Input) *model.Problem {
	if in.Problem == nil {
		return nil
	}
	p := *in.Problem
	if p.BS.Size() == 0 {
		p.BS = in.BS
	}
	if p.Sigma2 > 0 && !a.registered && !in.Rules.NoSafeguards {
		p.Sigma2 = max(p.Sigma2, leastNoise*model.MeanPower(p.Y...))
	}
	return &p
}

// review checks the last state of a run against the data. An estimate that is worse than none has not converged,
// although a registered estimator keeps the stop that it asked for. The note says so, or what is wrong with the data.
func (e *Estimator) review(s *State) {
	if s.Stop != Diverged && e.isWorseThanZero(s) {
		s.addNote(fmt.Sprintf("the estimate explains the data worse than zero does, by %s dB", format.DB(s.Residual())))
		if s.Stop == Converged && !e.algorithm.registered {
			s.Stop = Diverged
		}
	}
	s.addNote(e.remarkOnData(s))
}

func (s *State) addNote(note string) {
	if s.Note != "" && note != "" {
		s.Note += "; "
	}
	s.Note += note
}

// isWorseThanZero reports whether the residual is above that of the estimate 0, by more than rounding. A given estimate
// need not have been fitted to this data, and in strong noise even the true channel can lose a few measurements' power.
func (e *Estimator) isWorseThanZero(s *State) bool {
	slack := 1e-6
	if d := s.Dims(); e.algorithm.Name == Given {
		slack += 8 / float64(d.K*d.Q*d.M)
	}
	return s.Residual() > 1+slack
}

func (e *Estimator) remarkOnData(s *State) string {
	switch sys := s.estimate.Sys; {
	case e.raisedNoise:
		return fmt.Sprintf("σ² is too small to compute with, so it was taken as %s, which is %s dB below the data", format.Number(sys.Sigma2), format.DB(1/leastNoise))
	case !sys.ShowsNoChannel():
		return ""
	case !sys.IsEnoughToTell():
		return "σ² is not known, and this is too little data to be told from noise, so the estimate may be fitted to noise alone"
	case sys.Sigma2 == 0:
		return "the data passes for noise: σ² is not known, and nothing in the data stands out from the rest"
	}
	return "the data passes for noise, so it says next to nothing about the channel"
}

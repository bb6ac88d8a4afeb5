package algos

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// Phase names one part of an iteration.
type Phase string

// The start, and phases that built-in algorithms have. The support test and the precision update are the two halves of
// one M-step, and the prior changes only when the second half ends.
const (
	Start           Phase = "start"
	EStep           Phase = "e-step"
	SupportTest     Phase = "support"
	PrecisionUpdate Phase = "precision"
	ShiftSearch     Phase = "shift"
	Pick            Phase = "pick"  // one greedy choice
	Solve           Phase = "solve" // a closed form
)

// Stop says why a run ended.
type Stop string

// The stops.
const (
	Running          Stop = ""
	Converged        Stop = "converged"
	IterationLimit   Stop = "iteration limit"
	Stalled          Stop = "stalled"  // the mean crawls, far from where it should be
	Diverged         Stop = "diverged" // message passing ran away, or the estimate is worse than zero; the note says which
	NumericalFailure Stop = "numerical failure"
	Failed           Stop = "failed" // the estimator returned an error, which the note gives
	Ended            Stop = "ended"  // a recording has no more steps, and does not say why
)

// IsFailure reports whether the run broke off, so that its last estimate means nothing.
func (s Stop) IsFailure() bool { return s == NumericalFailure || s == Failed }

var nan = math.NaN()

// State is an estimator after some phase. Neither it nor any slice that it
// returns may be changed. A number that an algorithm does not have is NaN.
type State struct {
	Iteration int // from 1; 0 at the start
	Phase     Phase
	Stop      Stop
	Note      string  // what a reader should know: where a failure is, for instance
	Delta     float64 // ‖μ − μ_old‖/‖μ‖ at the latest update of the mean
	// Joined and Left list this step's changes of support, by model.Dims.Index.
	Joined, Left []int

	definition *Definition
	iterate    Iterate
	estimate   linear.Estimate // the iterate's mean
	step       Step            // the one that led here
	cycle      []PhaseInfo     // this iteration's phases
	done       int             // how many of them have run

	ownDelta       bool        // whether the iterate reports Δ
	iterationStart cmat.Matrix // otherwise, the mean before this iteration
}

// Entry is all that a state knows about one entry of the channel.
type Entry struct {
	Mean          complex128
	Variance      float64 // τ
	PriorVariance float64 // γ under the prior in force
	InSupport     bool
	// Statistic and Threshold are T and θ of the latest support test.
	// θ is infinite in a column that holds only noise.
	Statistic, Threshold float64
}

// setIterate puts an iterate into a new state, and copies its mean unless it can be read in place.
func (s *State) setIterate(it Iterate) {
	s.iterate = it
	if holder, ok := it.(linear.Holder); ok {
		s.estimate = holder.Held()
		return
	}
	sys := s.estimate.Sys
	s.estimate.Q = sys.NewPosterior(linear.PointEstimate, nil)
	for i := range sys.Entries() {
		k, n, m := sys.Entry(i)
		s.estimate.Q.Mean.Set(m*sys.K+k, n, it.Mean(k, n, m))
	}
}

// nextPhases returns the phases of the iteration after the state's.
func (s *State) nextPhases() []PhaseInfo {
	if it, ok := s.iterate.(method.Reorders); ok {
		return it.Phases(s.step.Rules)
	}
	return s.definition.Phases
}

// gaussian returns the iterate's priors and posterior, which are nil if it is not of that kind.
func (s *State) gaussian() (none linear.Gaussian) {
	if it, ok := s.iterate.(linear.Believer); ok {
		return it.Belief()
	}
	return none
}

// Dims returns the sizes of the problem.
func (s *State) Dims() model.Dims { return s.estimate.Sys.Dims }

// Rules returns the rules that the next step follows.
func (s *State) Rules() Rules { return Rules(s.step.Rules) }

// Phases returns the phases of the present iteration.
func (s *State) Phases() []Phase {
	names := make([]Phase, len(s.cycle))
	for i, phase := range s.cycle {
		names[i] = Phase(phase.Name)
	}
	return names
}

// PhaseInfos returns those phases with their titles.
func (s *State) PhaseInfos() []PhaseInfo { return slices.Clone(s.cycle) }

// EndsIteration reports whether the state is the last of its iteration.
func (s *State) EndsIteration() bool { return s.done == len(s.cycle) }

// Factorised reports whether q has been fitted, and treats the entries as independent.
func (s *State) Factorised() bool { return s.definition.Factorises && s.Phase != Start }

// Mean returns the estimate of entry (n, m) of user k.
func (s *State) Mean(k, n, m int) complex128 { return s.estimate.Mean(k, n, m) }

// Entry returns entry (n, m) of user k.
func (s *State) Entry(k, n, m int) Entry {
	e := Entry{Mean: s.Mean(k, n, m), Variance: nan, PriorVariance: nan, Statistic: nan, Threshold: nan}
	if it, ok := s.iterate.(HasVariances); ok {
		e.Variance = it.Variance(k, n, m)
	}
	if it, ok := s.iterate.(HasPrior); ok {
		e.PriorVariance = it.PriorVariance(k, n, m)
	}
	if support := s.Support(); support != nil {
		e.InSupport = support[s.Dims().Index(k, n, m)]
	}
	if it, ok := s.iterate.(HasTest); ok {
		e.Statistic, e.Threshold = it.Test(k, n, m)
	}
	return e
}

// Precisions returns the latest α of column m, for the entries in the support
// and for the rest.
func (s *State) Precisions(m int) (nonZero, zero float64) {
	if it, ok := s.iterate.(method.HasPrecisions); ok {
		return it.Precisions(m)
	}
	return nan, nan
}

// Sigma2 returns the noise variance in force, given or estimated.
func (s *State) Sigma2() float64 {
	if it, ok := s.iterate.(HasNoise); ok {
		return it.Sigma2()
	}
	return nan
}

// Support returns the latest support, or nil if the algorithm keeps none.
func (s *State) Support() model.Support {
	if it, ok := s.iterate.(HasSupport); ok {
		if support := it.Support(); len(support) == s.estimate.Sys.Entries() {
			return support
		}
	}
	return nil
}

// Alignment is how each column copies a vector that all of a user's columns share:
// entry n of that vector, times Scale, stands in the row RIS.Shifted(n, Shift).
type Alignment struct {
	Shift []int
	Scale []complex128 // 0 for a column that is not a copy
}

// Alignment returns the shifts and scales found, or nil if the algorithm looks
// for none or has given them up.
func (s *State) Alignment() *Alignment {
	if it, ok := s.iterate.(method.HasAlignment); ok {
		if shift, scale := it.Alignment(); shift != nil {
			return &Alignment{shift, scale}
		}
	}
	return nil
}

// Links returns the paths found, or nil if the algorithm looks for none or has given them up.
func (s *State) Links() *Links {
	if it, ok := s.iterate.(HasLinks); ok {
		return it.Links()
	}
	return nil
}

// Estimate returns a copy of the mean: Ĥᵏ (N×M) for each user.
func (s *State) Estimate() []*mat.CDense {
	d := s.Dims()
	estimate := make([]*mat.CDense, d.K)
	for k := range estimate {
		estimate[k] = mat.NewCDense(d.N, d.M, nil)
		data := estimate[k].RawCMatrix().Data
		for m := range d.M {
			mean := s.estimate.Q.Mean.Row(m*d.K + k)
			for n := range d.N {
				data[n*d.M+m] = mean.At(n)
			}
		}
	}
	return estimate
}

// Residual returns ‖Y − Aμ‖²/‖Y‖², the one error that needs no truth.
func (s *State) Residual() float64 { return s.estimate.Residual() / s.estimate.Sys.Energy }

package algos

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// Phase names one part of an iteration.
type Phase string

// The phases. The support test and the precision update are the two halves of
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
	Stalled          Stop = "stalled" // the mean crawls, far from where it should be
	NumericalFailure Stop = "numerical failure"
)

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

	sys   *system
	rules Rules
	cycle []Phase // this iteration's phases
	done  int     // how many of them have run

	theta     float64 // a threshold set by hand, or 0
	unsettled int     // the last iteration in which Δ says nothing about convergence

	q       *posterior
	prior   *prior   // the prior in force
	pending *prior   // the prior with the finished half of an M-step in it
	test    *test    // the latest support test
	greedy  *picks   // DS-OMP's choices
	shared  *attempt // Shift-SBL's own model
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

// Dims returns the sizes of the problem.
func (s *State) Dims() model.Dims { return s.sys.Dims }

// Rules returns the rules that the next step follows.
func (s *State) Rules() Rules { return s.rules }

// Phases returns the phases of the present iteration.
func (s *State) Phases() []Phase { return slices.Clone(s.cycle) }

// EndsIteration reports whether the state is the last of its iteration.
func (s *State) EndsIteration() bool { return s.done == len(s.cycle) }

// Factorised reports whether q treats the entries as independent.
func (s *State) Factorised() bool { return s.q.family == factorised }

// Mean returns the estimate of entry (n, m) of user k.
func (s *State) Mean(k, n, m int) complex128 { return s.q.mean.At(m*s.sys.K+k, n) }

// Entry returns entry (n, m) of user k.
func (s *State) Entry(k, n, m int) Entry {
	b, i := m*s.sys.K+k, s.sys.Index(k, n, m)
	e := Entry{Mean: s.q.mean.At(b, n), Variance: s.q.variance(s.sys, b, n), PriorVariance: nan, Statistic: nan, Threshold: nan}
	if s.prior != nil {
		e.PriorVariance = s.prior.gamma(m, i)
	}
	if support := s.Support(); support != nil {
		e.InSupport = support[i]
	}
	if s.test != nil {
		e.Statistic, e.Threshold = s.test.statistic[i], s.test.threshold[m]
	}
	return e
}

// Precisions returns the latest α of column m, for the entries in the support
// and for the rest.
func (s *State) Precisions(m int) (nonZero, zero float64) {
	if s.pending == nil || s.pending.inside == nil {
		return nan, nan
	}
	return 1 / s.pending.inside[m], 1 / s.pending.outside[m]
}

// Sigma2 returns the noise variance in force, given or estimated.
func (s *State) Sigma2() float64 {
	if s.prior == nil {
		return nan
	}
	return s.prior.sigma2
}

// Support returns the latest support, or nil if the algorithm keeps none.
func (s *State) Support() model.Support {
	if s.pending == nil {
		return nil
	}
	return s.pending.support
}

// Estimate returns a copy of the mean: Ĥᵏ (N×M) for each user.
func (s *State) Estimate() []*mat.CDense {
	estimate := make([]*mat.CDense, s.sys.K)
	for k := range estimate {
		estimate[k] = mat.NewCDense(s.sys.N, s.sys.M, nil)
		data := estimate[k].RawCMatrix().Data
		for m := range s.sys.M {
			mean := s.q.mean.Row(m*s.sys.K + k)
			for n := range s.sys.N {
				data[n*s.sys.M+m] = mean.At(n)
			}
		}
	}
	return estimate
}

// Residual returns ‖Y − Aμ‖²/‖Y‖², the one error that needs no truth.
func (s *State) Residual() float64 { return s.q.summary(s.sys).residual / s.sys.energy }

// setPrior puts p in force, with no M-step half done.
func (s *State) setPrior(p *prior) { s.prior, s.pending = p, p }

// startFrom makes p the prior, and q equal to it.
func (s *State) startFrom(p *prior) {
	s.setPrior(p)
	s.q = s.sys.newPosterior(unfitted, p)
}

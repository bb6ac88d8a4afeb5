// Package method declares what every estimator implements. Package algos exports the same types.
package method

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/footprint"
	"rislab/model"
)

// Definition describes an estimator, and is all that the rest of rislab knows of it.
type Definition struct {
	Name    string // as typed: "sm-sbl"
	Title   string // as shown: "SM-SBL"
	Summary string // one line, without a capital or a full stop
	Family  string // the heading that a list puts it under: "Greedy"
	Color   uint32 // 0xRRGGBB on white paper; the screen keeps its hue
	// Phases are the steps of one iteration, in order.
	Phases []Phase
	// Requires is checked before Start, and lets a list say at once why the estimator can't run on a problem.
	Requires []Requirement

	// Start returns the iterate before the first iteration. Its error is shown after
	// the estimator's name, so it should read like "needs the numbers of paths".
	Start func(context.Context, Input) (Iterate, error)
	// Memory bounds what the estimator takes. If it is nil, a few copies of the channel are assumed.
	Memory func(footprint.Size) footprint.Need

	// Revision, if not nil, returns a word that is another whenever the estimator's code is. A sweep
	// uses a stored trial only under the revision that gave it.
	Revision func() (string, error)

	// Oracle is whether it is shown the true channel.
	Oracle bool
	// Direct is whether it ends by itself after a number of steps that the problem fixes. Otherwise
	// it stops when its mean has settled or at the iteration limit, as the rules say.
	Direct bool
	// Factorises is whether its posterior treats the entries as independent.
	Factorises bool
	// BeyondPaper is whether figures should say that the paper neither proposes nor names it.
	BeyondPaper bool
	// LatePhases is whether its first iterate may have other phases than these, which it gives by HasPhases.
	LatePhases bool
	// External is whether Start waits for another program. The workbench goes on meanwhile.
	External bool
}

// The families of the built-in estimators.
const (
	FamilyPaper          = "The paper's"
	FamilyBayesian       = "Other Bayesian"
	FamilyMessagePassing = "Message passing"
	FamilyGreedy         = "Greedy"
	FamilyBeyondPaper    = "Beyond the paper"
	FamilyBaseline       = "Bounds and baselines"
)

// Phase is one step of an iteration.
type Phase struct {
	Name  string // as typed in a breakpoint: "e-step"
	Title string // as shown, if that differs: "E-step"
	Part  string // the larger step that it belongs to, if any: "M-step"
}

// Input is what an estimator is built from.
type Input struct {
	// Problem is the measurements. Its Sigma2 is 0 if the noise is to be estimated.
	Problem *model.Problem
	Rules   Rules
	// Paths is for estimators that are told the numbers of paths.
	Paths model.PathCounts
	// Truth is nil unless the estimator is an oracle.
	Truth []*mat.CDense
	// Channel is the true paths. It is nil unless the estimator is an oracle and the channel was generated.
	Channel *model.Channel
	// Estimate is the data file's own estimate, or nil.
	Estimate []*mat.CDense
	// Recording is the data file's own run, or nil.
	Recording *Recording
	// BS is the same as Problem.BS.
	BS model.Shape
	// Settings are the user's for this estimator alone, each a number or a word. Only an External one has any.
	Settings map[string]string
}

// Iterate is an estimator after some phase. It must never change once it has been returned,
// and a step from it must always give the same result: rewinding and forking rely on both.
// What else it can tell, it tells by the optional interfaces.
type Iterate interface {
	// Mean returns the estimate of entry (n, m) of user k's angular channel.
	Mean(k, n, m int) complex128
	// Step runs one phase and returns the iterate after it. An error ends the run.
	Step(ctx context.Context, step *Step) (Iterate, error)
}

// Stop says why a run ended.
type Stop string

// The stops.
const (
	Running          Stop = ""
	Converged        Stop = "converged"
	IterationLimit   Stop = "iteration limit"
	Stalled          Stop = "stalled"
	Diverged         Stop = "diverged"
	NumericalFailure Stop = "numerical failure"
	Failed           Stop = "failed"
	Ended            Stop = "ended"
)

// Step tells an iterate which phase to run, and takes what it has to report.
type Step struct {
	Iteration     int    // from 1
	Phase         string // its name
	EndsIteration bool
	Rules         Rules

	// Stop ends the run, if the iterate sets it.
	Stop Stop
	// Note is something that a reader should know. It stays until the iterate replaces it.
	Note string
	// Up to and including the iteration Unsettled, a small Δ does not count as convergence.
	Unsettled int

	delta             float64
	hasDelta, decided bool
}

// SetDelta reports Δ, the relative change of the mean. If an iterate never
// calls it, Δ is the change since the end of the iteration before.
func (s *Step) SetDelta(delta float64) { s.delta, s.hasDelta = delta, true }

// Delta returns the latest Δ, or NaN if there has been none.
func (s *Step) Delta() float64 {
	if !s.hasDelta {
		return math.NaN()
	}
	return s.delta
}

// ApplyStopRule sets Stop by the rules. The driver calls it after each iteration.
// To override the result, call it yourself and then change Stop.
func (s *Step) ApplyStopRule() {
	if s.Stop, s.decided = s.Limit(), true; s.Delta() < s.Rules.Tolerance && s.Iteration > s.Unsettled {
		s.Stop = Converged
	}
}

// Converge ends the run with the stop Converged.
func (s *Step) Converge() { s.Stop = Converged }

// Limit returns IterationLimit if this is the last iteration that the rules allow, and else Running.
func (s *Step) Limit() Stop {
	if s.Iteration >= s.Rules.MaxIterations {
		return IterationLimit
	}
	return Running
}

// Outcome tells the driver whether the iterate has ever set Δ, and whether it has applied the stop rule in this step.
func Outcome(s *Step) (hasDelta, decided bool) { return s.hasDelta, s.decided }

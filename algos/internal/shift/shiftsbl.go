// Package shift holds Shift-SBL and its oracle, which are not the paper's: see docs/shift-sbl.md.
package shift

import (
	"context"
	"math"
	"slices"

	"rislab/algos/internal/coupled"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// ShiftSBL is variational EM under the model of parameters. It tries the strongest
// columns in turn as the anchor from which the others are found, and accepts a start
// once the model explains the data down to the noise. If no start does, SM-SBL takes
// over the columns that misfit, or all of them.
var ShiftSBL = method.Definition{
	Name: "shift-sbl", Title: "Shift-SBL", Color: 0x7a4fd0, Summary: "not the paper's: columns are shifted copies of one vector",
	Family: method.FamilyBeyondPaper, Requires: []method.Requirement{method.SurfaceShape},
	Phases: phases, Start: linear.Start(startShiftSBL), Memory: shiftSBLMemory, BeyondPaper: true,
}

var (
	shiftSearch = method.Phase{Name: "shift", Part: "M-step"}
	phases      = []method.Phase{method.EStep, shiftSearch, method.Precision}
)

// shiftSBL is what all the iterates of a run share.
type shiftSBL struct {
	*shifter
	anchors []int
}

// iterate is the state of the search, and what it says of the channel.
type iterate struct {
	linear.Gaussian
	sbl   shiftSBL
	state *shiftState
}

// shiftState is one start of the search for shifts.
type shiftState struct {
	*shifter
	model *parameters
	q     *sharedPosterior

	start, age, steady int               // which start; its iterations; and those since its shifts last changed
	stuck, fits        int               // iterations without progress; the most columns that have fitted
	misfit             float64           // the least excess noise so far
	abandoned          bool              // whether the next iteration begins something new
	previous           *linear.Posterior // the channel after the last E-step
	best               *shiftState       // the start with the highest ELBO so far
	elbo               float64
	test               *linear.Test // that start's last

	inner     *coupled.EM // SM-SBL, once it has taken over
	innerRuns bool        // whether that has taken its first step
	restored  bool        // whether the run has ended by going back to its best start
	kept      []int       // the columns that it has not
}

func startShiftSBL(sys *linear.System, in method.Input) (method.Iterate, error) {
	v := shiftSBL{newShifter(sys, in.Problem.RIS), linear.Largest(sys.ColumnEnergy, min(mostStarts, sys.M))}
	if !in.Rules.NoSafeguards {
		v.leastMean = 1e-10
	}
	it := &iterate{sbl: v, state: v.begin(0, nil)}
	it.Estimate = linear.Estimate{Sys: sys, Q: v.channel(it.state.q, it.state.model)}
	it.state.previous = it.Q
	it.SetPrior(v.channelPrior(it.state.model))
	return it, nil
}

// shiftSBLMemory takes the larger of its own iteration and one of SM-SBL with the
// kept columns laid over it. The best of the starts so far is held throughout.
func shiftSBLMemory(s footprint.Size) footprint.Need {
	posterior, prior := channelMemory(s)
	fallback, test := coupled.SMSBLMemory(s), s.PerEntry(8)
	return footprint.Need{
		Held:      shifterMemory(s) + posterior + prior + (mostStarts-1)*(sharedMemory(s)+test),
		Iteration: posterior + 3*prior + test + max(sharedMemory(s)+posterior, fallback.Iteration),
		Work:      max(fitMemory(s), searchMemory(s), fallback.Work),
	}
}

func (it *iterate) Phases(rules method.Rules) []method.Phase {
	if it.state.inner != nil {
		return it.state.inner.Phases(rules)
	}
	return phases
}

func (it *iterate) Bound(ctx context.Context) (method.Bound, error) {
	a := it.state
	if a.innerRuns {
		return a.inner.Bound(ctx)
	}
	return a.bound(ctx, a.q, a.model)
}

// begin returns a start: one anchor column, with no shift and unit scale.
func (v shiftSBL) begin(start int, best *shiftState) *shiftState {
	anchor, flat := v.anchors[start], v.StartPrior(false)
	p := &parameters{
		shift: make([]int, v.M), scale: make([]complex128, v.M), noise: make([]float64, v.M), sigma2: flat.Sigma2,
		support: make(model.Support, v.K*v.N), inside: flat.Outside[anchor], outside: flat.Outside[anchor],
	}
	misses := slices.Clone(v.ColumnEnergy)
	p.scale[anchor], misses[anchor] = 1, 0
	v.updateNoise(p, misses)
	return &shiftState{shifter: v.shifter, model: p, q: v.unfitted(p), start: start, best: best, misfit: math.Inf(1)}
}

func (before *iterate) Step(ctx context.Context, step *method.Step) (_ method.Iterate, err error) {
	it, a, v := new(*before), *before.state, before.sbl
	if it.state = &a; a.inner != nil {
		return it, v.stepFallback(ctx, it, step, &a)
	}
	if a.abandoned {
		a = *v.begin(a.start+1, a.best)
		a.previous, it.Tested = it.Q, nil
	}
	step.Note = ""
	switch step.Phase {
	case method.EStep.Name:
		if a.q, err = v.fit(ctx, a.model); err != nil {
			return nil, err
		}
		a.age++
		it.Q = a.previous
		it.Replace(v.channel(a.q, a.model), step)
		if a.previous = it.Q; a.age == 1 {
			it.SetPrior(v.channelPrior(a.model))
		}
	case shiftSearch.Name:
		old := a.model
		if a.model, err = v.search(ctx, a.q, old); err != nil {
			return nil, err
		}
		if a.steady++; !a.model.alignsLike(old) {
			a.steady = 0
		}
		it.Q = v.channel(a.q, a.model)
		it.SetPrior(v.channelPrior(a.model))
	default:
		v.updatePrior(it, step, &a)
		v.judge(it, step, &a)
	}
	return it, nil
}

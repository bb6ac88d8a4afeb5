package shift

import (
	"fmt"

	"rislab/algos/internal/method"

	"gonum.org/v1/gonum/floats"
)

const (
	mostStarts = 3
	// A start is given up after this many iterations that bring no new column to
	// fit, and do not cut its misfit by a tenth.
	shiftPatience = 4
	// longestStart bounds a start's iterations, to leave SM-SBL enough of them.
	longestStart = 24
	// Below this share of the signal in columns that fit, SM-SBL takes over all columns.
	leastShare = 0.8
)

// judge ends an iteration. A start that has neither succeeded nor come to a
// standstill goes on. After one that failed comes the next, or else SM-SBL.
func (v shiftSBL) judge(it *iterate, step *method.Step, a *shiftState) {
	step.ApplyStopRule()
	if step.Stop == method.Converged && a.steady == 0 {
		step.Stop = step.Limit() // the shifts are still changing
	}
	columns, _, convincing := a.fitting()
	a.noteProgress(len(columns))
	succeeded := len(columns) == v.M && convincing
	standstill := step.Stop == method.Converged || a.stuck >= shiftPatience || a.age >= longestStart
	switch {
	case step.Iteration == 1 && v.NothingToFind(step.Rules):
		v.endStart(it, step, a)
		v.fallBack(step, a, nil)
	case standstill && !succeeded:
		v.giveUp(it, step, a)
	case step.Stop == method.IterationLimit && len(columns) < v.M:
		step.Note = "the shift structure was not confirmed before the iteration limit"
	}
	if step.Stop == method.IterationLimit && a.best != nil && a.best.elbo > v.elbo(a.q, a.model).ELBO {
		v.restoreBest(it, a)
	}
}

// restoreBest makes the best start so far the estimate. It is for a run that meets the
// iteration limit before a later start, or SM-SBL, has caught up with that one.
func (v shiftSBL) restoreBest(it *iterate, a *shiftState) {
	a.model, a.q, a.inner, a.innerRuns, a.kept, a.restored = a.best.model, a.best.q, nil, false, nil, true
	it.Q, it.Tested = v.channel(a.q, a.model), a.best.test
	it.SetPrior(v.channelPrior(a.model))
}

// noteProgress counts the iterations without any, given how many columns fit now.
// The count begins once there is a support.
func (a *shiftState) noteProgress(fits int) {
	if a.q.under.support.Size() == 0 {
		a.stuck = 0
		return
	}
	misfit := floats.Sum(a.model.noise) - float64(a.M)*a.model.sigma2
	if a.stuck++; misfit < 0.9*a.misfit || fits > a.fits {
		a.stuck = 0
	}
	a.misfit, a.fits = min(a.misfit, misfit), max(a.fits, fits)
}

// endStart remembers a start if its ELBO is the highest so far, and lets the run go on.
func (v shiftSBL) endStart(it *iterate, step *method.Step, a *shiftState) {
	if a.elbo = v.elbo(a.q, a.model).ELBO; a.best == nil || a.elbo > a.best.elbo {
		a.best = &shiftState{shifter: v.shifter, model: a.model, q: a.q, elbo: a.elbo, test: it.Tested}
	}
	step.Stop, step.Unsettled = step.Limit(), step.Iteration+1
}

// giveUp ends a start that does not explain all the data, and chooses what comes next.
func (v shiftSBL) giveUp(it *iterate, step *method.Step, a *shiftState) {
	v.endStart(it, step, a)
	columns, share, convincing := a.best.fitting()
	switch next := a.start + 1; {
	case share >= leastShare && convincing:
		v.fallBack(step, a, columns)
	case next < len(v.anchors) && step.Iteration < step.Rules.MaxIterations/3:
		a.abandoned, step.Note = true, fmt.Sprintf("start %d does not explain the data, so the next begins from column %d", next, v.anchors[next]+1)
	default:
		v.fallBack(step, a, nil)
	}
}

// fitting returns the columns that the model explains down to the noise, their
// share of the signal, and whether they could not fit by chance. For that the
// copies must hold twice the equations that x has entries in its support, and,
// beyond the strongest, ten times the energy that the test of fit can overlook.
func (a *shiftState) fitting() (columns []int, share float64, convincing bool) {
	noise := a.model.sigma2 * float64(a.K*a.Q)
	var explained, signal, strongest float64
	copies, size := 0, a.model.support.Size()
	for m, energy := range a.ColumnEnergy {
		energy = max(energy-noise, 0)
		if a.model.noise[m] > a.model.sigma2 {
			signal += energy
		} else if columns = append(columns, m); a.model.scale[m] != 0 {
			explained, signal, strongest, copies = explained+energy, signal+energy, max(strongest, energy), copies+1
		}
	}
	return columns, explained / signal, size > 0 && copies*a.K*a.Q >= 2*size && explained-strongest >= 10*(a.noiseLimit(a.model.sigma2)-noise)
}

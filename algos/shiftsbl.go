package algos

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rislab/model"
)

// shiftSBL is variational EM under shiftModel. It is not the paper's. It tries
// the strongest columns in turn as the anchor from which the others are found,
// and accepts a start once the model explains the data down to the noise. If no
// start does, SM-SBL takes over the columns that misfit, or all of them.
type shiftSBL struct {
	*shifter
	anchors  []int
	fallback variational
}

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

// attempt is Shift-SBL's part of a state.
type attempt struct {
	*shifter
	model *shiftModel
	q     *sharedPosterior

	start, age, steady int        // which start; its iterations; and those since its shifts last changed
	stuck, fits        int        // iterations without progress; the most columns that have fitted
	misfit             float64    // the least excess noise so far
	spent              bool       // whether the next iteration begins something new
	previous           *posterior // the channel after the last E-step
	best               *attempt   // the start with the highest ELBO so far
	elbo               float64

	inner *State // SM-SBL, once it has taken over
	kept  []int  // the columns that it has not
}

var errNoShape = errors.New("needs the surface's shape, and the data has no ris: give it, as in --set ris=16x8")

func newShiftSBL(sys *system, in Input) (method, error) {
	if in.Problem.RIS.Size() != sys.N {
		return nil, errNoShape
	}
	return shiftSBL{newShifter(sys, in.Problem.RIS), largest(sys.columnEnergy, min(mostStarts, sys.M)), exactEM(sys)}, nil
}

func (v shiftSBL) phases(s *State) []Phase {
	if a := s.shared; a != nil && a.inner != nil {
		return v.fallback.phases(s)
	}
	return []Phase{EStep, ShiftSearch, PrecisionUpdate}
}

func (v shiftSBL) start(s *State) {
	s.shared = v.begin(0, nil)
	s.q, s.prior = v.channel(s.shared.q, s.shared.model), v.channelPrior(s.shared.model)
	s.pending, s.shared.previous = s.prior, s.q
}

// begin returns a start: one anchor column, with no shift and unit scale.
func (v shiftSBL) begin(start int, best *attempt) *attempt {
	anchor, coupled := v.anchors[start], v.startPrior(false)
	p := &shiftModel{
		shift: make([]int, v.M), scale: make([]complex128, v.M), noise: make([]float64, v.M), sigma2: coupled.sigma2,
		support: make(model.Support, v.K*v.N), inside: coupled.outside[anchor], outside: coupled.outside[anchor],
	}
	misses := slices.Clone(v.columnEnergy)
	p.scale[anchor], misses[anchor] = 1, 0
	v.updateNoise(p, misses)
	return &attempt{shifter: v.shifter, model: p, q: v.unfitted(p), start: start, best: best, misfit: math.Inf(1)}
}

func (v shiftSBL) advance(ctx context.Context, s *State) (err error) {
	if s.shared.inner != nil {
		return v.advanceFallback(ctx, s)
	}
	a := *s.shared
	if a.spent {
		a = *v.begin(a.start+1, a.best)
		a.previous, s.test = s.q, nil
	}
	s.shared, s.Note = &a, ""
	switch s.Phase {
	case EStep:
		if a.q, err = v.fit(ctx, a.model); err != nil {
			return err
		}
		a.age++
		s.q = a.previous
		s.setPosterior(v.channel(a.q, a.model))
		if a.previous = s.q; a.age == 1 {
			s.prior = v.channelPrior(a.model)
			s.pending = s.prior
		}
	case ShiftSearch:
		before := a.model
		if a.model, err = v.search(ctx, a.q, before); err != nil {
			return err
		}
		if a.steady++; !a.model.alignsLike(before) {
			a.steady = 0
		}
		s.q, s.prior = v.channel(a.q, a.model), v.channelPrior(a.model)
		s.pending = s.prior
	default:
		v.updatePrior(s, &a)
		v.judge(s, &a)
	}
	return nil
}

func (p *shiftModel) alignsLike(other *shiftModel) bool {
	active := p.active()
	return slices.Equal(active, other.active()) && !slices.ContainsFunc(active, func(m int) bool { return p.shift[m] != other.shift[m] })
}

// updatePrior brings in sparsity once the columns found hold as many equations as
// x has unknowns, or no more are being found. Sooner, it would harden a blur.
func (v shiftSBL) updatePrior(s *State, a *attempt) {
	active := a.q.under.active()
	if len(active) == 0 || len(a.model.active()) == 0 || len(active)*v.Q < v.N && a.steady == 0 && a.model.support.Size() == 0 && a.age < longestStart/3 {
		return
	}
	next, statistics, theta := v.updateSparsity(a.q, a.model, s.rules.Keep, s.rules.threshold())
	a.model, s.test = next, &test{make([]float64, v.entries()), slices.Repeat([]float64{math.Inf(1)}, v.M)}
	v.each(next, next.active(), func(m, b, row, i int) { s.test.statistic[b*v.N+row], s.test.threshold[m] = statistics[i], theta })
	s.prior = v.channelPrior(next)
	s.pending = s.prior
}

// fitting returns the columns that the model explains down to the noise, their
// share of the signal, and whether they could not fit by chance. For that the
// copies must hold twice the equations that x has entries in its support, and,
// beyond the strongest, ten times the energy that the test of fit can overlook.
func (a *attempt) fitting() (columns []int, share float64, convincing bool) {
	noise := a.model.sigma2 * float64(a.K*a.Q)
	var explained, signal, strongest float64
	copies, size := 0, a.model.support.Size()
	for m, energy := range a.columnEnergy {
		energy = max(energy-noise, 0)
		if a.model.noise[m] > a.model.sigma2 {
			signal += energy
		} else if columns = append(columns, m); a.model.scale[m] != 0 {
			explained, signal, strongest, copies = explained+energy, signal+energy, max(strongest, energy), copies+1
		}
	}
	return columns, explained / signal, size > 0 && copies*a.K*a.Q >= 2*size && explained-strongest >= 10*(a.noiseLimit(a.model.sigma2)-noise)
}

// judge ends an iteration: it stops, goes on, starts again, or falls back.
func (v shiftSBL) judge(s *State, a *attempt) {
	s.endIteration()
	columns, _, convincing := a.fitting()
	settled := s.Stop == Converged && a.steady > 0
	if s.Stop == Converged && !settled {
		s.Stop = s.limit()
	}
	misfit := floats.Sum(a.model.noise) - float64(v.M)*a.model.sigma2
	if a.stuck++; misfit < 0.9*a.misfit || len(columns) > a.fits || a.q.under.support.Size() == 0 {
		a.stuck = 0
	}
	if a.q.under.support.Size() > 0 {
		a.misfit, a.fits = min(a.misfit, misfit), max(a.fits, len(columns))
	}
	if len(columns) == v.M && convincing || !settled && a.stuck < shiftPatience && a.age < longestStart {
		if s.Stop == IterationLimit && len(columns) < v.M {
			s.Note = "the shift structure was not confirmed before the iteration limit"
		}
		return
	}
	if a.elbo = v.elbo(a.q, a.model).ELBO; a.best == nil || a.elbo > a.best.elbo {
		a.best = &attempt{shifter: v.shifter, model: a.model, q: a.q, elbo: a.elbo}
	}
	s.Stop, s.unsettled = s.limit(), s.Iteration+1
	columns, share, convincing := a.best.fitting()
	holds := share >= leastShare && convincing
	if a.start+1 < len(v.anchors) && !holds && s.Iteration < s.rules.MaxIterations/3 {
		a.spent, s.Note = true, fmt.Sprintf("start %d does not explain the data, so the next begins from column %d", a.start+1, v.anchors[a.start+1]+1)
		return
	}
	a.inner = &State{Phase: Start, Delta: nan, sys: v.system, rules: s.rules}
	v.fallback.start(a.inner)
	s.Note = "no shift structure was found, so it falls back on SM-SBL for all columns"
	if holds {
		a.kept = columns
		s.Note = fmt.Sprintf("it falls back on SM-SBL for the %d of %d columns that are not shifted copies of the rest", v.M-len(columns), v.M)
	}
	if s.Stop != Running {
		s.Note = "the shift structure does not hold, and no iterations are left to fall back on SM-SBL"
	}
}

// advanceFallback steps SM-SBL, and lays the columns that were kept over its own.
func (v shiftSBL) advanceFallback(ctx context.Context, s *State) error {
	a, inner := *s.shared, *s.shared.inner
	inner.Iteration, inner.Phase, inner.cycle, inner.done, inner.rules, inner.unsettled = s.Iteration, s.Phase, s.cycle, s.done, s.rules, s.unsettled
	inner.Stop = Running
	if err := v.fallback.advance(ctx, &inner); err != nil {
		return err
	}
	a.inner, s.shared = &inner, &a
	s.Stop, s.Delta, s.q, s.prior, s.pending, s.test = inner.Stop, inner.Delta, inner.q, inner.prior, inner.pending, inner.test
	if a.kept == nil {
		return nil
	}
	s.q = &posterior{family: derived, mean: inner.q.mean.Clone(), tau: slices.Clone(inner.q.tau)}
	s.prior = &prior{sigma2: inner.prior.sigma2, support: slices.Clone(inner.pending.support), perEntry: make([]float64, v.entries())}
	for b := range v.blocks() {
		inner.prior.gammas(v.system, b, s.prior.perEntry[b*v.N:])
	}
	v.writeChannel(s.q, a.best.q, a.best.model, a.kept)
	v.writePrior(s.prior, a.best.model, a.kept)
	s.pending = s.prior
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
	switch a := s.shared; {
	case a == nil || a.inner != nil && a.kept == nil:
		return nil
	case a.inner == nil:
		return &Alignment{a.model.shift, a.model.scale}
	}
	p := s.shared.best.model
	found := &Alignment{p.shift, make([]complex128, len(p.scale))}
	for _, m := range s.shared.kept {
		found.Scale[m] = p.scale[m]
	}
	return found
}

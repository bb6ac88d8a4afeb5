package path

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"rislab/algos/format"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// iterate is Path-SBL after some phase. Its mean, ELBO and paths are those of the best start so far.
type iterate struct {
	linear.Estimate
	starts
	shown    *em
	measured *model.Problem
	// handover is SM-SBL while it runs and has yet to do better, or nil.
	handover *handover
}

func startPathSBL(ctx context.Context, in method.Input) (method.Iterate, error) {
	sys, err := linear.NewSystem(ctx, in.Problem)
	if err != nil {
		return nil, err
	}
	p, err := newProblem(ctx, in.Problem)
	if err != nil {
		return nil, err
	}
	first := p.begin(0)
	return &iterate{Estimate: sys.Zero(linear.PointEstimate, nil), starts: starts{present: first, count: 1}, shown: first, measured: in.Problem}, nil
}

// Step implements method.Iterate.
func (before *iterate) Step(ctx context.Context, step *method.Step) (_ method.Iterate, err error) {
	if before.handover != nil {
		return before.handover.step(ctx, step, before)
	}
	it := *before
	if step.Phase == usersPhase.Name {
		if err := it.beginIteration(ctx); err != nil {
			return nil, err
		}
	}
	if it.present, err = it.present.step(ctx, step.Phase); err != nil {
		return nil, err
	}
	if step.EndsIteration {
		it.endIteration(step)
	} else {
		step.SetDelta(it.present.distance(it.before))
	}
	if it.shown = it.reported(); it.shown.bs != before.shown.bs || it.shown.users[0] != before.shown.users[0] {
		it.Q = it.Sys.NewPosterior(linear.PointEstimate, nil)
		err = it.shown.writeChannel(ctx, it.Q.Mean)
	}
	if step.EndsIteration {
		it.conclude(step)
	}
	return &it, err
}

// conclude ends an iteration with the stop, the note, and the handover if it is due.
func (it *iterate) conclude(step *method.Step) {
	step.ApplyStopRule()
	step.Stop, step.Note = step.Limit(), ""
	if step.Iteration == 1 && step.Stop == method.Running && it.Sys.NothingToFind(step.Rules) {
		it.handover = newHandover(it, step, diagnosis{onlyNoise: true}, false)
		return
	}
	if it.best != nil && step.Stop == method.Running {
		step.Note = "a start may have locked onto wrong directions, so it starts again with the directions chosen anew, and reports the best so far"
		return
	}
	if !it.over && step.Stop == method.Running {
		return
	}
	d := it.shown.diagnose()
	d.unsettled = it.cutShort
	disputed := it.count > 1 && !it.confirmed && d.doubtful()
	if d.excess == 0 && !step.Rules.NoSafeguards {
		d.excess, d.missed = it.shown.faintRest()
		// At a high SNR, the little scatter that stands for a wrong path is still more than the noise.
		d.lopsided = d.lopsided || it.shown.isLopsided(it.shown.sigma2)
	}
	switch step.Note = d.complaint(disputed); {
	case it.over && (d.noProduct() || disputed || d.unsettled || d.doubtful() && step.Stop == method.Running && !step.Rules.NoSafeguards):
		if step.Stop == method.Running {
			it.handover = newHandover(it, step, d, disputed)
		}
	case it.over && step.Rules.Tolerance > 0:
		step.Converge()
	}
}

// complaint says what speaks against the estimate, or is "". It is disputed if the starts disagree.
func (d diagnosis) complaint(disputed bool) string {
	switch {
	case d.onlyNoise:
		return "any path in this data would be a false one"
	case d.excess > 0:
		return fmt.Sprintf("the paths have not explained the data: the residual is %s dB above the noise", format.DB(d.excess))
	case d.uneven:
		return "the paths have not explained the data: what is left over is not diffuse scatter"
	case disputed:
		return "the data does not settle the paths: the starts found different ones"
	case d.lopsided:
		return "only the users' links have scatter, which can also stand for a wrong or missing path; more pilots would tell"
	case d.unsettled:
		return "the paths were still moving near the iteration limit, so a larger max_iterations may help"
	}
	return ""
}

// Phases implements method.Reorders.
func (it *iterate) Phases(rules method.Rules) []method.Phase {
	if it.handover != nil {
		return it.handover.phases(rules)
	}
	return phases
}

// Bound implements method.HasELBO.
func (it *iterate) Bound(context.Context) (method.Bound, error) { return it.shown.bound(), nil }

// Sigma2 implements method.HasNoise. It is the working σ², which ends at or just above a given one.
func (it *iterate) Sigma2() float64 { return it.shown.sigma2 * it.shown.dataUnit * it.shown.dataUnit }

// Links implements method.HasLinks.
func (it *iterate) Links() *method.Links {
	s := it.shown
	found := &method.Links{BS: s.station.describe(s.bs, s.dataUnit/s.pilotUnit)}
	for _, user := range s.users {
		found.Users = append(found.Users, s.user.describe(user, 1))
	}
	return found
}

// describe returns a link as package model has it: conjugated, with directions in bins
// and phases at the first element. The gains are multiplied by unit.
func (e ends) describe(l *link, unit float64) method.Link {
	described := method.Link{Paths: make([]model.Path, len(l.paths)), Scatter: l.scatterShare()}
	for i, d := range l.paths {
		var bins [4]float64
		var phase float64
		for _, a := range []*array{e.surface, e.far} {
			for _, axis := range a.axes {
				angle, n := d[a.firstAxis+axis], float64(a.length(axis))
				turns := angle / (2 * math.Pi)
				bins[a.firstAxis+axis] = math.Mod(n*(turns-math.Floor(turns)), n)
				phase += angle * a.position(0, axis)
			}
		}
		described.Paths[i] = model.Path{
			Gain:  cmplx.Conj(l.gains[i] * cmplx.Rect(unit, phase)),
			AtRIS: model.Direction{Row: bins[0], Col: bins[1]}, AtBS: model.Direction{Row: bins[2], Col: bins[3]},
		}
	}
	slices.SortStableFunc(described.Paths, func(a, b model.Path) int { return cmp.Compare(model.Power(b.Gain), model.Power(a.Gain)) })
	return described
}

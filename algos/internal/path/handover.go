package path

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"rislab/algos/format"
	"rislab/algos/internal/coupled"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// comparePhase follows SM-SBL's three phases, so that an iteration still has four.
var comparePhase = method.Phase{Name: "compare"}

// handover is SM-SBL's run after Path-SBL has found no product that it can trust.
// Path-SBL's estimate is reported until SM-SBL's is better, and stays if that never happens.
type handover struct {
	em    *coupled.EM
	since int         // the last iteration before SM-SBL's first
	begun bool        // whether SM-SBL has taken a step
	stop  method.Stop // what its stop rule said in this iteration
	elbo  float64     // its ELBO after its last E-step, less the cost of its support

	// These describe Path-SBL's estimate.
	score     float64
	diagnosis diagnosis
	disputed  bool // whether the starts disagreed

	heldOut *prediction // nil until SM-SBL has stopped without overtaking the paths
}

const (
	takenOver    = "no product of two links was found for the cascade, so SM-SBL has taken over"
	outpredicted = "pilots that were held out do not confirm the paths, so SM-SBL has taken over"
)

func newHandover(it *iterate, step *method.Step, d diagnosis, disputed bool) *handover {
	step.Note, step.Unsettled = d.complaint(disputed)+"; SM-SBL is trying instead", step.Iteration+1
	return &handover{em: coupled.StartSMSBL(it.Sys, step.Rules), since: step.Iteration, score: it.shown.score(), diagnosis: d, disputed: disputed}
}

// overtakes reports whether SM-SBL's estimate, which has just moved by delta, is the better one. Paths that miss a
// tenth of the signal lose to its first E-step. Otherwise it must be near its result, since a fresh start can have
// a high ELBO and a large error. The score of paths that neither explain the data nor recur is not trusted.
func (h *handover) overtakes(delta float64) bool {
	return h.diagnosis.onlyNoise || h.diagnosis.missed > 0.1 || delta < coupled.UnderWay && (h.elbo > h.score || h.disputed && h.diagnosis.noProduct())
}

func (h *handover) phases(rules method.Rules) []method.Phase {
	return append(slices.Clone(h.em.Phases(rules)), comparePhase)
}

// inner returns the step as SM-SBL sees it, whose iteration ends one phase sooner.
func (h *handover) inner(step method.Step) method.Step {
	own := h.em.Phases(step.Rules)
	step.EndsIteration = step.Phase == own[len(own)-1].Name
	return step
}

// step runs one phase. own is Path-SBL's iterate while that is the one reported, and else nil.
func (h handover) step(ctx context.Context, step *method.Step, own *iterate) (method.Iterate, error) {
	var err error
	switch {
	case step.Phase != comparePhase.Name:
		err = h.stepSMSBL(ctx, step, own != nil)
	case h.stop == method.IterationLimit && !step.Rules.NoSafeguards:
		own, err = h.catchUpAndCompare(ctx, step, own)
	default:
		own, err = h.compare(ctx, step, own)
	}
	if err != nil {
		return nil, err
	}
	if own == nil {
		return &handedOver{h.em.Gaussian, &h}, nil
	}
	next := *own
	next.handover = &h
	return &next, nil
}

// compare ends an iteration. It returns Path-SBL's iterate if that is still the one to report, and else nil.
func (h *handover) compare(ctx context.Context, step *method.Step, own *iterate) (_ *iterate, err error) {
	step.ApplyStopRule()
	step.Stop = h.stop
	if own == nil || h.overtakes(step.Delta()) {
		step.Note = takenOver
		return nil, nil
	}
	if h.stop == method.Running {
		return own, nil
	}
	nearResult := step.Delta() < coupled.UnderWay
	if (nearResult || step.Iteration >= leastIterations) && own.Sys.Q > 1 && !step.Rules.NoSafeguards {
		if h.heldOut, err = crossValidate(ctx, own.measured, own.shown, h.em, step.Rules); err != nil {
			return nil, err
		}
		if !h.heldOut.favoursPaths(h.disputed, own.shown.noise) {
			step.Note = outpredicted
			return nil, nil
		}
	}
	if h.stop == method.Converged {
		step.Note = h.diagnosis.complaint(h.disputed) + "; SM-SBL did no better"
	} else {
		step.Note = h.diagnosis.complaint(h.disputed) + "; SM-SBL had done no better when it stopped"
	}
	return own, nil
}

// catchUpAndCompare first gives SM-SBL the iterations that the starts took from it, so that it ends as it would have alone.
func (h *handover) catchUpAndCompare(ctx context.Context, step *method.Step, own *iterate) (*iterate, error) {
	beyond := *step
	beyond.Rules.MaxIterations += h.since
	h.stop = method.Running
	for h.stop == method.Running {
		beyond.Iteration++
		for _, phase := range h.em.Phases(step.Rules) {
			beyond.Phase = phase.Name
			if err := h.stepSMSBL(ctx, &beyond, own != nil); err != nil {
				return nil, err
			}
		}
	}
	step.SetDelta(beyond.Delta())
	own, err := h.compare(ctx, step, own)
	if own != nil && h.diagnosis.unsettled {
		step.Stop = method.IterationLimit
	}
	step.Note += fmt.Sprintf(" (it took %s beyond the limit)", format.Count(beyond.Iteration-step.Iteration, "iteration", "iterations"))
	return own, err
}

func (h *handover) stepSMSBL(ctx context.Context, step *method.Step, compared bool) error {
	inner := h.inner(*step)
	next, err := h.em.Step(ctx, &inner)
	if err != nil {
		return err
	}
	h.em, h.begun, h.stop = next.(*coupled.EM), true, inner.Stop
	step.SetDelta(inner.Delta())
	if compared && step.Phase == method.EStep.Name {
		bound, err := h.em.Bound(ctx)
		h.elbo = bound.ELBO - supportCost(h.em.Support(), h.em.Sys.M)
		return err
	}
	return nil
}

// supportCost returns the nats that it takes to say which entries of each column are in a support.
// It is to SM-SBL what the bars are to the paths.
func supportCost(support model.Support, columns int) (nats float64) {
	for column := range slices.Chunk(support, len(support)/columns) {
		nats += combin.LogGeneralizedBinomial(float64(len(column)), float64(column.Size()))
	}
	return nats
}

// handedOver is the iterate once SM-SBL's estimate is the one reported.
type handedOver struct {
	linear.Gaussian
	handover *handover
}

// Step implements method.Iterate.
func (it *handedOver) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	return it.handover.step(ctx, step, nil)
}

// Phases implements method.Reorders.
func (it *handedOver) Phases(rules method.Rules) []method.Phase { return it.handover.phases(rules) }

// Bound implements method.HasELBO.
func (it *handedOver) Bound(ctx context.Context) (method.Bound, error) {
	return it.handover.em.Bound(ctx)
}

package path

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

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
	begun bool        // whether SM-SBL has taken a step
	stop  method.Stop // what its stop rule said in this iteration
	elbo  float64     // its ELBO after its last E-step, less the cost of its support

	// These describe Path-SBL's estimate.
	score     float64
	diagnosis diagnosis
	disputed  bool // whether the starts disagreed
}

const takenOver = "no product of two links was found for the cascade, so SM-SBL has taken over"

func newHandover(it *iterate, step *method.Step, d diagnosis, disputed bool) *handover {
	step.Note, step.Unsettled = d.complaint(disputed)+"; SM-SBL is trying instead", step.Iteration+1
	return &handover{em: coupled.StartSMSBL(it.Sys, step.Rules), score: it.shown.score(), diagnosis: d, disputed: disputed}
}

// overtakes reports whether SM-SBL's estimate, which has just moved by delta, is the better one. Paths that miss a
// tenth of the signal lose to its first E-step. Otherwise it must be near its result, since a fresh start can have
// a high ELBO and a large error. The score of paths that neither explain the data nor recur is not trusted.
func (h *handover) overtakes(delta float64) bool {
	return h.diagnosis.missed > 0.1 || delta < coupled.UnderWay && (h.elbo > h.score || h.disputed && h.diagnosis.noProduct())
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
	if step.Phase != comparePhase.Name {
		if err := h.stepSMSBL(ctx, step, own != nil); err != nil {
			return nil, err
		}
	} else {
		step.ApplyStopRule()
		switch step.Stop = h.stop; {
		case own == nil || h.overtakes(step.Delta()):
			own, step.Note = nil, takenOver
		case h.stop == method.Converged:
			step.Note = h.diagnosis.complaint(h.disputed) + "; SM-SBL did no better"
		case h.stop != method.Running:
			step.Note = h.diagnosis.complaint(h.disputed) + "; SM-SBL had done no better by the iteration limit"
		}
	}
	if own == nil {
		return &handedOver{h.em.Gaussian, &h}, nil
	}
	next := *own
	next.handover = &h
	return &next, nil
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

package screen

import (
	"math"
	"slices"

	"rislab/algos"
	"rislab/tui/internal/engine"
)

// span is the steps that curves show, which are the same in every window.
type span struct {
	first, last engine.Step
	known       engine.Step // the last that may be shown, which is not one that would give away the answer to a question
	slots       int
}

// nearIterations is the number of iterations in a span near the step.
const nearIterations = 3

// span leaves out the start: its ELBO, that of the bare prior, would flatten all the rest.
func (p *painter) span() span {
	f := p.Frame
	s := span{first: 1, last: engine.EndOf(max(f.Last.Iteration(), 1)), slots: f.For.Slots()}
	if p.display.Near {
		// It moves by pages that overlap in one iteration, so that the picture mostly stands still.
		const stride = nearIterations - 1
		from := max(0, min((f.Step.Iteration()-2)/stride*stride, f.Last.Iteration()-nearIterations))
		s.first, s.last = engine.EndOf(from)+1, engine.EndOf(from+nearIterations)
	}
	if s.known = s.last; p.Page != nil && p.Page.Predicting {
		s.known = f.Step
	}
	return s
}

// point returns the place of a step in the span.
func (s span) point(step engine.Step) int { return step.Index(s.slots) - s.first.Index(s.slots) }

func (s span) step(point int) engine.Step {
	return engine.StepAt(s.first.Index(s.slots)+point, s.slots)
}

// values returns a run's values over the span. A run that has stopped keeps its last value, to be compared with.
func (s span) values(r engine.Run, value func(engine.Run, int) float64) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, s.point(s.last)+1)
	end := len(r.Records) - 1
	if end < 1 {
		return values
	}
	ended, oneStep := r.Records[end].Stop != algos.Running, r.OneStep()
	for point := range max(0, s.point(s.known)+1) {
		if own := r.OwnAt(s.step(point)); oneStep {
			values[point] = value(r, end)
		} else if own > 0 && (own <= end || ended) {
			values[point] = value(r, min(own, end))
		}
	}
	return values
}

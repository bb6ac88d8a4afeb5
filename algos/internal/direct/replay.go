package direct

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"rislab/algos/format"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// replay is an iterate that steps through a recording.
type replay struct {
	linear.Estimate
	recording *method.Recording
	done      int // the steps that have been shown
	now       method.RecordedStep
}

// Replay returns the iterate before the first step of a recording.
func Replay(sys *linear.System, r *method.Recording) (method.Iterate, error) {
	if r == nil || len(r.Steps) == 0 {
		return nil, errors.New("has recorded no step")
	}
	for _, s := range r.Steps {
		if err := sys.CheckChannel(s.Mean); err != nil {
			return nil, err
		}
		if s.Support != nil && len(s.Support) != sys.Entries() || s.Variance != nil && len(s.Variance) != sys.Entries() {
			return nil, errors.New("needs a support and variances with one value for each entry of the channel")
		}
	}
	it := replay{Estimate: sys.Zero(linear.PointEstimate, nil), recording: r}
	if r.Steps[0].Support != nil {
		it.now.Support = make(model.Support, sys.Entries())
	}
	for _, number := range r.Steps[0].Numbers {
		it.now.Numbers = append(it.now.Numbers, method.Number{Name: number.Name, Value: math.NaN()})
	}
	return it, nil
}

func (it replay) Step(_ context.Context, step *method.Step) (method.Iterate, error) {
	sys := it.Sys
	it.now, it.Q = it.recording.Steps[it.done], sys.NewPosterior(linear.PointEstimate, nil)
	for i := range sys.Entries() {
		k, n, m := sys.Entry(i)
		it.Q.Mean.Set(m*sys.K+k, n, it.now.Mean[k].At(n, m))
	}
	if it.done++; it.now.Fault != "" {
		step.Stop, step.Note = method.NumericalFailure, it.now.Fault
	} else if it.done == len(it.recording.Steps) {
		step.Stop, step.Note = method.Ended, it.recording.Note
	}
	return it, nil
}

func (it replay) OwnPhases() []method.Phase {
	if len(it.recording.Phases) == 0 {
		return []method.Phase{{Name: "step"}}
	}
	return it.recording.Phases
}

func (it replay) Support() model.Support { return it.now.Support }

func (it replay) Numbers() []method.Number { return it.now.Numbers }

func (it replay) Omissions() []method.Omission { return it.recording.Omissions }

func (it replay) Variance(k, n, m int) float64 {
	if it.now.Variance == nil {
		return math.NaN()
	}
	return it.now.Variance[it.Sys.Index(k, n, m)]
}

func (it replay) Sentence(_ method.Step, now, _ method.Figures) string {
	const mostNumbers = 3
	text := fmt.Sprintf("Step %d of %d leaves %s dB of the data unexplained.", it.done, len(it.recording.Steps), format.DB(now.Residual))
	if now.Joined+now.Left > 0 {
		text += " " + method.SupportChange(now.Joined, now.Left) + "."
	}
	var numbers []string
	for _, number := range it.now.Numbers {
		if linear.Finite(number.Value) && len(numbers) < mostNumbers {
			numbers = append(numbers, number.Name+" = "+format.Nats(number.Value))
		}
	}
	if numbers != nil {
		text += " It reports " + strings.Join(numbers, ", ") + "."
	}
	return text
}

func (replay) Equations(method.Step, int, int, int) []method.Equation { return nil }

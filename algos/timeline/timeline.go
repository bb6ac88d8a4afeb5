// Package timeline gives random access to the steps of a run in bounded memory.
// It keeps a record of every step and the states of a few iterations, and
// replays from those. A replayed state is the same to the bit.
package timeline

import (
	"context"
	"slices"

	"rislab/algos"
	"rislab/model"
)

// Timeline is one run. Step 0 is the start, and every phase adds one.
// It is not safe for concurrent use, but what it returns never changes.
type Timeline struct {
	estimator *algos.Estimator
	truth     Truth
	phases    int // in an iteration
	records   []Record
	kept      checkpoints
	edits     []edit

	reference   *algos.State
	divergences []float64
}

// New starts a timeline that keeps about the given number of bytes of states.
func New(ctx context.Context, e *algos.Estimator, truth Truth, bytes int) (*Timeline, error) {
	start := e.Init()
	record, err := Measure(ctx, start, truth)
	if err != nil {
		return nil, err
	}
	t := &Timeline{estimator: e, truth: truth, phases: len(start.Phases()), records: []Record{record}}
	t.kept = newCheckpoints(start, slotsIn(bytes, e.Memory(1)))
	return t, nil
}

// Memory returns the most that a timeline or a fork of it holds, if New is given
// these bytes. A fork shares the estimator, which is left out, as is the work of a step.
func Memory(d model.Dims, m algos.Memory, bytes int) int64 {
	// One more iteration is computed before another is dropped.
	kept := int64(min(slotsIn(bytes, m), m.Iterations)+1) * m.Iteration
	// Records list the entries that join and leave. This allows each entry two changes, and one more in 100 iterations.
	changes := 8 * int64(d.K*d.M) * int64(d.N) * int64(200+m.Iterations) / 100
	return kept + changes + int64(m.Iterations)*recordsBytes
}

// recordsBytes is the records of one iteration, with the spare room of their slice.
const recordsBytes = 1024

// Records returns the records of the steps reached so far, by step.
func (t *Timeline) Records() []Record { return slices.Clip(t.records) }

// Ended reports whether the last record is that of the stop.
func (t *Timeline) Ended() bool { return t.records[len(t.records)-1].Stop != algos.Running }

// Reach runs on until the step has a record, or to the stop. It returns the
// step, or the last one if the run is shorter.
func (t *Timeline) Reach(ctx context.Context, step int) (int, error) {
	for len(t.records) <= step && !t.Ended() {
		s, err := t.replay(ctx, len(t.records))
		if err != nil {
			return 0, err
		}
		record, err := Measure(ctx, s, t.truth)
		if err != nil {
			return 0, err
		}
		t.records = append(t.records, record)
	}
	return max(0, min(step, len(t.records)-1)), nil
}

// At returns the state at a step, or the last state if the run is shorter.
// The steps near it become the cheapest to visit.
func (t *Timeline) At(ctx context.Context, step int) (*algos.State, error) {
	t.kept.focus = (step + t.phases - 1) / t.phases
	if t.Ended() {
		t.kept.focus = min(t.kept.focus, t.records[len(t.records)-1].Iteration)
	}
	return t.Peek(ctx, step)
}

// Peek is At for a passing visit: it leaves the cheapest steps where they are.
func (t *Timeline) Peek(ctx context.Context, step int) (*algos.State, error) {
	step, err := t.Reach(ctx, step)
	if err != nil {
		return nil, err
	}
	return t.replay(ctx, step)
}

// replay steps from the nearest kept state to the given step.
func (t *Timeline) replay(ctx context.Context, step int) (*algos.State, error) {
	at, s := t.kept.before(step)
	for at < step {
		var err error
		if s, err = t.estimator.Step(ctx, s); err != nil {
			return nil, err
		}
		at++
		if s, err = t.edited(at, s); err != nil {
			return nil, err
		}
		t.kept.add(at, s)
	}
	return s, nil
}

// Divergences returns, by step, the KL divergence from q to the reference's
// posterior, for the steps reached so far.
func (t *Timeline) Divergences(ctx context.Context, reference *algos.State) ([]float64, error) {
	if reference != t.reference {
		t.reference, t.divergences = reference, nil
	}
	for step := len(t.divergences); step < len(t.records); step++ {
		s, err := t.replay(ctx, step)
		if err != nil {
			return nil, err
		}
		kl, err := s.Divergence(ctx, reference)
		if err != nil {
			return nil, err
		}
		t.divergences = append(t.divergences, kl)
	}
	return slices.Clip(t.divergences), nil
}

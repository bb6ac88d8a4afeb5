package cli

import (
	"context"
	"slices"

	"rislab/algos"
	"rislab/algos/timeline"
	"rislab/model"
	"rislab/scenario"
	"rislab/scenario/files"
)

var traceHeader = []string{
	"algo", "iteration", "nmse_db", "nser", "delta", "elbo", "log_evidence", "kl_gap", "kl_to_sm_sbl",
	"elbo_after_m_step", "support", "joined", "left", "residual_db", "sigma2", "stop",
}

func traceFile(path string) files.File {
	return files.File{Path: path, Kind: "a trace", Ours: func(path string) bool { return slices.Equal(files.Columns(path), traceHeader) }}
}

// trace collects a row for each iteration. Its ELBO, evidence and divergences
// are those after the E-step; the rest are those at the iteration's end.
type trace struct {
	truth     timeline.Truth
	reference *algos.State
	rows      [][]string

	first        timeline.Record
	joined, left int
}

func newTrace(ctx context.Context, instance *scenario.Instance) (*trace, error) {
	reference, err := instance.Run(ctx, algos.Reference, nil)
	return &trace{truth: instance.Truth, reference: reference.Last, rows: [][]string{traceHeader}}, err
}

// add takes the next state of a run. A nil trace ignores it.
func (t *trace) add(ctx context.Context, name string, s *algos.State) error {
	if t == nil {
		return nil
	}
	r, err := timeline.Measure(ctx, s, t.truth)
	if err != nil {
		return err
	}
	if s.Phase == s.Phases()[0] {
		t.first, t.joined, t.left = r, 0, 0
	}
	t.joined, t.left = t.joined+len(r.Joined), t.left+len(r.Left)
	if !s.EndsIteration() && s.Stop == algos.Running {
		return nil
	}
	divergence, err := s.Divergence(ctx, t.reference)
	t.rows = append(t.rows, slices.Concat([]string{name}, files.Cells(
		float64(r.Iteration), model.DB(r.NMSE), r.NSER, r.Delta, t.first.ELBO, t.first.Evidence, t.first.KL, divergence,
		r.ELBO, float64(r.SupportSize), float64(t.joined), float64(t.left), model.DB(r.Residual), r.Sigma2,
	), []string{string(r.Stop)}))
	return err
}

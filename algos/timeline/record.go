package timeline

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/model"
)

// Truth is what a run is scored against. The zero value stands for none.
type Truth struct {
	H       []*mat.CDense
	Support model.Support
}

// Score returns a state's NMSE, as a ratio, and its NSER. Each is NaN where it
// can't be known.
func (t Truth) Score(s *algos.State) (nmse, nser float64) {
	nmse, nser = math.NaN(), math.NaN()
	if t.H != nil {
		nmse = model.NMSE(s.Estimate(), t.H)
	}
	if t.H != nil && s.Support() != nil {
		nser = model.NSER(s.Support(), t.Support)
	}
	return nmse, nser
}

// ByUser returns each user's own NMSE, as a ratio, or nil if the truth is not known.
func (t Truth) ByUser(s *algos.State) []float64 {
	if t.H == nil {
		return nil
	}
	estimate, all := s.Estimate(), make([]float64, len(t.H))
	for k := range all {
		all[k] = model.NMSE(estimate[k:k+1], t.H[k:k+1])
	}
	return all
}

// Record is the few numbers that describe one state. What can't be known is NaN.
type Record struct {
	Iteration int
	Phase     algos.Phase
	Stop      algos.Stop
	Note      string

	algos.Bound
	NMSE, NSER float64 // ratios
	Residual   float64 // ‖Y − Aμ‖²/‖Y‖²
	Delta      float64
	Sigma2     float64

	SupportSize  int
	Joined, Left []int // by model.Dims.Index

	Numbers   []algos.Number   // the estimator's own
	Omissions []algos.Omission // the variables of its file that could not be used
}

// Figures returns the part of the record from which a state makes its sentence.
func (r Record) Figures() algos.Figures {
	return algos.Figures{ELBO: r.ELBO, KL: r.KL, Residual: r.Residual, SupportSize: r.SupportSize, Joined: len(r.Joined), Left: len(r.Left)}
}

// Measure returns the record of a state.
func Measure(ctx context.Context, s *algos.State, truth Truth) (Record, error) {
	bound, err := s.Bound(ctx)
	r := Record{
		Iteration: s.Iteration, Phase: s.Phase, Stop: s.Stop, Note: s.Note,
		Bound: bound, Residual: s.Residual(), Delta: s.Delta, Sigma2: s.Sigma2(),
		SupportSize: s.Support().Size(), Joined: s.Joined, Left: s.Left, Numbers: s.Numbers(), Omissions: s.Omissions(),
	}
	r.NMSE, r.NSER = truth.Score(s)
	return r, err
}

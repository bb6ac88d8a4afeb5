package direct

import (
	"context"

	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// Oracle is the MMSE estimate under the prior that knows the true support:
// γ is the column's mean true power on it, and 0 off it.
var Oracle = method.Definition{
	Name: "oracle", Title: "Oracle MMSE", Color: 0x000000, Summary: "the posterior mean, told the true support",
	Family: method.FamilyBaseline,
	Phases: oneStep, Start: linear.Start(startOracle), Memory: oracleMemory, Direct: true, Oracle: true,
}

type oracle struct {
	linear.Gaussian
	leaky bool // whether the support leaves out part of the channel
}

func startOracle(sys *linear.System, in method.Input) (method.Iterate, error) {
	if err := sys.CheckChannel(in.Truth); err != nil {
		return nil, err
	}
	p := &linear.Prior{
		Sigma2: sys.StartNoise(), Support: model.TrueSupport(in.Truth),
		Inside: make([]float64, sys.M), Outside: make([]float64, sys.M),
	}
	sizes := make([]float64, sys.M)
	for i, inSupport := range p.Support {
		if k, n, m := sys.Entry(i); inSupport {
			p.Inside[m] += model.Power(in.Truth[k].At(n, m))
			sizes[m]++
		}
	}
	for m, size := range sizes {
		p.Inside[m] /= max(size, 1)
	}
	return &oracle{sys.Unfitted(p), p.Support.Leaks(in.Truth)}, nil
}

func oracleMemory(s footprint.Size) footprint.Need {
	posterior, work := linear.ExactMemory(s)
	return footprint.Need{Held: s.PerEntry(1), Iteration: posterior, Work: max(work, s.PerEntry(footprint.TrueSupportBytes)), Iterations: 1}
}

func (before *oracle) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	o := *before
	q, err := o.Sys.ExactPosterior(ctx, o.Prior)
	if err != nil {
		return nil, err
	}
	o.Replace(q, step)
	if step.Converge(); o.leaky {
		step.Note = "its support holds 99% of a channel that is not sparse, so this is no bound"
	}
	return &o, nil
}

func (*oracle) Sentence(_ method.Step, now, _ method.Figures) string {
	return method.SolveSentence(now)
}

func (o *oracle) Equations(_ method.Step, k, n, m int) []method.Equation {
	return o.ExactEquations(k, n, m)
}

package shift

import (
	"context"
	"slices"

	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// Oracle is the posterior mean with the true shifts, scales and support, which
// it reads off the true channel. It is the bound for the model of parameters.
var Oracle = method.Definition{
	Name: "shift-oracle", Title: "Shift oracle", Color: 0x998800, Summary: "the posterior mean, told the shifts, scales and support",
	Family: method.FamilyBaseline, Requires: []method.Requirement{method.SurfaceShape},
	Phases: []method.Phase{method.Solve}, Start: linear.Start(startOracle), Memory: shiftOracleMemory, Direct: true, Oracle: true, BeyondPaper: true,
}

type oracle struct {
	linear.Gaussian
	shifter *shifter
	model   *parameters
	exact   bool // whether the true channel has the structure
}

func startOracle(sys *linear.System, in method.Input) (method.Iterate, error) {
	if err := sys.CheckChannel(in.Truth); err != nil {
		return nil, err
	}
	s, energies := newShifter(sys, in.Problem.RIS), make([]float64, sys.M)
	for i := range sys.Entries() {
		k, n, m := sys.Entry(i)
		energies[m] += model.Power(in.Truth[k].At(n, m))
	}
	anchor, sigma2 := linear.Largest(energies, 1)[0], sys.StartNoise()
	p := &parameters{
		shift: make([]int, sys.M), scale: make([]complex128, sys.M), noise: slices.Repeat([]float64{sigma2}, sys.M), sigma2: sigma2,
		support: model.TrueSupport(in.Truth)[sys.Index(0, 0, anchor):sys.Index(0, 0, anchor+1)],
	}
	p.inside = energies[anchor] / float64(max(p.support.Size(), 1))
	p.outside = 1e-30 * p.inside
	var unexplained float64
	for m, energy := range energies {
		for shift := 0; shift < sys.N && energy > 1e-12*energies[anchor]; shift++ {
			var z complex128
			for k, h := range in.Truth {
				for n, row := range s.moved[shift] {
					if x := h.At(n, anchor); p.support[k*sys.N+n] {
						z += complex(real(x), -imag(x)) * h.At(row, m)
					}
				}
			}
			if z /= complex(energies[anchor], 0); model.Power(z) > model.Power(p.scale[m]) {
				p.shift[m], p.scale[m] = shift, z
			}
		}
		unexplained += energy - model.Power(p.scale[m])*energies[anchor]
	}
	o := &oracle{shifter: s, model: p, exact: unexplained < 1e-6*energies[anchor]}
	o.Estimate = linear.Estimate{Sys: sys, Q: sys.NewPosterior(linear.Derived, nil)}
	o.SetPrior(s.channelPrior(p))
	return o, nil
}

func shiftOracleMemory(s footprint.Size) footprint.Need {
	posterior, prior := channelMemory(s)
	return footprint.Need{
		Held: shifterMemory(s) + s.PerEntry(1) + posterior + prior, Iteration: posterior,
		Work: max(fitMemory(s), s.PerEntry(footprint.TrueSupportBytes)), Iterations: 1,
	}
}

func (before *oracle) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	o := *before
	q, err := o.shifter.fit(ctx, o.model)
	if err != nil {
		return nil, err
	}
	o.Replace(o.shifter.channel(q, o.model), step)
	if step.Converge(); !o.exact {
		step.Note = "the true columns are not shifted copies of one vector, so this is no bound"
	}
	return &o, nil
}

func (o *oracle) Alignment() (shift []int, scale []complex128) { return o.model.shift, o.model.scale }

package algos

import (
	"context"
	"slices"

	"rislab/algos/internal/footprint"
	"rislab/model"
)

// shiftOracle is the posterior mean under shiftModel with the true shifts, scales
// and support: the bound for that model. It reads them off the true channel.
type shiftOracle struct {
	*shifter
	model *shiftModel
	exact bool // whether the true channel has the structure
}

func newShiftOracle(sys *system, in Input) (method, error) {
	if in.Problem.RIS.Size() != sys.N {
		return nil, errNoShape
	}
	if err := sys.checkChannel(in.Truth); err != nil {
		return nil, err
	}
	s, energies := newShifter(sys, in.Problem.RIS), make([]float64, sys.M)
	for i := range sys.entries() {
		k, n, m := sys.Entry(i)
		energies[m] += model.Power(in.Truth[k].At(n, m))
	}
	anchor, sigma2 := largest(energies, 1)[0], sys.startNoise()
	p := &shiftModel{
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
	return shiftOracle{s, p, unexplained < 1e-6*energies[anchor]}, nil
}

func shiftOracleMemory(s footprint.Size) footprint.Need {
	posterior, prior := channelMemory(s)
	return footprint.Need{
		Held: shifterMemory(s) + s.PerEntry(1), Iteration: posterior + prior,
		Work: max(fitMemory(s), s.PerEntry(trueSupportBytes)), Iterations: 1,
	}
}

func (shiftOracle) phases(*State) []Phase { return []Phase{Solve} }

func (o shiftOracle) start(s *State) {
	s.shared = &attempt{shifter: o.shifter, model: o.model}
	s.q = o.newPosterior(derived, nil)
	s.setPrior(o.channelPrior(o.model))
}

func (o shiftOracle) advance(ctx context.Context, s *State) error {
	q, err := o.fit(ctx, o.model)
	if err != nil {
		return err
	}
	s.setPosterior(o.channel(q, o.model))
	if s.Stop = Converged; !o.exact {
		s.Note = "the true columns are not shifted copies of one vector, so this is no bound"
	}
	return nil
}

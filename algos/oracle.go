package algos

import (
	"context"

	"rislab/algos/internal/footprint"
	"rislab/model"
)

// oracle is the MMSE estimate under the prior that knows the true support:
// γ is the column's mean true power on it, and 0 off it.
type oracle struct {
	prior *prior
	leaky bool // whether the support leaves out part of the channel
}

func newOracle(sys *system, in Input) (method, error) {
	if err := sys.checkChannel(in.Truth); err != nil {
		return nil, err
	}
	p := &prior{
		sigma2: sys.startNoise(), support: model.TrueSupport(in.Truth),
		inside: make([]float64, sys.M), outside: make([]float64, sys.M),
	}
	sizes := make([]float64, sys.M)
	for i, inSupport := range p.support {
		if k, n, m := sys.Entry(i); inSupport {
			p.inside[m] += model.Power(in.Truth[k].At(n, m))
			sizes[m]++
		}
	}
	for m, size := range sizes {
		p.inside[m] /= max(size, 1)
	}
	return oracle{p, p.support.Leaks(in.Truth)}, nil
}

func oracleMemory(s footprint.Size) footprint.Need {
	posterior, work := exactMemory(s)
	return footprint.Need{Held: s.PerEntry(1), Iteration: posterior, Work: max(work, s.PerEntry(trueSupportBytes)), Iterations: 1}
}

// trueSupportBytes is what model.TrueSupport needs for each entry: its power, and a sorted copy that grows.
const trueSupportBytes = 32

func (oracle) phases(*State) []Phase { return []Phase{Solve} }

func (o oracle) start(s *State) { s.startFrom(o.prior) }

func (o oracle) advance(ctx context.Context, s *State) error {
	q, err := s.sys.exactPosterior(ctx, s.prior)
	if err == nil {
		s.setPosterior(q)
		s.Stop = Converged
	}
	if o.leaky {
		s.Note = "its support holds 99% of a channel that is not sparse, so this is no bound"
	}
	return err
}

package algos

import (
	"context"
	"slices"

	"rislab/algos/internal/footprint"
)

// sbl is plain sparse Bayesian learning: a γ for each entry, and no support.
type sbl struct{}

func newSBL(*system, Input) (method, error) { return sbl{}, nil }

// sblMemory counts a mean, τ and γ. The evidence fits a second posterior, and
// Divergence works on the columns of SM-SBL's prior.
func sblMemory(s footprint.Size) footprint.Need {
	posterior := s.Mean() + s.PerEntry(8) + s.PerBlock(16)
	work := max(s.Tasks(s.Blocks(), denseMemory(s.Dims)), s.Tasks(s.M, columnMemory(s.Dims, s.N)))
	return withPair(s, footprint.Need{Iteration: posterior + s.PerEntry(8), Work: posterior + work}, precisionIsCheaper(s.Dims))
}

func (sbl) phases(*State) []Phase { return []Phase{EStep, PrecisionUpdate} }

func (sbl) start(s *State) {
	coupled := s.sys.startPrior(false)
	s.startFrom(&prior{sigma2: coupled.sigma2, perEntry: coupled.allGammas(s.sys)})
}

func (sbl) advance(ctx context.Context, s *State) error {
	if s.Phase == EStep {
		q, err := s.sys.densePosterior(ctx, s.prior)
		if err == nil {
			s.setPosterior(q)
		}
		return err
	}
	// γ ← |μ|² + τ
	next := &prior{sigma2: s.updatedNoise(), perEntry: slices.Clone(s.q.tau)}
	for b := range s.sys.blocks() {
		s.q.mean.Row(b).AddAbs2(next.perEntry[b*s.sys.N:][:s.sys.N])
	}
	s.pending = next
	s.endIteration()
	return nil
}

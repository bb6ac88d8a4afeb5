package algos

import (
	"context"
	"errors"
	"math"
	"slices"

	"rislab/algos/internal/footprint"
	"rislab/model"
)

// shiftSBL is variational EM under shiftModel. It is not the paper's. It tries
// the strongest columns in turn as the anchor from which the others are found,
// and accepts a start once the model explains the data down to the noise. If no
// start does, SM-SBL takes over the columns that misfit, or all of them.
type shiftSBL struct {
	*shifter
	anchors  []int
	fallback variational
}

// attempt is Shift-SBL's part of a state.
type attempt struct {
	*shifter
	model *shiftModel
	q     *sharedPosterior

	start, age, steady int        // which start; its iterations; and those since its shifts last changed
	stuck, fits        int        // iterations without progress; the most columns that have fitted
	misfit             float64    // the least excess noise so far
	spent              bool       // whether the next iteration begins something new
	previous           *posterior // the channel after the last E-step
	best               *attempt   // the start with the highest ELBO so far
	elbo               float64
	test               *test // that start's last

	inner *State // SM-SBL, once it has taken over
	kept  []int  // the columns that it has not
}

var errNoShape = errors.New("needs the surface's shape, and the data has no ris: give it, as in --set ris=16x8")

func newShiftSBL(sys *system, in Input) (method, error) {
	if in.Problem.RIS.Size() != sys.N {
		return nil, errNoShape
	}
	return shiftSBL{newShifter(sys, in.Problem.RIS), largest(sys.columnEnergy, min(mostStarts, sys.M)), exactEM(sys)}, nil
}

// shiftSBLMemory takes the larger of its own iteration and one of SM-SBL with the
// kept columns laid over it. The best of the starts so far is held throughout.
func shiftSBLMemory(s footprint.Size) footprint.Need {
	posterior, prior := channelMemory(s)
	fallback, test := smSBLMemory(s), s.PerEntry(8)
	return footprint.Need{
		Held:      shifterMemory(s) + (mostStarts-1)*(sharedMemory(s)+test),
		Iteration: posterior + 3*prior + test + max(sharedMemory(s)+posterior, fallback.Iteration),
		Work:      max(fitMemory(s), searchMemory(s), fallback.Work),
	}
}

func (v shiftSBL) phases(s *State) []Phase {
	if a := s.shared; a != nil && a.inner != nil {
		return v.fallback.phases(s)
	}
	return []Phase{EStep, ShiftSearch, PrecisionUpdate}
}

func (v shiftSBL) start(s *State) {
	s.shared = v.begin(0, nil)
	s.q = v.channel(s.shared.q, s.shared.model)
	s.shared.previous = s.q
	s.setPrior(v.channelPrior(s.shared.model))
}

// begin returns a start: one anchor column, with no shift and unit scale.
func (v shiftSBL) begin(start int, best *attempt) *attempt {
	anchor, coupled := v.anchors[start], v.startPrior(false)
	p := &shiftModel{
		shift: make([]int, v.M), scale: make([]complex128, v.M), noise: make([]float64, v.M), sigma2: coupled.sigma2,
		support: make(model.Support, v.K*v.N), inside: coupled.outside[anchor], outside: coupled.outside[anchor],
	}
	misses := slices.Clone(v.columnEnergy)
	p.scale[anchor], misses[anchor] = 1, 0
	v.updateNoise(p, misses)
	return &attempt{shifter: v.shifter, model: p, q: v.unfitted(p), start: start, best: best, misfit: math.Inf(1)}
}

func (v shiftSBL) advance(ctx context.Context, s *State) (err error) {
	if s.shared.inner != nil {
		return v.advanceFallback(ctx, s)
	}
	a := *s.shared
	if a.spent {
		a = *v.begin(a.start+1, a.best)
		a.previous, s.test = s.q, nil
	}
	s.shared, s.Note = &a, ""
	switch s.Phase {
	case EStep:
		if a.q, err = v.fit(ctx, a.model); err != nil {
			return err
		}
		a.age++
		s.q = a.previous
		s.setPosterior(v.channel(a.q, a.model))
		if a.previous = s.q; a.age == 1 {
			s.setPrior(v.channelPrior(a.model))
		}
	case ShiftSearch:
		before := a.model
		if a.model, err = v.search(ctx, a.q, before); err != nil {
			return err
		}
		if a.steady++; !a.model.alignsLike(before) {
			a.steady = 0
		}
		s.q = v.channel(a.q, a.model)
		s.setPrior(v.channelPrior(a.model))
	default:
		v.updatePrior(s, &a)
		v.judge(s, &a)
	}
	return nil
}

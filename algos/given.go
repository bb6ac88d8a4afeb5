package algos

import (
	"context"
	"errors"

	"rislab/algos/internal/footprint"
)

// Given names the pseudo-algorithm whose estimate is Input.Estimate, so that
// somebody else's result can be shown and scored like ours.
const Given = "h-hat"

func newGiven(sys *system, in Input) (method, error) {
	if in.Estimate == nil {
		return nil, errors.New("needs your own estimate in the data file, beside Y and Theta: as H_hat, or named with --read H_hat=NAME")
	}
	if err := sys.checkChannel(in.Estimate); err != nil {
		return nil, err
	}
	return closedForm(func(_ context.Context, q *posterior) error {
		for i := range sys.entries() {
			k, n, m := sys.Entry(i)
			q.mean.Set(m*sys.K+k, n, in.Estimate[k].At(n, m))
		}
		return nil
	}), nil
}

func givenMemory(s footprint.Size) footprint.Need {
	return footprint.Need{Iteration: s.Mean(), Iterations: 1}
}

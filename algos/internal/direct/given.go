package direct

import (
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// Given has Input.Recording as its run, or else Input.Estimate as its estimate, so that somebody else's result can be shown and scored like ours.
var Given = method.Definition{
	Name: "h-hat", Title: "H_hat", Color: 0x17b0c0, Summary: "your own estimate or its steps, from the data file",
	Family: method.FamilyBaseline, Requires: []method.Requirement{method.OwnEstimate},
	Phases: oneStep, Start: linear.Start(startGiven), Memory: givenMemory, Direct: true, LatePhases: true,
}

func startGiven(sys *linear.System, in method.Input) (method.Iterate, error) {
	if in.Recording != nil {
		return Replay(sys, in.Recording)
	}
	if err := sys.CheckChannel(in.Estimate); err != nil {
		return nil, err
	}
	return newClosedForm(sys, "μ is your own estimate, from the data file", func(q *linear.Posterior) {
		for i := range sys.Entries() {
			k, n, m := sys.Entry(i)
			q.Mean.Set(m*sys.K+k, n, in.Estimate[k].At(n, m))
		}
	}), nil
}

func givenMemory(s footprint.Size) footprint.Need {
	return footprint.Need{Iteration: s.Mean(), Iterations: 1}
}

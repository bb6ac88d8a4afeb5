package greedy

import (
	"context"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// DSOMP is the double-structured OMP of Wei, Shen and Dai. It keeps the L_C
// strongest columns. In each, every user picks L_Rk rows, and the L_R rows with
// the most votes become common. Every user then picks again from those on.
// One step is one pick in every block, or the vote.
var DSOMP = method.Definition{
	Name: "ds-omp", Title: "DS-OMP", Color: 0xd55e00, Summary: "greedy search with common rows, told the path counts",
	Family: method.FamilyGreedy, Requires: []method.Requirement{method.PathCounts},
	Phases: picking, Start: linear.Start(startDSOMP), Memory: dsompMemory, Direct: true,
}

type dsomp struct{ pursuit }

func startDSOMP(sys *linear.System, in method.Input) (method.Iterate, error) {
	p, err := newPursuit(sys, in.Paths)
	return dsomp{p}, err
}

func dsompMemory(s footprint.Size) footprint.Need { return pursuitMemory(s, 2*s.N+1) }

func (d dsomp) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	sys, before, voting := d.Sys, d.Q, step.Iteration == d.paths.User+1
	err := d.refit(ctx, step, func(m int, rows [][]int, scratch *cmat.Scratch) {
		if voting {
			d.vote(sys, rows)
			return
		}
		correlation := sys.ResidualCorrelation(before, m, scratch)
		for k := range rows {
			rows[k] = pick(sys, m*sys.K+k, correlation.Row(k), rows[k], step.Iteration > d.paths.User)
		}
	})
	if step.Note = ""; voting {
		step.Note = "the users voted on the common rows, and start again from those"
	}
	if step.Iteration == 2*d.paths.User-d.paths.Common+1 {
		step.Converge()
	}
	return d, err
}

func (d dsomp) Reason(_ method.Step, k, n, m int) string {
	if d.support[d.Sys.Index(k, n, m)] {
		return "it was the best match for the data still unexplained, or one of the rows that most users picked"
	}
	return "too few of the other users picked this row for it to count as a common one"
}

// vote replaces each user's rows by the L_R that most users picked.
func (d dsomp) vote(sys *linear.System, rows [][]int) {
	votes := make([]int, sys.N)
	for _, n := range slices.Concat(rows...) {
		votes[n]++
	}
	common := linear.Largest(votes, d.paths.Common)
	for k := range rows {
		rows[k] = common
	}
}

package greedy

// Orthogonal matching pursuit, which Nakul, Rajoriya and Budhiraja name among the compressed sensing
// estimators of the cascaded channel. In our reading it is told L_C and L_Rk, and treats each user alone.

import (
	"context"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// OMP is orthogonal matching pursuit. One step is one pick in every block that it keeps.
var OMP = method.Definition{
	Name: "omp", Title: "OMP", Color: 0x9999ff, Summary: "greedy search for each user alone, told the path counts",
	Family: method.FamilyGreedy, Requires: []method.Requirement{method.PathCounts},
	Phases: picking, Start: linear.Start(startOMP), Memory: ompMemory, Direct: true,
}

type omp struct {
	pursuit
	kept []bool // of each block
}

// startOMP keeps, for each user, the L_C columns with the largest ‖y‖².
func startOMP(sys *linear.System, in method.Input) (method.Iterate, error) {
	in.Paths.Common = 0 // not used, and so not needed
	p, err := newPursuit(sys, in.Paths)
	if err != nil {
		return nil, err
	}
	o, energies := omp{p, make([]bool, sys.Blocks())}, make([]float64, sys.M)
	for k := range sys.K {
		for m := range energies {
			energies[m] = sys.BlockEnergy(m*sys.K + k)
		}
		for _, m := range linear.Largest(energies, in.Paths.BS) {
			o.kept[m*sys.K+k] = true
		}
	}
	o.columns = nil
	for m := range sys.M {
		if slices.Contains(o.kept[m*sys.K:][:sys.K], true) {
			o.columns = append(o.columns, m)
		}
	}
	return o, nil
}

// Step adds a row to the set U of each kept block, and fits the block on it, L_Rk times in all:
//
//	n = argmax |Aₙᴴ(y − Aμ)|²/aₙ,   U ← U ∪ {n},   μ_U = A_U⁺·y.
func (o omp) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	sys, before := o.Sys, o.Q
	err := o.refit(ctx, step, func(m int, rows [][]int, scratch *cmat.Scratch) {
		correlation := sys.ResidualCorrelation(before, m, scratch)
		for k := range rows {
			if b := m*sys.K + k; o.kept[b] {
				rows[k] = pick(sys, b, correlation.Row(k), rows[k], false)
			}
		}
	})
	if step.Iteration == o.paths.User {
		step.Converge()
	}
	return o, err
}

func (o omp) Equations(step method.Step, k, n, m int) []method.Equation {
	if !o.kept[m*o.Sys.K+k] {
		return []method.Equation{{Symbols: "μₙ", Numbers: "= 0, since this column is not among the user's L_C strongest"}}
	}
	return o.pursuit.Equations(step, k, n, m)
}

func (omp) Reason(method.Step, int, int, int) string {
	return "it matched what was left of the data best"
}

func ompMemory(s footprint.Size) footprint.Need {
	need := pursuitMemory(s, s.N)
	need.Held += s.PerBlock(1)
	return need
}

package algos

import (
	"cmp"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/model"
)

// Memory is an upper bound on the bytes that an algorithm has in use. It leaves
// out the problem itself, and the garbage that waits for the collector.
type Memory struct {
	Estimator int64 // held for as long as the estimator or any of its states is
	Iteration int64 // held by the states of one iteration, which share most of their arrays
	Work      int64 // needed only during the set-up, a step or a diagnostic such as Bound
	// Iterations is the most iterations that a run can take.
	Iterations int
}

// Memory returns what the algorithm takes on a problem of the given size, on
// the given number of cores. Of the rules, only MaxIterations changes it.
func (a Algorithm) Memory(d model.Dims, rules Rules, cores int) Memory {
	size := footprint.Size{Dims: d, Cores: max(cores, 1)}
	held, setUp := linear.SystemMemory(size)
	need := footprint.Need{Iteration: 4 * int64(max(a.Phases, 1)) * size.Mean()}
	if a.definition.Memory != nil {
		need = a.definition.Memory(size)
	}
	if a.definition.Memory != nil && a.definition.LatePhases { // it has stated the need of the phases that it lists
		listed, _ := Lookup(a.Name)
		need.Iteration *= int64((a.Phases + listed.Phases - 1) / listed.Phases)
	}
	if a.registered { // each of its states has a copy of the mean, and the estimator keeps the first
		need.Iteration += int64(a.Phases) * size.Mean()
		need.Held += need.Iteration / int64(a.Phases)
	}
	// The residual and the estimate are diagnostics of every algorithm.
	work := max(need.Work, cmat.Bytes(size.Blocks(), size.Rank()), size.PerEntry(16))
	// A state's own fields, and its few numbers for each column.
	states := int64(a.Phases) * int64(512+32*d.M)
	// The pool keeps scratch for each task and for their caller, and one may be growing.
	idle := int64(min(size.Cores, size.Blocks())+2) * cmat.IdleBytes(work)
	idle = min(idle, 4*work+cmat.IdleBytes(0))
	return Memory{
		Estimator: held + need.Held, Iteration: need.Iteration + states, Iterations: cmp.Or(need.Iterations, rules.MaxIterations),
		Work: max(setUp, work) + idle,
	}
}

// Memory returns what the estimator takes on the given number of cores.
func (e *Estimator) Memory(cores int) Memory {
	return e.algorithm.Memory(e.start.Dims(), e.start.Rules(), cores)
}

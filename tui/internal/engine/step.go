package engine

import (
	"cmp"
	"context"
	"maps"
	"slices"
)

// Step is a moment that all panes share: so many whole iterations, and so many phases of the next. A pane
// with fewer phases than another stands still before its last, so that all end an iteration together.
type Step int

const (
	// perIteration is more phases than any algorithm has. A Step is iterations·perIteration + phases.
	perIteration = 1024
	// End is later than any run.
	End Step = perIteration * 1_000_000
	// LeastSlots is the number of steps in an iteration unless a pane has more phases than that.
	LeastSlots = 3
)

// EndOf returns the last step of an iteration.
func EndOf(iteration int) Step { return Step(min(max(iteration, 0), End.Iteration()) * perIteration) }

// Iteration returns the iteration that the step is part of.
func (s Step) Iteration() int { return int(s+perIteration-1) / perIteration }

// Split returns the number of iterations that have ended, and of the phases since.
func (s Step) Split() (iterations, phases int) { return int(s / perIteration), int(s % perIteration) }

// Index counts the steps up to this one, if every iteration has the given number of them.
func (s Step) Index(slots int) int {
	iterations, phases := s.Split()
	return iterations*slots + min(phases, slots-1)
}

// StepAt is the inverse of Index: it returns the first step with that index.
func StepAt(index, slots int) Step {
	index = max(index, 0)
	return min(EndOf(index/slots)+Step(index%slots), End)
}

// Cycle is the number of phases in each iteration of a run.
type Cycle int

// Own returns how many of its own phases the run has done at a step.
func (c Cycle) Own(s Step) int { return s.Index(max(1, int(c))) }

// Shared returns the first step at which the run has done the given number of phases.
func (c Cycle) Shared(own int) Step { return StepAt(own, max(1, int(c))) }

// cycle returns a pane's cycle as far as the state knows it.
func (s State) cycle(p Pane) Cycle {
	return cmp.Or(s.Cycles[p.Algorithm], Cycle(len(p.algorithm().Phases)), 1)
}

// mostPhases returns the phases in an iteration of the pane that has the most.
func (s State) mostPhases() (most int) {
	for _, p := range s.Panes {
		most = max(most, int(s.cycle(p)))
	}
	return most
}

// withCycles returns the state with the cycles of the runs that the engine holds.
func (e *Engine) withCycles(s State) State {
	for _, p := range s.Panes {
		if r := e.runs[p]; r.Timeline != nil && r.Cycle != s.cycle(p) {
			cycles := map[string]Cycle{}
			maps.Copy(cycles, s.Cycles)
			cycles[p.Algorithm], s.Cycles = r.Cycle, cycles
		}
	}
	return s
}

// Counted returns the state with the cycles of all its panes, for a command that counts phases. It starts the runs
// only if one has its phases from its input. With a Background it never does: there, the frames bring the cycles.
func (e *Engine) Counted(ctx context.Context, s State) (State, error) {
	if !slices.ContainsFunc(s.Panes, func(p Pane) bool { return p.algorithm().LatePhases }) || e.Background != nil {
		return s, nil
	}
	err := e.syncRuns(ctx, s)
	return e.withCycles(s), err
}

// Slots returns the number of steps in an iteration, as goto counts them and the curves space them.
func (s State) Slots() int { return max(LeastSlots, s.mostPhases()) }

// Moved returns the step that is count phases later, or earlier if count is
// negative. Steps in which no pane moves do not count.
func (s State) Moved(from Step, count int) Step {
	phases := s.mostPhases()
	return StepAt(from.Index(phases)+count, phases)
}

package engine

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

func (p Pane) phases() int { return max(1, len(p.algorithm().Phases)) }

// Own returns how many of its own phases the pane has run at a step.
func (p Pane) Own(s Step) int { return s.Index(p.phases()) }

// Shared returns the first step at which the pane has run the given number of phases.
func (p Pane) Shared(own int) Step { return StepAt(own, p.phases()) }

// mostPhases returns the phases in an iteration of the pane that has the most.
func (s State) mostPhases() (most int) {
	for _, p := range s.Panes {
		most = max(most, p.phases())
	}
	return most
}

// Slots returns the number of steps in an iteration, as goto counts them and the curves space them.
func (s State) Slots() int { return max(LeastSlots, s.mostPhases()) }

// Moved returns the step that is count phases later, or earlier if count is
// negative. Steps in which no pane moves do not count.
func (s State) Moved(from Step, count int) Step {
	phases := s.mostPhases()
	return StepAt(from.Index(phases)+count, phases)
}

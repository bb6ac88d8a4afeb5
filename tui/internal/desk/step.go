package desk

import "slices"

// Step is a moment that all panes share. Every iteration has Slots of them, and
// an algorithm with fewer phases stands still in the middle: its last phase always
// falls on the last slot.
type Step int

const (
	// Slots is the number of steps in an iteration.
	Slots = 3
	// End is later than any run.
	End Step = Slots * 1_000_000
)

// EndOf returns the last step of an iteration.
func EndOf(iteration int) Step { return Step(min(max(iteration, 0), int(End/Slots)) * Slots) }

// Iteration returns the iteration that the step is part of.
func (s Step) Iteration() int { return int(s+Slots-1) / Slots }

// Own returns how many of its own phases the pane has run at a step.
func (p Pane) Own(s Step) int {
	phases := p.algorithm().Phases
	return int(s/Slots)*phases + min(int(s%Slots), phases-1)
}

// Shared returns the first step at which the pane has run the given number of phases.
func (p Pane) Shared(own int) Step {
	phases := p.algorithm().Phases
	return Step(own/phases*Slots + own%phases)
}

// Moved returns the step that is count phases later, or earlier if count is
// negative. Slots in which no pane moves do not count.
func (s State) Moved(from Step, count int) Step {
	finest := slices.MaxFunc(s.Panes, func(a, b Pane) int { return a.algorithm().Phases - b.algorithm().Phases })
	return min(finest.Shared(max(0, finest.Own(from)+count)), End)
}

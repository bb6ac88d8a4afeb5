package timeline

import (
	"cmp"
	"math"
	"slices"

	"rislab/algos"
)

const leastSlots = 6

// slotsIn returns the number of iterations that are kept in the given bytes.
func slotsIn(bytes int, m algos.Memory) int { return max(leastSlots, int(int64(bytes)/m.Iteration)) }

// checkpoint is the states of one iteration, which share most of their arrays.
type checkpoint struct {
	iteration int
	first     int // the step of states[0]
	states    []*algos.State
}

// checkpoints keeps a bounded number of iterations: evenly spread over the run,
// and ever closer together towards the focus.
type checkpoints struct {
	list  []checkpoint // by step; the start is always first
	slots int
	focus int // an iteration
}

func newCheckpoints(start *algos.State, slots int) checkpoints {
	return checkpoints{list: []checkpoint{{states: []*algos.State{start}}}, slots: slots}
}

// index returns the last checkpoint that starts at or before the step.
func (c *checkpoints) index(step int) int {
	i, _ := slices.BinarySearchFunc(c.list, step+1, func(p checkpoint, step int) int { return cmp.Compare(p.first, step) })
	return i - 1
}

// before returns the latest kept state at or before the step.
func (c *checkpoints) before(step int) (int, *algos.State) {
	p := c.list[c.index(step)]
	offset := min(step-p.first, len(p.states)-1)
	return p.first + offset, p.states[offset]
}

// add keeps a state that follows a kept one.
func (c *checkpoints) add(step int, s *algos.State) {
	i := c.index(step)
	if p := &c.list[i]; p.iteration == s.Iteration {
		p.states = append(slices.Clip(p.states), s)
		return
	}
	c.list = slices.Insert(c.list, i+1, checkpoint{s.Iteration, step, []*algos.State{s}})
	if len(c.list) > c.slots {
		c.evict(i + 1)
	}
}

// evict drops the checkpoint that leaves the least harmful gap. A gap counts for
// more near the focus, where steps back are likely. The ends and spared stay.
func (c *checkpoints) evict(spared int) {
	spacing := 1 + c.list[len(c.list)-1].iteration/c.slots
	victim, least := -1, math.Inf(1)
	for i := 1; i < len(c.list)-1; i++ {
		distance := c.focus - c.list[i].iteration
		if i == spared || distance == 0 {
			continue
		}
		if distance < 0 || distance > spacing {
			distance = spacing
		}
		if harm := float64(c.list[i+1].iteration-c.list[i-1].iteration) / float64(distance); harm < least {
			victim, least = i, harm
		}
	}
	c.list = slices.Delete(c.list, victim, victim+1)
}

// until returns a copy that ends at the step, with the given state there.
// The state at that step must be kept.
func (c *checkpoints) until(step int, s *algos.State) checkpoints {
	cut := *c
	cut.list = slices.Clone(c.list[:c.index(step)+1])
	last := &cut.list[len(cut.list)-1]
	last.states = append(slices.Clone(last.states[:step-last.first]), s)
	return cut
}

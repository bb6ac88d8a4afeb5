package coupled

import (
	"bytes"
	"context"
	"slices"

	"rislab/algos/internal/linear"
	"rislab/model"
)

// An entry that has joined or left the support this often counts as cycling. SAVE then tests its column exactly.
// FM-SBL holds the entry as it is, which can't be undone, and so waits longer.
const cyclingChanges, heldChanges = 4, 6

// cycles finds the entries that the cavity statistic makes cycle. Where it underrates sₙ, T is too large for an entry
// outside the support and too small for the same entry inside, which then goes in and out for ever, however well the
// mean is solved. The exact T does not depend on the entry's own γ. The zero value watches nothing.
type cycles struct {
	changes []uint8 // of each entry, up to the limit
	limit   uint8   // cyclingChanges or heldChanges
	exact   []bool  // whether each column's latest T was exact
}

// watch starts to count the entries' changes, if it has not yet.
func (c *cycles) watch(entries int, limit uint8) {
	if c.changes == nil {
		c.changes, c.limit = make([]uint8, entries), limit
	}
}

// hold undoes a support test's changes to the entries that are held. That needs no exact solve.
func (c cycles) hold(before, after model.Support) {
	for i, changes := range c.changes {
		if changes == heldChanges {
			after[i] = before[i]
		}
	}
}

func (c cycles) holds(entry int) bool { return c.changes != nil && c.changes[entry] == heldChanges }

// released returns the cycles with no entry held, so that a change by hand can move them all.
func (c cycles) released() cycles {
	if c.limit == heldChanges {
		return cycles{}
	}
	return c
}

// correct returns the statistics with the exact T in each column that has cycled, and starts to watch if it has not yet.
func (c *cycles) correct(ctx context.Context, s *linear.System, p *linear.Prior, cavity []float64) ([]float64, error) {
	c.watch(len(cavity), cyclingChanges)
	size := s.K * s.N
	c.exact = make([]bool, s.M)
	for m := range c.exact {
		c.exact[m] = bytes.IndexByte(c.changes[m*size:][:size], cyclingChanges) >= 0
	}
	if !slices.Contains(c.exact, true) {
		return cavity, nil
	}
	q, err := s.ExactPosteriorIn(ctx, p, c.testedExactly)
	for m, exact := range c.exact {
		if !exact {
			copy(q.Statistic[m*size:][:size], cavity[m*size:])
		}
	}
	return q.Statistic, err
}

func (c cycles) testedExactly(m int) bool { return c.exact != nil && c.exact[m] }

// count takes note of a support test's changes.
func (c *cycles) count(before, after model.Support) {
	c.changes = slices.Clone(c.changes)
	for i, changes := range c.changes {
		if before[i] != after[i] {
			c.changes[i] = min(changes+1, c.limit)
		}
	}
}

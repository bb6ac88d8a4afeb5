package coupled

import (
	"bytes"
	"context"
	"slices"

	"rislab/algos/internal/linear"
	"rislab/model"
)

// cyclingChanges is how often an entry must have joined or left the support for its column to count as cycling.
const cyclingChanges = 4

// cycles finds the columns in which the cavity statistic cycles. Where it underrates sₙ, T is too large for an entry
// outside the support and too small for the same entry inside, which then goes in and out for ever, however well the
// mean is solved. The exact T does not depend on the entry's own γ. The zero value watches nothing.
type cycles struct {
	changes []uint8 // of each entry, up to cyclingChanges
	exact   []bool  // whether each column's latest T was exact
}

// correct returns the statistics with the exact T in each column that has cycled, and starts to watch if it has not yet.
func (c *cycles) correct(ctx context.Context, s *linear.System, p *linear.Prior, cavity []float64) ([]float64, error) {
	if c.changes == nil {
		c.changes = make([]uint8, len(cavity))
	}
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
			c.changes[i] = min(changes+1, cyclingChanges)
		}
	}
}

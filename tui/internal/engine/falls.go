package engine

import "math"

// Fall is a step in which a run's ELBO fell by more than rounding.
type Fall struct {
	Step Step
	By   float64
}

// Falls returns those that have been computed, in order. The start has no fitted q, and does not count.
func (r Run) Falls() (falls []Fall) {
	for own := 2; own < len(r.Records); own++ {
		now := r.Records[own].ELBO
		if by := r.Records[own-1].ELBO - now; by > 1e-9*math.Abs(now) {
			falls = append(falls, Fall{r.Shared(own), by})
		}
	}
	return falls
}

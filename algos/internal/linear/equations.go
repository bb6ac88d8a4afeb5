package linear

import (
	"fmt"
	"math"
	"math/cmplx"

	"rislab/algos/format"
	"rislab/algos/internal/method"
)

// Projections returns an entry's Rₙ = AₙᴴC⁻¹y and Sₙ = AₙᴴC⁻¹Aₙ, from the exact mean and variance that they gave.
func (g *Gaussian) Projections(k, n, m int) (r complex128, s float64) {
	gamma := g.PriorVariance(k, n, m)
	return g.Mean(k, n, m) / complex(gamma, 0), (gamma - g.Variance(k, n, m)) / (gamma * gamma)
}

// ExactEquations gives the exact posterior of an entry.
func (g *Gaussian) ExactEquations(k, n, m int) []method.Equation {
	gamma := g.PriorVariance(k, n, m)
	if gamma == 0 {
		return []method.Equation{{Symbols: "γₙ", Numbers: "= 0, so μₙ = 0 and τₙ = 0"}}
	}
	r, s := g.Projections(k, n, m)
	return []method.Equation{
		{Symbols: "C = σ²I + A·diag(γ)·Aᴴ,   Rₙ = AₙᴴC⁻¹y,   Sₙ = AₙᴴC⁻¹Aₙ"},
		{Symbols: "μₙ = γₙ·Rₙ", Numbers: fmt.Sprintf("= %s × %s = %s", format.Number(gamma), format.Polar(r), format.Polar(g.Mean(k, n, m)))},
		{Symbols: "τₙ = γₙ − γₙ²·Sₙ", Numbers: fmt.Sprintf("= %s − %s × %.5g = %s", format.Number(gamma), format.Squared(gamma), s, format.Number(g.Variance(k, n, m)))},
	}
}

// ExpectedPower spells out |μₙ|² + τₙ for an entry.
func (g *Gaussian) ExpectedPower(k, n, m int) string {
	size, tau := cmplx.Abs(g.Mean(k, n, m)), g.Variance(k, n, m)
	return fmt.Sprintf("= %s + %s = %s", format.Squared(size), format.Number(tau), format.Number(size*size+tau))
}

// TestReason says how the latest test moved an entry to where it is now, or returns "" if the test does not account for that.
func (g *Gaussian) TestReason(keep float64, k, n, m int) string {
	t, theta := g.Test(k, n, m)
	switch in := g.Support()[g.Sys.Index(k, n, m)]; {
	case in && t >= theta:
		return fmt.Sprintf("its power was %s times what noise and the other entries would put there, and joining takes %s", format.Number(t), format.Number(theta))
	case !in && math.IsInf(theta, 1):
		return "its whole column held no more energy than noise would"
	case !in && t < theta && keep == 1:
		return fmt.Sprintf("its power was only %s times what noise and the other entries would put there, and staying takes %s", format.Number(t), format.Number(theta))
	case !in && t < keep*theta:
		return fmt.Sprintf("its power was only %s times what noise and the other entries would put there, and staying takes %s (%g × %s)",
			format.Number(t), format.Number(keep*theta), keep, format.Number(theta))
	}
	return ""
}

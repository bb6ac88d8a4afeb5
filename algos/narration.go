package algos

import (
	"fmt"
	"math"

	"rislab/algos/format"
)

// Sentence says what the step that led to the state did, given its figures and those of
// the step before. If the estimator has no words of its own, it says only what can be seen.
func (s *State) Sentence(now, before Figures) string {
	if s.Phase == Start {
		if s.estimate.Q.Mean.Norm2() > 0 {
			return "This is the estimate that it starts from."
		}
		return "Nothing is estimated yet: every mean is 0."
	}
	if it, ok := s.iterate.(Narrates); ok && s.Stop != Failed {
		if sentence := it.Sentence(s.step, now, before); sentence != "" {
			return sentence
		}
	}
	return fmt.Sprintf("After the phase %q, the estimate leaves %s dB of the data unexplained.", s.Phase, format.DB(now.Residual))
}

// Equations returns the equations of the step that led to the state, with the numbers of
// entry (n, m) of user k in them. If the estimator has none, it gives the entry's numbers alone.
func (s *State) Equations(k, n, m int) []Equation {
	e := s.Entry(k, n, m)
	if s.Phase == Start {
		problem := []Equation{{Symbols: "y = A·h + w", Numbers: fmt.Sprintf("with %d pilots for %d unknowns", s.Dims().Q, s.Dims().N)}}
		if math.IsNaN(e.PriorVariance) {
			return problem
		}
		return append(problem, Equation{Symbols: "hₙ ~ CN(0, γₙ)", Numbers: "with γₙ = " + format.Number(e.PriorVariance)})
	}
	if it, ok := s.iterate.(Narrates); ok && s.Stop != Failed {
		if equations := it.Equations(s.step, k, n, m); len(equations) > 0 {
			return equations
		}
	}
	equations := []Equation{{Symbols: "μₙ", Numbers: "= " + format.Polar(e.Mean)}}
	if !math.IsNaN(e.Variance) {
		equations = append(equations, Equation{Symbols: "τₙ", Numbers: "= " + format.Number(e.Variance)})
	}
	return append(equations, Equation{Symbols: fmt.Sprintf("%s gives no equations for the phase %q", s.definition.Title, s.Phase)})
}

// Reason says, in a clause, why the step that led to the state moved an entry into
// the support or out of it. It is "" if the estimator gives no reason, or did not do it.
func (s *State) Reason(k, n, m int) string {
	if it, ok := s.iterate.(Explains); ok && s.Phase != Start {
		return it.Reason(s.step, k, n, m)
	}
	return ""
}

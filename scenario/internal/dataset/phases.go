package dataset

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// The units of a Theta that holds the surface's phases, and not its reflection coefficients.
const inRadians, inDegrees = "radians", "degrees"

var halfTurns = map[string]float64{inRadians: math.Pi, inDegrees: 180}

// coefficient returns e^(jθ) for a phase in the given unit, or the value itself if there is no unit.
func coefficient(value complex128, unit string) complex128 {
	if unit == "" {
		return value
	}
	return cmplx.Rect(1, real(value)*math.Pi/halfTurns[unit])
}

func allReal(values []complex128) bool {
	return !slices.ContainsFunc(values, func(z complex128) bool { return imag(z) != 0 })
}

// phaseDoubt offers to read Theta as phases if it looks like them: real, within one turn from −2π, −π or 0, and spread
// over much of it. Uniform phases have the variance π²/3, and those of one bit π²/4. Signs of one size are not phases.
func (s *Set) phaseDoubt() string {
	if s.theta == nil {
		return ""
	}
	values := s.theta.RawCMatrix().Data
	low, high, mean, square := math.Inf(1), math.Inf(-1), 0.0, 0.0
	for _, z := range values {
		low, high, mean, square = min(low, real(z)), max(high, real(z)), mean+real(z)/float64(len(values)), square+real(z)*real(z)/float64(len(values))
	}
	if !allReal(values) || max(low*low, high*high) < 1.001*square {
		return ""
	}
	for _, unit := range []string{inRadians, inDegrees} {
		half := halfTurns[unit] * 1.001
		if within := low >= -half && high <= half || low >= 0 && high <= 2*half || low >= -2*half && high <= 0; within && square-mean*mean > half*half/5 {
			return fmt.Sprintf("Theta is real and runs from %.3g to %.3g, as phases do. If it holds those, and not e^(jθ), add --read phases=%s.", low+0, high+0, unit) // −0 + 0 is 0
		}
	}
	return ""
}

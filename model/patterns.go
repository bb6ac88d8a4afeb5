package model

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// Patterns is a way to set the surface in each pilot slot. An element that reflects has the amplitude 1/√N.
type Patterns int

// The last two have only N patterns. They take them in a random order, and after N slots again in that order.
const (
	BinaryPatterns Patterns = iota // random signs
	PhasePatterns                  // random phases
	DFTPatterns                    // the columns of U_N, the surface's 2-D DFT, after Jensen and de Carvalho
	OnOffPatterns                  // one element on at a time, after Mishra and Johansson
)

// draw returns Θ (N×Q). It draws slot by slot, so that more slots extend fewer.
func (patterns Patterns) draw(r *rand.Rand, ris Shape, slots int) *mat.CDense {
	size := ris.Size()
	theta, amplitude := mat.NewCDense(size, slots, nil), 1/math.Sqrt(float64(size))
	var order []int
	if patterns == DFTPatterns || patterns == OnOffPatterns {
		order = r.Perm(size)
	}
	for q := range slots {
		switch patterns {
		case DFTPatterns:
			for n, z := range ris.steer(ris.bin(order[q%size])) {
				theta.Set(n, q, z)
			}
		case OnOffPatterns:
			theta.Set(order[q%size], q, complex(amplitude, 0))
		case PhasePatterns:
			for n := range size {
				theta.Set(n, q, cmplx.Rect(amplitude, 2*math.Pi*r.Float64()))
			}
		default:
			for n := range size {
				theta.Set(n, q, complex(amplitude*float64(2*r.IntN(2)-1), 0))
			}
		}
	}
	return theta
}

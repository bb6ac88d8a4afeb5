package shift

import (
	"slices"

	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/model"
)

// parameters are those of the model in which every active column is a
// shifted, scaled copy of one vector for each user:
//
//	y_km = β_m·A·P(s_m)·x_k + w,   x_k ~ CN(0, diag γ_k),   w ~ CN(0, σ_m²).
//
// γ takes two values, by a support. It never changes once in a state.
type parameters struct {
	shift []int        // s_m, as an index on the surface's grid
	scale []complex128 // β_m, which is 0 in an inactive column
	// noise is σ², or more in a column that the model does not fit, which then has less say.
	noise  []float64
	sigma2 float64

	support         model.Support // of x, K×N
	inside, outside float64
}

// shifter is a system on a surface of known shape.
type shifter struct {
	*linear.System
	moved [][]int // moved[s][n] is row n shifted by s
	batch int     // the number of users whose covariances fit holds at one time
	// leastMean is the least Σ|μ|²/Στ of an x that other columns may copy. An anchor that holds only noise gives less.
	leastMean float64
}

func newShifter(sys *linear.System, ris model.Shape) *shifter {
	s := &shifter{System: sys, moved: make([][]int, sys.N), batch: usersInRoom(sys.N)}
	for shift := range s.moved {
		s.moved[shift] = make([]int, s.N)
		for n := range s.N {
			s.moved[shift][n] = ris.Shifted(n, shift)
		}
	}
	return s
}

// shifterMemory returns the size of the table of shifts, and of AᴴA.
func shifterMemory(s footprint.Size) int64 { return s.Gram() + 9*int64(s.N)*int64(s.N+3) }

func (p *parameters) clone() *parameters {
	c := *p
	c.shift, c.scale, c.noise = slices.Clone(p.shift), slices.Clone(p.scale), slices.Clone(p.noise)
	return &c
}

func (p *parameters) gamma(i int) float64 {
	return [2]float64{p.outside, p.inside}[linear.Bit(p.support[i])]
}

func (p *parameters) active() (columns []int) {
	for m, beta := range p.scale {
		if beta != 0 {
			columns = append(columns, m)
		}
	}
	return columns
}

func (p *parameters) alignsLike(other *parameters) bool {
	active := p.active()
	return slices.Equal(active, other.active()) && !slices.ContainsFunc(active, func(m int) bool { return p.shift[m] != other.shift[m] })
}

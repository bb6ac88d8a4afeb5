// Package model is the physics of a RIS-assisted mmWave uplink: planar arrays,
// sparse channels, pilots, the angular estimation problem and its metrics.
//
// A base station with M antennas hears K users through a surface with N
// elements for Q pilot slots. In the angular domain user k gives
//
//	Ỹᵏ = A·H̃ᵏ + W̃
//
// with A of size Q×N and a sparse H̃ᵏ of size N×M. Indices start at 0.
package model

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"
	"gonum.org/v1/gonum/mat"
)

// Shape is a planar array. Element (i, k) has index i·Cols + k.
// The zero Shape stands for an array whose shape is not known.
type Shape struct{ Rows, Cols int }

// Size returns the number of elements.
func (s Shape) Size() int { return s.Rows * s.Cols }

// String returns the shape as "16x8".
func (s Shape) String() string { return fmt.Sprintf("%dx%d", s.Rows, s.Cols) }

// Direction is a pair of spatial frequencies in DFT bins, along the rows and
// the columns of an array. Whole numbers lie on the grid.
type Direction struct{ Row, Col float64 }

// bin returns the direction of the grid point with the given index.
func (s Shape) bin(index int) Direction {
	return Direction{float64(index / s.Cols), float64(index % s.Cols)}
}

// Nearest returns the index of the grid point nearest to d. The grid wraps.
func (s Shape) Nearest(d Direction) int {
	wrap := func(f float64, n int) int { return (int(math.Round(f))%n + n) % n }
	return wrap(d.Row, s.Rows)*s.Cols + wrap(d.Col, s.Cols)
}

// Shifted returns the index of the grid point at index, moved by the grid point at
// by. That is where the product of their two steering vectors points.
func (s Shape) Shifted(index, by int) int {
	return (index/s.Cols+by/s.Cols)%s.Rows*s.Cols + (index+by)%s.Cols
}

// steer returns the unit steering vector e^(−j2π(i·f₁/n₁ + k·f₂/n₂))/√n.
func (s Shape) steer(d Direction) []complex128 {
	v := make([]complex128, 0, s.Size())
	for i := range s.Rows {
		for k := range s.Cols {
			turns := float64(i)*d.Row/float64(s.Rows) + float64(k)*d.Col/float64(s.Cols)
			v = append(v, cmplx.Rect(1/math.Sqrt(float64(s.Size())), -2*math.Pi*(turns-math.Floor(turns))))
		}
	}
	return v
}

// transformRows replaces x by x·U, where U is the array's unitary 2-D DFT.
// U is symmetric, so each row v becomes Uᵀv.
func (s Shape) transformRows(x *mat.CDense) {
	across, down := fourier.NewCmplxFFT(s.Cols), fourier.NewCmplxFFT(s.Rows)
	line := make([]complex128, s.Rows)
	scale := complex(1/math.Sqrt(float64(s.Size())), 0)
	rows, _ := x.Dims()
	for r := range rows {
		v := rowOf(x, r)
		for i := range s.Rows {
			part := v[i*s.Cols : (i+1)*s.Cols]
			across.Coefficients(part, part)
		}
		for k := range s.Cols {
			for i := range line {
				line[i] = v[i*s.Cols+k]
			}
			for i, c := range down.Coefficients(line, line) {
				v[i*s.Cols+k] = c * scale
			}
		}
	}
}

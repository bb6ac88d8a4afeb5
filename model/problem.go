package model

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
)

// Problem is all that an estimator may see: Y[k] = A·H̃ᵏ + noise.
// Each column of each Y[k] is a block, and all blocks share A.
type Problem struct {
	A      *mat.CDense   // Θ̃, Q×N
	Y      []*mat.CDense // Ỹᵏ, Q×M
	Sigma2 float64       // the noise variance σ²; 0 if not known
	RIS    Shape         // zero if not known
	BS     Shape         // zero if not known, as Observe leaves it
}

// Dims are the sizes of a problem.
type Dims struct {
	K int // users
	N int // surface elements: the rows of H̃
	M int // base station antennas: the columns of H̃
	Q int // pilots
}

// Dims returns the problem's sizes.
func (p *Problem) Dims() Dims {
	q, n := p.A.Dims()
	_, m := p.Y[0].Dims()
	return Dims{K: len(p.Y), N: n, M: m, Q: q}
}

// Residual returns Y − A·h for each user.
func (p *Problem) Residual(h []*mat.CDense) []*mat.CDense {
	all := make([]*mat.CDense, len(h))
	for k := range all {
		all[k] = clone(p.Y[k])
		cblas128.Gemm(blas.NoTrans, blas.NoTrans, -1, p.A.RawCMatrix(), h[k].RawCMatrix(), 1, all[k].RawCMatrix())
	}
	return all
}

// Observe sounds the angular channels h with random ±1/√N pilots in noise of
// variance sigma2. For one seed, more pilots extend the earlier ones and their
// noise, and another sigma2 only rescales the noise.
func Observe(h []*mat.CDense, ris Shape, pilots int, sigma2 float64, seed uint64) *Problem {
	return BinaryPatterns.Observe(h, ris, pilots, sigma2, seed)
}

// Observe is the function Observe with these patterns as pilots. The noise does not depend on them.
func (patterns Patterns) Observe(h []*mat.CDense, ris Shape, pilots int, sigma2 float64, seed uint64) *Problem {
	p := &Problem{A: AngularPilots(patterns.draw(stream(seed, forPilots, 0), ris, pilots), ris), Sigma2: sigma2, RIS: ris}
	sigma := complex(math.Sqrt(sigma2), 0)
	for k := range h {
		// White noise is white in any unitary basis, so it is drawn in this one.
		y, noise := product(p.A, h[k]), stream(seed, forNoise, k)
		data := y.RawCMatrix().Data
		for i := range data {
			data[i] += sigma * gaussian(noise)
		}
		p.Y = append(p.Y, y)
	}
	return p
}

// AngularPilots returns A = (U_Nᵀ·Θ)ᴴ (Q×N) for surface settings Θ (N×Q).
func AngularPilots(theta *mat.CDense, ris Shape) *mat.CDense {
	a := clone(theta.T())
	ris.transformRows(a)
	a.Conj(a)
	return a
}

// AngularMeasurements returns Ỹ = Yᴴ·U_M (Q×M) for antenna signals Y (M×Q).
func AngularMeasurements(y *mat.CDense, bs Shape) *mat.CDense {
	x := clone(y.H())
	bs.transformRows(x)
	return x
}

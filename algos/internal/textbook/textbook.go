// Package textbook has the dense formulas against which the tests check the estimators.
package textbook

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// Block is one block's exact posterior from the textbook formulas. It
// shares no code with the estimators: a complex matrix X is the real matrix
// [Re −Im; Im Re], and gonum inverts it.
type Block struct {
	Mean           []complex128
	Tau, Statistic []float64
	Evidence       float64
	Precision      *mat.Dense // Λ
	Covariance     *mat.Dense // Λ⁻¹
}

// Embed returns the real matrix that stands for a complex one.
func Embed(x mat.CMatrix) *mat.Dense {
	rows, cols := x.Dims()
	e := mat.NewDense(2*rows, 2*cols, nil)
	for i := range rows {
		for j := range cols {
			z := x.At(i, j)
			e.Set(i, j, real(z))
			e.Set(i+rows, j+cols, real(z))
			e.Set(i, j+cols, -imag(z))
			e.Set(i+rows, j, imag(z))
		}
	}
	return e
}

// Stack returns the real parts of n values, and under them the imaginary parts.
func Stack(n int, at func(int) complex128) *mat.VecDense {
	v := mat.NewVecDense(2*n, nil)
	for i := range n {
		v.SetVec(i, real(at(i)))
		v.SetVec(i+n, imag(at(i)))
	}
	return v
}

// LogDet returns ln det of the complex matrix that x stands for.
func LogDet(x *mat.Dense) float64 {
	logDet, _ := mat.LogDet(x)
	return logDet / 2
}

// Solve returns the posterior of column m of user k.
func Solve(p *model.Problem, k, m int, gamma []float64, sigma2 float64) Block {
	d, a := p.Dims(), Embed(p.A)
	y := Stack(d.Q, func(q int) complex128 { return p.Y[k].At(q, m) })
	var c, cInverse, s mat.Dense
	c.Product(a, mat.NewDiagDense(2*d.N, append(gamma[:d.N:d.N], gamma...)), a.T())
	for i := range 2 * d.Q {
		c.Set(i, i, c.At(i, i)+sigma2)
	}
	_ = cInverse.Inverse(&c) // a poor condition number shows in the comparison
	s.Product(a.T(), &cInverse, a)
	var r mat.Dense
	r.Product(a.T(), &cInverse, y)
	out := Block{
		Evidence:  -float64(d.Q)*math.Log(math.Pi) - LogDet(&c) - mat.Inner(y, &cInverse, y),
		Precision: new(mat.Dense), Covariance: new(mat.Dense),
	}
	out.Precision.Mul(a.T(), a)
	out.Precision.Scale(1/sigma2, out.Precision)
	for i := range 2 * d.N {
		out.Precision.Set(i, i, out.Precision.At(i, i)+1/gamma[i%d.N])
	}
	_ = out.Covariance.Inverse(out.Precision)
	for n, g := range gamma {
		rn, sn, tau := complex(r.At(n, 0), r.At(n+d.N, 0)), s.At(n, n), out.Covariance.At(n, n)
		out.Mean, out.Tau = append(out.Mean, complex(g, 0)*rn), append(out.Tau, tau)
		out.Statistic = append(out.Statistic, math.Pow(cmplx.Abs(rn), 2)/(sn*tau/g))
	}
	return out
}

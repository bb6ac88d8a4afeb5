package algos

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// denseBlock is one block's exact posterior from the textbook formulas. It
// shares no code with the estimators: a complex matrix X is the real matrix
// [Re −Im; Im Re], and gonum inverts it.
type denseBlock struct {
	mean           []complex128
	tau, statistic []float64
	evidence       float64
	precision      *mat.Dense // Λ
	covariance     *mat.Dense // Λ⁻¹
}

func embed(x mat.CMatrix) *mat.Dense {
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

func stack(n int, at func(int) complex128) *mat.VecDense {
	v := mat.NewVecDense(2*n, nil)
	for i := range n {
		v.SetVec(i, real(at(i)))
		v.SetVec(i+n, imag(at(i)))
	}
	return v
}

func complexLogDet(x *mat.Dense) float64 {
	logDet, _ := mat.LogDet(x)
	return logDet / 2
}

func solveDense(p *model.Problem, k, m int, gamma []float64, sigma2 float64) denseBlock {
	d, a := p.Dims(), embed(p.A)
	y := stack(d.Q, func(q int) complex128 { return p.Y[k].At(q, m) })
	var c, cInverse, s mat.Dense
	c.Product(a, mat.NewDiagDense(2*d.N, append(gamma[:d.N:d.N], gamma...)), a.T())
	for i := range 2 * d.Q {
		c.Set(i, i, c.At(i, i)+sigma2)
	}
	_ = cInverse.Inverse(&c) // a poor condition number shows in the comparison
	s.Product(a.T(), &cInverse, a)
	var r mat.Dense
	r.Product(a.T(), &cInverse, y)
	out := denseBlock{
		evidence:  -float64(d.Q)*math.Log(math.Pi) - complexLogDet(&c) - mat.Inner(y, &cInverse, y),
		precision: new(mat.Dense), covariance: new(mat.Dense),
	}
	out.precision.Mul(a.T(), a)
	out.precision.Scale(1/sigma2, out.precision)
	for i := range 2 * d.N {
		out.precision.Set(i, i, out.precision.At(i, i)+1/gamma[i%d.N])
	}
	_ = out.covariance.Inverse(out.precision)
	for n, g := range gamma {
		rn, sn, tau := complex(r.At(n, 0), r.At(n+d.N, 0)), s.At(n, n), out.covariance.At(n, n)
		out.mean, out.tau = append(out.mean, complex(g, 0)*rn), append(out.tau, tau)
		out.statistic = append(out.statistic, math.Pow(cmplx.Abs(rn), 2)/(sn*tau/g))
	}
	return out
}

func solveDenseUnder(p *model.Problem, sys *system, under *prior, b int) denseBlock {
	return solveDense(p, b%sys.K, b/sys.K, under.gammas(sys, b, make([]float64, sys.N)), under.sigma2)
}

// denseKL returns KL(q ‖ exact posterior under target) and the target's log
// evidence, from tr(ΛΣ) + (μ − m)ᴴΛ(μ − m) − N − ln det ΛΣ.
func denseKL(p *model.Problem, s *State, target *prior) (kl, evidence float64) {
	sys := s.sys
	for b := range sys.blocks() {
		want := solveDenseUnder(p, sys, target, b)
		covariance := mat.NewDense(2*sys.N, 2*sys.N, nil)
		for i := range 2 * sys.N {
			covariance.Set(i, i, s.q.variance(sys, b, i%sys.N))
		}
		if s.q.family == exact {
			covariance = solveDenseUnder(p, sys, s.q.under, b).covariance
		}
		var ratio mat.Dense
		ratio.Mul(want.precision, covariance)
		miss := stack(sys.N, func(n int) complex128 { return s.q.mean.At(b, n) - want.mean[n] })
		kl += mat.Trace(&ratio)/2 + mat.Inner(miss, want.precision, miss) - float64(sys.N) - complexLogDet(want.precision) - complexLogDet(covariance)
		evidence += want.evidence
	}
	return kl, evidence
}

func TestLSIsThePseudoinverse(t *testing.T) {
	for _, pilots := range []int{1, 9, 16, 40} {
		in := simulate(t, classroom, pilots, 15, 1)
		s, y := mustRun(t, "ls", in, nil), stack(pilots, func(q int) complex128 { return in.Problem.Y[1].At(q, 2) })
		var svd mat.SVD
		var want mat.VecDense
		svd.Factorize(embed(in.Problem.A), mat.SVDThin)
		svd.SolveVecTo(&want, y, svd.Rank(1e-6))
		if got := stack(16, func(n int) complex128 { return s.Mean(1, n, 2) }); !mat.EqualApprox(got, &want, 1e-8) {
			t.Errorf("%d pilots: %v, want %v", pilots, got.RawVector().Data, want.RawVector().Data)
		}
	}
}

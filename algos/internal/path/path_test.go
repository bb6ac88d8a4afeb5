package path

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// The references here are dense, real and made with gonum. A complex matrix X stands as [Re X, −Im X; Im X, Re X].

func dense(rows, cols int, at func(i, j int) complex128) *mat.Dense {
	x := mat.NewDense(2*rows, 2*cols, nil)
	for i := range rows {
		for j := range cols {
			z := at(i, j)
			x.Set(i, j, real(z))
			x.Set(rows+i, cols+j, real(z))
			x.Set(rows+i, j, imag(z))
			x.Set(i, cols+j, -imag(z))
		}
	}
	return x
}

func entry(x *mat.Dense, i, j int) complex128 {
	return complex(x.At(i, j), x.At(x.RawMatrix().Rows/2+i, j))
}

func product(factors ...mat.Matrix) *mat.Dense {
	var p mat.Dense
	p.Product(factors...)
	return &p
}

func inverted(t *testing.T, x *mat.Dense) *mat.Dense {
	var inverse mat.Dense
	if err := inverse.Inverse(x); err != nil {
		t.Fatal(err)
	}
	return &inverse
}

func random(r *rand.Rand, rows, cols int) cmat.Matrix {
	x := cmat.New(rows, cols)
	for i := range rows * cols {
		x.Set(i/cols, i%cols, complex(r.NormFloat64(), r.NormFloat64()))
	}
	return x
}

// response is entry (n, m) of a path, written out.
func response(e ends, d direction, n, m int) complex128 {
	centred := func(i, size int) float64 { return float64(i) - float64(size-1)/2 }
	s, f := e.surface, e.far
	return cmplx.Rect(1, d[0]*centred(n/s.Cols, s.Rows)+d[1]*centred(n%s.Cols, s.Cols)+d[2]*centred(m/f.Cols, f.Rows)+d[3]*centred(m%f.Cols, f.Cols))
}

func endsOf(n1, n2, m1, m2 int) ends {
	return ends{newArray(model.Shape{Rows: n1, Cols: n2}, 0), newArray(model.Shape{Rows: m1, Cols: m2}, 2)}
}

func check(t *testing.T, what string, got, want complex128, tolerance float64) {
	t.Helper()
	if !(cmplx.Abs(got-want) <= tolerance*(1+cmplx.Abs(want))) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func checkReal(t *testing.T, what string, got, want float64) {
	t.Helper()
	check(t, what, complex(got, 0), complex(want, 0), 1e-8)
}

var twoPaths = []direction{{0.3, 1.1, -0.7, 2}, {0.9, 1.4, -0.2, 2.5}}

// The unknowns u = (α, D) have a diagonal prior, and the link is X = B·u.
func TestALinksPosteriorEqualsDense(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, e := range []ends{endsOf(3, 2, 2, 2), endsOf(1, 5, 1, 1), endsOf(2, 2, 3, 1)} {
		for _, scatter := range []float64{0, 0.3} {
			const gamma = 0.8
			n, m := e.surface.Size(), e.far.Size()
			w, c, spread := gram(random(r, n-1, n)), random(r, n, m), cmat.New(n, n)
			q := e.likelihood(borrow(), w, c, scatter, gamma).solve(twoPaths).posterior(spread)

			variances := []float64{gamma, gamma}
			if scatter > 0 {
				variances = append(variances, slices.Repeat([]float64{scatter}, n*m)...)
			}
			size := len(variances)
			basis := dense(n*m, size, func(i, j int) complex128 {
				if j < 2 {
					return response(e, twoPaths[j], i%n, i/n)
				}
				return complex(float64(linear.Bit(i == j-2)), 0)
			})
			weight := dense(n*m, n*m, func(i, j int) complex128 { return complex(float64(linear.Bit(i/n == j/n)), 0) * w.At(i%n, j%n) })
			precision := product(basis.T(), weight, basis)
			for i := range 2 * size {
				precision.Set(i, i, precision.At(i, i)+1/variances[i%size])
			}
			covariance := inverted(t, precision)
			u := product(covariance, basis.T(), dense(n*m, 1, func(i, _ int) complex128 { return c.At(i%n, i/n) }))
			mean, full := product(basis, u), product(basis, covariance, basis.T())
			for i := range n * m {
				check(t, "mean", q.mean.At(i%n, i/n), entry(mean, i, 0), 1e-8)
			}
			for i := range n * n {
				var want complex128
				for column := range m {
					want += entry(full, column*n+i/n, column*n+i%n)
				}
				check(t, "covariance", spread.At(i/n, i%n), want, 1e-8)
			}
			var prior float64
			for i, v := range variances {
				prior -= math.Log(math.Pi*v) + (model.Power(entry(u, i, 0))+covariance.At(i, i))/v
			}
			logDet, _ := mat.LogDet(covariance)
			checkReal(t, "E ln p", q.logPrior, prior)
			checkReal(t, "KL", q.kl, -prior-float64(size)*(1+math.Log(math.Pi))-logDet/2)
		}
	}
}

func TestTheNormalEquationsEqualFiniteDifferences(t *testing.T) {
	r, e := rand.New(rand.NewPCG(2, 2)), endsOf(3, 4, 2, 3)
	n, m := 12, 6
	w, residual, gains := gram(random(r, n, n)), random(r, n, m), []complex128{1 + 2i, -0.5i}
	derivative := func(i int) cmat.Matrix {
		const h = 1e-6
		x := cmat.New(n, m)
		for _, step := range []float64{h, -h} {
			gain, d := gains[i/6], twoPaths[i/6]
			if part := i % 6; part < 2 {
				gain += complex(step, 0) * []complex128{1, 1i}[part]
			} else {
				d[part-2] += step
			}
			for j := range n * m {
				x.Set(j/m, j%m, x.At(j/m, j%m)+gain*response(e, d, j/m, j%m)/complex(2*step, 0))
			}
		}
		return x
	}
	a, system := e.surface.withSlopes(e.surface.steer(twoPaths), cmat.New), cmat.New(12, 13)
	normalEquations(system, e.unknownsOf(gains), a, e.far.withSlopes(e.far.steer(twoPaths), cmat.New), mulH(a, mul(w, a)), residual)
	for i := range 12 {
		check(t, "gradient", system.At(i, 12), complex(inner(derivative(i), residual), 0), 1e-5)
		for j := i; j < 12; j++ {
			check(t, "curvature", system.At(i, j), complex(inner(derivative(i), mul(w, derivative(j))), 0), 1e-5)
		}
	}
}

// The reference keeps the gains as unknowns beside the angles, in the equations that the test above checks.
func TestTheStepAndTheWorthEqualThoseOfTheWholeSystem(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	paths := append([]direction{{-2, 0.4, 1, -1}}, twoPaths...)
	for _, e := range []ends{endsOf(3, 4, 2, 3), endsOf(1, 12, 1, 1), endsOf(4, 3, 3, 1), endsOf(1, 1, 2, 3), endsOf(1, 1, 1, 1)} {
		const gamma, damping = 0.8, 0.3
		n, m, each := e.surface.Size(), e.far.Size(), e.unknowns()
		f, w := e.likelihood(borrow(), gram(random(r, n, n)), random(r, n, m), 0.1, gamma).solve(paths), borrow()
		all, a := e.unknownsOf(f.gains), e.surface.withSlopes(f.a, cmat.New)
		size := len(all)
		system := cmat.New(size, size+1)
		normalEquations(system, all, a, e.far.withSlopes(f.b, cmat.New), mulH(a, mul(f.tw, a)), f.residual(w))
		curvature, gradient := mat.NewDense(size, size, nil), mat.NewDense(size, 1, nil)
		for i := range size * size {
			curvature.Set(i/size, i%size, real(system.At(min(i/size, i%size), max(i/size, i%size))))
		}
		damped := mat.DenseCopyOf(curvature)
		for i, u := range all {
			prior, factor := 1/gamma, 1.0
			if u.axis >= 0 {
				prior, factor = 10/(u.bin*u.bin), 1+damping
				gradient.Set(i, 0, real(system.At(i, size)))
			}
			curvature.Set(i, i, curvature.At(i, i)+prior)
			damped.Set(i, i, factor*curvature.At(i, i))
		}
		change, covariance, reduced := product(inverted(t, damped), gradient), inverted(t, curvature), f.linearise(w)
		moved, rise := reduced.step(damping)
		checkReal(t, "rise", rise, product(gradient.T(), change).At(0, 0))
		for i, u := range all {
			if u.axis >= 0 {
				checkReal(t, "step", moved[i/each][u.axis]-paths[i/each][u.axis], change.At(i, 0))
			}
		}
		for l, got := range reduced.worth() {
			own, gain := mat.DenseCopyOf(covariance.Slice(l*each, (l+1)*each, l*each, (l+1)*each)), mat.NewDense(each, 1, nil)
			gain.Set(0, 0, real(f.gains[l]))
			gain.Set(1, 0, imag(f.gains[l]))
			checkReal(t, "worth", got, product(gain.T(), inverted(t, own), gain).At(0, 0))
		}
	}
}

// The second shape is long enough to take the FFT.
func TestScoresEqualDirectSums(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for _, e := range []ends{endsOf(3, 2, 2, 5), endsOf(1, 70, 1, 1)} {
		n, m := e.surface.Size(), e.far.Size()
		w, c := gram(random(r, n, n)), random(r, n, m)
		s := e.likelihood(borrow(), w, c, 0, 1e20).solve(nil).scores(c)
		for index, got := range s.values {
			var d direction
			for axis, rest := 3, index; axis >= 0; axis, rest = axis-1, rest/s.size[axis] {
				d[axis] = 2 * math.Pi * float64(rest%s.size[axis]) / float64(s.size[axis])
			}
			path, match := cmat.New(n, m), complex128(0)
			for j := range n * m {
				path.Set(j/m, j%m, response(e, d, j/m, j%m))
				match += cmplx.Conj(path.At(j/m, j%m)) * c.At(j/m, j%m)
			}
			check(t, "score", complex(float64(got), 0), complex(model.Power(match)/inner(path, mul(w, path)), 0), 1e-6)
		}
	}
}

func TestTwoPathsThatStandForOneAreMerged(t *testing.T) {
	e, truth := endsOf(6, 4, 1, 1), direction{1, 2}
	w, c := cmat.New(24, 24), scaled(1e4, e.surface.steer([]direction{truth}))
	addToDiagonal(w, 1e4)
	f := e.likelihood(borrow(), w, c, 0, 1).solve([]direction{{0.95, 2}, {1.05, 2}})
	for range 5 {
		f = f.refineAndPrune(5, 0)
	}
	if len(f.paths) != 1 || e.overlap(f.paths[0], truth) < 1-1e-6 {
		t.Errorf("paths %v, want only %v", f.paths, truth)
	}
}

func simulate(t *testing.T, g model.Geometry) *model.Problem {
	c, err := g.Draw(1)
	if err != nil {
		t.Fatal(err)
	}
	p := model.Observe(c.H, g.RIS, 10, 0.01, 1)
	p.BS = g.BS
	return p
}

var small = model.Geometry{
	BS: model.Shape{Rows: 2, Cols: 2}, RIS: model.Shape{Rows: 4, Cols: 3}, Users: 2, Paths: model.PathCounts{BS: 2, User: 2, Common: 1}, OffGrid: true,
}

// E‖Z − Φ·diag(x)·F‖² is the residual of the means, plus the power that the links' covariances add to the measurements.
func TestTheELBOsFitEqualsASumOverTheMeasurements(t *testing.T) {
	g := small
	g.Scatter = 0.3
	in := simulate(t, g)
	p, err := newProblem(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	s := p.begin(0)
	for i := range 8 * len(phases) {
		if s, err = s.step(t.Context(), phases[i%len(phases)].Name); err != nil {
			t.Fatal(err)
		}
	}
	// A user's covariance is not kept, so the users are fitted here.
	lambda, moments, before := s.bsMoment.Conj(), make([]cmat.Matrix, p.K), s.users
	hadamard(lambda, 1/s.sigma2, lambda, s.gram)
	s.users = slices.Clone(before)
	for k, old := range before {
		moments[k] = cmat.New(p.N, p.N)
		s.users[k] = s.user.likelihood(borrow(), lambda, mul(lambda, old.mean), 0.1, 1).solve(old.paths).posterior(moments[k])
	}
	s.sumOverUsers(before, []cmat.Matrix{moments[0].Clone(), moments[1].Clone()})

	mean, estimate := cmat.New(p.K*p.M, p.N), make([]*mat.CDense, p.K)
	if err := s.writeChannel(t.Context(), mean); err != nil {
		t.Fatal(err)
	}
	for k := range estimate {
		estimate[k] = mat.NewCDense(p.N, p.M, nil)
		for i := range p.N * p.M {
			estimate[k].Set(i/p.M, i%p.M, mean.At(i%p.M*p.K+k, i/p.M))
		}
	}
	misfit := model.MeanPower(in.Residual(estimate)...) * p.measurements()
	for q := range p.Q {
		phi := make([]complex128, p.N) // row q of A·U_Nᵀ
		for i := range p.N * p.N {
			n, j := i/p.N, i%p.N
			phi[n] += in.A.At(q, j) * cmplx.Rect(p.dataUnit/p.pilotUnit/math.Sqrt(12), -2*math.Pi*(float64(n/3*(j/3))/4+float64(n%3*(j%3))/3))
		}
		for k, user := range s.users {
			for i := range p.N * p.N {
				n, j := i/p.N, i%p.N
				x, f := user.mean.At(n, 0)*cmplx.Conj(user.mean.At(j, 0)), s.bs.mean.Row(j).Dot(s.bs.mean.Row(n))
				misfit += real(phi[n] * cmplx.Conj(phi[j]) * ((x+moments[k].At(n, j))*s.bsMoment.At(n, j) - x*f))
			}
		}
	}
	sigma2 := s.sigma2 * p.dataUnit * p.dataUnit
	checkReal(t, "fit", s.bound().Fit, -p.measurements()*math.Log(math.Pi*sigma2)-misfit/sigma2)
}

func TestACancelledStepReturnsTheContextsError(t *testing.T) {
	in := simulate(t, small)
	it, err := PathSBL.Start(t.Context(), method.Input{Problem: in})
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := it.Step(ctx, &method.Step{Iteration: 1, Phase: usersPhase.Name}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

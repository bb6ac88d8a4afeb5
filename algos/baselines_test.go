package algos

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/textbook"
	"rislab/model"
)

func column(x *mat.CDense, j int) []complex128 {
	rows, _ := x.Dims()
	values := make([]complex128, rows)
	for i := range values {
		values[i] = x.At(i, j)
	}
	return values
}

// gradient returns Aₙᴴ(y − Aμ).
func gradient(a *mat.CDense, y, mean []complex128, n int) (sum complex128) {
	for q, miss := range y {
		for j, x := range mean {
			miss -= a.At(q, j) * x
		}
		sum += cmplx.Conj(a.At(q, n)) * miss
	}
	return sum
}

func energy(x []complex128) float64 { return real(cmplxs.Dot(x, x)) }

// fitOn returns the least squares fit of y on the given rows, by gonum's QR.
func fitOn(t *testing.T, a *mat.CDense, y []complex128, rows []int) []complex128 {
	_, size := a.Dims()
	atoms, mean := mat.NewCDense(len(y), len(rows), nil), make([]complex128, size)
	for i := range len(y) * len(rows) {
		atoms.Set(i/len(rows), i%len(rows), a.At(i/len(rows), rows[i%len(rows)]))
	}
	var x mat.VecDense
	if err := x.SolveVec(textbook.Embed(atoms), textbook.Stack(len(y), func(q int) complex128 { return y[q] })); err != nil {
		t.Fatal(err)
	}
	for i, n := range rows {
		mean[n] = complex(x.AtVec(i), x.AtVec(i+len(rows)))
	}
	return mean
}

func wantBlock(t *testing.T, s *State, k, m int, want []complex128) {
	t.Helper()
	if got := column(s.Estimate()[k], m); !(cmplxs.Distance(got, want, 2) <= 1e-8*cmplxs.Norm(want, 2)) {
		t.Fatalf("iteration %d, user %d, column %d:\n%.4g, want\n%.4g", s.Iteration, k, m, got, want)
	}
}

func TestOMPEqualsTheTextbook(t *testing.T) {
	in := simulate(t, classroom, 12, -8, 3) // so noisy that the users keep different columns
	s, a, kept := mustRun(t, "omp", in, nil), in.Problem.A, map[int]bool{}
	for k, data := range in.Problem.Y {
		energies, order := make([]float64, 16), make([]int, 16)
		for m := range energies {
			energies[m] = -energy(column(data, m))
		}
		floats.Argsort(energies, order)
		for rank, m := range order {
			y, mean, scores := column(data, m), make([]complex128, 16), make([]float64, 16)
			for rows := []int{}; rank < in.Paths.BS && len(rows) < in.Paths.User; {
				for n := range scores {
					scores[n] = model.Power(gradient(a, y, mean, n)) / energy(column(a, n))
				}
				rows = append(rows, floats.MaxIdx(scores))
				mean, kept[m] = fitOn(t, a, y, rows), true
			}
			wantBlock(t, s, k, m, mean)
		}
	}
	if len(kept) == in.Paths.BS {
		t.Error("all users kept the same columns, so that was not tested")
	}
}

func TestTSOMPFindsTheTrueSupportWhereOMPDoesNot(t *testing.T) {
	in := simulate(t, geometry(4, 4, 16, 6, 6, 8, 8, 2), 28, 30, 1)
	s, truth := mustRun(t, "ts-omp", in, nil), model.TrueSupport(in.Truth)
	if !slices.Equal(s.Support(), truth) || slices.Equal(mustRun(t, "omp", in, nil).Support(), truth) {
		t.Fatal("TS-OMP should find the true support, and OMP should not")
	}
	for b := range 6 * 16 {
		var rows []int
		for n := range 96 {
			if truth[s.Dims().Index(b%6, n, b/6)] {
				rows = append(rows, n)
			}
		}
		if rows != nil {
			wantBlock(t, s, b%6, b/6, fitOn(t, in.Problem.A, column(in.Problem.Y[b%6], b/6), rows))
		}
	}
}

func TestFMFSBLEqualsItsEquations(t *testing.T) {
	in := simulate(t, classroom, 12, 15, 2)
	in.Rules.MaxIterations = 6
	const k, m = 1, 5
	a, y, sigma2 := in.Problem.A, column(in.Problem.Y[k], m), in.Problem.Sigma2
	var svd mat.SVD
	svd.Factorize(textbook.Embed(a), mat.SVDNone)
	lambda, mean, gammas := math.Pow(svd.Values(nil)[0], 2), make([]complex128, 16), []float64(nil)
	mustRun(t, "fmf-sbl", in, func(s *State) {
		if s.Phase != EStep {
			return
		}
		if gammas == nil {
			gammas = slices.Repeat([]float64{s.Entry(k, 0, m).PriorVariance}, 16)
		}
		old := slices.Clone(mean)
		for n, gamma := range gammas {
			mean[n] = (complex(lambda, 0)*old[n] + gradient(a, y, old, n)) / complex(lambda+sigma2/gamma, 0)
			gammas[n] = model.Power(mean[n]) + 1/(energy(column(a, n))/sigma2+1/gamma)
		}
		wantBlock(t, s, k, m, mean)
	})
}

// Each iteration is checked against dense posteriors, under variances that the test itself shares along the rows.
func TestCCPSBLEqualsDenseEM(t *testing.T) {
	in := simulate(t, classroom, 7, 25, 1)
	in.Rules.MaxIterations = 8
	const k = 2
	var gammas, powers [16][16]float64 // by column and row
	var support [16][16]bool
	var lowered bool
	mustRun(t, "ccp-sbl", in, func(s *State) {
		if s.Phase != EStep {
			return
		}
		for m := range 16 {
			if s.Iteration == 1 {
				gammas[m] = [16]float64(slices.Repeat([]float64{s.Entry(k, 0, m).PriorVariance}, 16))
			}
			want := textbook.Solve(in.Problem, k, m, gammas[m][:], in.Problem.Sigma2)
			wantBlock(t, s, k, m, want.Mean)
			for n, statistic := range want.Statistic {
				powers[m][n] = model.Power(want.Mean[n]) + want.Tau[n]
				support[m][n] = statistic >= math.Log(100) || support[m][n] && statistic >= 0.6*math.Log(100)
			}
		}
		for n := range 16 {
			sums, sizes := map[bool]float64{}, map[bool]float64{}
			for m := range 16 {
				sums[support[m][n]] += powers[m][n]
				sizes[support[m][n]]++
			}
			gamma := func(in bool) float64 { return (sums[in] + 1e-8*s.estimate.Sys.Unit()) / (sizes[in] + 1) }
			for m := range 16 {
				gammas[m][n] = gamma(support[m][n])
			}
			lowered = lowered || sizes[true] > 0 && gamma(true) < gamma(false)
		}
	})
	if !lowered {
		t.Error("no row's support had the lower variance, so that was not tested")
	}
}

func TestSAVEsSweepsAreGaussSeidel(t *testing.T) {
	// The sizes take each route: with AᴴA nowhere, in the sweeps alone, and everywhere. Neither N nor the blocks fill their panels and batches.
	for _, pilots := range []int{6, 8, 15} {
		in := simulate(t, geometry(3, 3, 7, 3, 3, 3, 4, 2), pilots, 15, 1)
		in.Rules.SAVESweeps, in.Rules.MaxIterations = 3, 3
		a, means := in.Problem.A, [27][21]complex128{}
		mustRun(t, "save", in, func(s *State) {
			for b := 0; b < len(means) && s.Phase == EStep; b++ {
				k, m, mean := b%3, b/3, means[b][:]
				for i := range 3 * len(mean) {
					n := i % len(mean)
					mean[n] = 0
					mean[n] = gradient(a, column(in.Problem.Y[k], m), mean, n) / complex(energy(column(a, n))+in.Problem.Sigma2/s.Entry(k, n, m).PriorVariance, 0)
				}
				wantBlock(t, s, k, m, mean)
			}
		})
	}
}

func TestSAVESweepsUntilSolvedOnlyUnderTheConjugateRule(t *testing.T) {
	in := simulate(t, medium, 30, 20, 1)
	in.Rules.MaxIterations = 4
	mustRun(t, "save", in, func(s *State) {
		for b := 0; b < s.estimate.Sys.Blocks() && s.Phase == EStep; b++ {
			want := solveDenseUnder(in.Problem, s.estimate.Sys, s.gaussian().Prior, b)
			miss := textbook.Stack(48, func(n int) complex128 { return s.estimate.Q.Mean.At(b, n) - want.Mean[n] })
			if nats := mat.Inner(miss, want.Precision, miss); !(nats <= 1) {
				t.Fatalf("iteration %d leaves %g nats in block %d", s.Iteration, nats, b)
			}
		}
	})
	in.Rules = Paper()
	one := mustRun(t, "save", in, nil)
	in.Rules.SAVESweeps = 5
	if model.NMSE(mustRun(t, "save", in, nil).Estimate(), one.Estimate()) != 0 {
		t.Error("the number of sweeps changed a run under the paper's rules")
	}
}

// On these draws the cavity statistic cycles although the mean is solved, as FM-SBL shows without its safeguards.
func TestSAVELeavesTheCyclesOfTheCavityStatistic(t *testing.T) {
	for _, seed := range []uint64{527, 531, 559} {
		in := simulate(t, classroom, 12, 15, seed)
		if fm, save := mustRun(t, "fm-sbl", withoutSafeguards(in), nil), mustRun(t, "save", in, nil); fm.Stop != IterationLimit || save.Stop != Converged {
			t.Errorf("seed %d: FM-SBL %s, SAVE %s", seed, fm.Stop, save.Stop)
		}
	}
}

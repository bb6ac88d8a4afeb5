package algos

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

func offGrid(g model.Geometry) model.Geometry {
	g.OffGrid = true
	return g
}

func errorDB(s *State, in Input) float64 { return model.DB(model.NMSE(s.Estimate(), in.Truth)) }

// cascades builds H̃ᵏ from paths, by the formula in the description of Links.
func cascades(g model.Geometry, bs []model.Path, users [][]model.Path) (all []*mat.CDense) {
	response := func(s model.Shape, d model.Direction, i int) complex128 {
		return cmplx.Rect(1, -2*math.Pi*(float64(i/s.Cols)*d.Row/float64(s.Rows)+float64(i%s.Cols)*d.Col/float64(s.Cols)))
	}
	for _, paths := range users {
		cascade := mat.NewCDense(g.BS.Size(), g.RIS.Size(), nil)
		for i := range g.BS.Size() * g.RIS.Size() {
			m, n := i/g.RIS.Size(), i%g.RIS.Size()
			var link, user complex128
			for _, p := range bs {
				link += p.Gain * response(g.BS, p.AtBS, m) * response(g.RIS, p.AtRIS, n)
			}
			for _, p := range paths {
				user += p.Gain * response(g.RIS, p.AtRIS, n)
			}
			cascade.Set(m, n, link*user)
		}
		all = append(all, model.Angular(cascade, g.BS, g.RIS))
	}
	return all
}

func TestThePathsFoundRebuildTheTrueChannel(t *testing.T) {
	for what, g := range map[string]model.Geometry{
		"planar arrays": geometry(4, 2, 8, 6, 3, 3, 4, 2), "linear arrays": geometry(8, 1, 1, 48, 3, 3, 4, 2),
		"one user": geometry(4, 2, 8, 6, 1, 3, 4, 0), "one antenna": geometry(1, 1, 8, 6, 3, 1, 3, 0),
	} {
		for _, known := range []bool{true, false} {
			in := simulate(t, offGrid(g), 36, 40, 1)
			// Pilots of another scale must show in the gains.
			cmplxs.ScaleReal(0.5, in.Problem.A.RawCMatrix().Data)
			for _, h := range in.Truth {
				cmplxs.ScaleReal(2, h.RawCMatrix().Data)
			}
			if !known {
				in.Problem.Sigma2 = 0
			}
			s := mustRun(t, "path-sbl", in, nil)
			var users [][]model.Path
			for _, user := range s.Links().Users {
				users = append(users, user.Paths)
			}
			found := s.Links().BS.Paths
			miss := model.DB(model.NMSE(cascades(g, found, users), in.Truth))
			if len(found) != g.Paths.BS || miss > errorDB(mustRun(t, "path-oracle", in, nil), in)+2 || math.Abs(model.DB(s.Sigma2()/1e-4)) > 2 || s.Stop != Converged || s.Note != "" {
				t.Errorf("%s, σ² known %t: %d paths, %.1f dB, σ² = %.2g, %s %q", what, known, len(found), miss, s.Sigma2(), s.Stop, s.Note)
			}
		}
	}
}

// The Jacobian is taken by finite differences, and its pseudo-inverse by the SVD.
func TestThePathOracleEqualsDense(t *testing.T) {
	g := offGrid(geometry(2, 2, 4, 3, 2, 2, 2, 1))
	in := simulate(t, g, 10, 10, 1)
	links := [][]model.Path{in.Channel.BSPaths, in.Channel.UserPaths[0], in.Channel.UserPaths[1]}
	flat := func(all []*mat.CDense) (values []float64) {
		for _, x := range all {
			for _, z := range x.RawCMatrix().Data {
				values = append(values, real(z), imag(z))
			}
		}
		return values
	}
	var changes, heard []float64
	unknowns := 0
	for i, link := range links {
		for l := range link {
			for part := range []int{6, 4, 4}[i] {
				moved := func(h float64) []*mat.CDense {
					all := slices.Clone(links)
					all[i] = slices.Clone(link)
					p := &all[i][l]
					if part < 2 {
						p.Gain += complex(h, 0) * []complex128{1, 1i}[part]
					} else {
						*[]*float64{&p.AtRIS.Row, &p.AtRIS.Col, &p.AtBS.Row, &p.AtBS.Col}[part-2] += h
					}
					return cascades(g, all[0], all[1:])
				}
				up, down := moved(1e-5), moved(-1e-5)
				low, lowResidual := flat(down), flat(in.Problem.Residual(down))
				for j, v := range flat(up) {
					changes = append(changes, v-low[j])
				}
				for j, v := range flat(in.Problem.Residual(up)) {
					heard = append(heard, lowResidual[j]-v)
				}
				unknowns++
			}
		}
	}
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(unknowns, len(heard)/unknowns, heard).T(), mat.SVDThin) || svd.Rank(1e-7) != unknowns-4 {
		t.Fatalf("the rank is %d, want four under %d", svd.Rank(1e-7), unknowns)
	}
	noise := flat(in.Problem.Residual(in.Truth))
	var steps, want mat.VecDense
	svd.SolveVecTo(&steps, mat.NewVecDense(len(noise), noise), unknowns-4)
	want.MulVec(mat.NewDense(unknowns, len(changes)/unknowns, changes).T(), &steps)
	truth := flat(in.Truth)
	for i, got := range flat(mustRun(t, "path-oracle", in, nil).Estimate()) {
		if math.Abs(got-truth[i]-want.AtVec(i)) > 1e-6 {
			t.Fatalf("number %d is off by %v, want %v", i, got-truth[i], want.AtVec(i))
		}
	}
}

func TestThePathOracleTakesPilotsThatMissAPath(t *testing.T) {
	for seed := range uint64(100) {
		if s := mustRun(t, "path-oracle", simulate(t, geometry(2, 1, 2, 2, 2, 1, 3, 0), 1, 10, seed), nil); s.Stop != Converged {
			t.Fatalf("seed %d: %s, %s", seed, s.Stop, s.Note)
		}
	}
}

func TestPathSBLsELBOIsInTheDatasUnits(t *testing.T) {
	in := simulate(t, offGrid(classroom), 12, 15, 1)
	before := mustBound(t, mustRun(t, "path-sbl", in, nil)).ELBO
	for _, y := range in.Problem.Y {
		cmplxs.ScaleReal(1e-6, y.RawCMatrix().Data)
	}
	in.Problem.Sigma2 *= 1e-12
	// A density of KQM complex numbers grows by the unit's square for each.
	if got, want := mustBound(t, mustRun(t, "path-sbl", in, nil)).ELBO, before+3*12*16*math.Log(1e12); !near(got, want, want) {
		t.Errorf("ELBO = %v, want %v", got, want)
	}
}

func TestRayleighLinksHaveNoPaths(t *testing.T) {
	g := classroom
	g.Scatter = 1
	for seed := range uint64(5) {
		in := simulate(t, g, 12, 15, seed)
		s := mustRun(t, "path-sbl", in, nil)
		if bs := s.Links().BS; len(bs.Paths) > 0 || bs.Scatter < 0.8 || errorDB(s, in) > errorDB(mustRun(t, "ls", in, nil), in)-3 {
			t.Errorf("seed %d: %+v, %.1f dB", seed, bs, errorDB(s, in))
		}
	}
}

func TestPathsThatShareABeamLeaveNoCopies(t *testing.T) {
	g := offGrid(geometry(4, 4, 8, 6, 3, 4, 4, 2))
	for seed := range uint64(5) {
		in := simulate(t, g, 24, 20, seed)
		bs := slices.Clone(in.Channel.BSPaths)
		bs[1].AtBS = model.Direction{Row: bs[0].AtBS.Row + 0.5, Col: bs[0].AtBS.Col}
		in.Truth = cascades(g, bs, in.Channel.UserPaths)
		in.Problem = model.Observe(in.Truth, g.RIS, 24, 0.01*model.MeanPower(in.Truth...), seed)
		in.Problem.BS = g.BS
		if s := mustRun(t, "path-sbl", in, nil); len(s.Links().BS.Paths) != 4 || errorDB(s, in) > -28 {
			t.Errorf("seed %d: %d paths, %.1f dB", seed, len(s.Links().BS.Paths), errorDB(s, in))
		}
	}
}

func TestAnotherStartRescuesAWrongOne(t *testing.T) {
	rescued := 0
	for seed := range uint64(20) {
		in, first := simulate(t, offGrid(classroom), 8, 15, seed), math.NaN()
		last := mustRun(t, "path-sbl", in, func(s *State) {
			if !strings.Contains(s.Note, "starts again") {
				return
			}
			if math.IsNaN(first) {
				first = errorDB(s, in)
			} else if first < -10 && errorDB(s, in) > -5 {
				t.Errorf("seed %d, iteration %d: a fresh start is reported", seed, s.Iteration)
			}
		})
		if first > -5 && errorDB(last, in) < -15 {
			rescued++
		}
	}
	if rescued == 0 {
		t.Error("no draw was rescued")
	}
}

// In both problems the first start often locks onto a wrong direction at the surface, or misses a beam.
func TestFewDrawsFailWithFewPilots(t *testing.T) {
	if !*long {
		t.Skip("it is slow, and runs with -long")
	}
	for what, c := range map[string]struct {
		g                   model.Geometry
		pilots, draws, most int
	}{
		"many beams": {geometry(6, 6, 8, 8, 3, 10, 16, 4), 12, 30, 5},
		"one user":   {geometry(4, 4, 4, 4, 1, 4, 4, 2), 10, 300, 30},
	} {
		failed := 0
		for seed := range uint64(c.draws) {
			if in := simulate(t, offGrid(c.g), c.pilots, 15, seed); errorDB(mustRun(t, "path-sbl", in, nil), in) > -10 {
				failed++
			}
		}
		if failed > c.most {
			t.Errorf("%s: %d of %d draws end above −10 dB, want at most %d", what, failed, c.draws, c.most)
		}
	}
}

func TestPathSBLHandsOverWhereThereIsNoProduct(t *testing.T) {
	g := classroom
	g.IndependentGains = true
	for seed := range uint64(5) {
		in := simulate(t, g, 12, 15, seed)
		s, plain := mustRun(t, "path-sbl", in, nil), mustRun(t, "sm-sbl", in, nil)
		if !strings.Contains(s.Note, "SM-SBL has taken over") || s.Links() != nil || !slices.Equal(s.Support(), plain.Support()) || errorDB(s, in) != errorDB(plain, in) {
			t.Errorf("seed %d: %q, %.2f dB against %.2f", seed, s.Note, errorDB(s, in), errorDB(plain, in))
		}
	}
}

func TestARunThatHasNotExplainedItsDataSaysSo(t *testing.T) {
	cutShort, understated := simulate(t, offGrid(classroom), 12, 30, 1), simulate(t, offGrid(classroom), 12, 30, 1)
	cutShort.Rules.MaxIterations = 2
	understated.Problem.Sigma2 /= 4
	for what, in := range map[string]Input{"cut short": cutShort, "σ² understated": understated} {
		if s := mustRun(t, "path-sbl", in, nil); !strings.Contains(s.Note, "have not explained the data") || s.Links() == nil {
			t.Errorf("%s: %q", what, s.Note)
		}
	}
}

// Users with as many paths as the surface has elements can't be told from scatter. Nor can a start
// whose users make up for a wrong direction at the base station, so the run must not pass in silence.
// The starts may also disagree, which has a note of its own.
func TestScatterOnTheUsersLinksAloneIsPointedOut(t *testing.T) {
	named := 0
	for seed := range uint64(5) {
		s := mustRun(t, "path-sbl", simulate(t, offGrid(geometry(4, 4, 8, 6, 3, 3, 48, 0)), 36, 10, seed), nil)
		if strings.Contains(s.Note, "only the users' links have scatter") && s.Stop == Converged {
			named++
		} else if !strings.Contains(s.Note, "the starts found different ones") {
			t.Errorf("seed %d: %s, %q", seed, s.Stop, s.Note)
		}
	}
	if named < 3 {
		t.Errorf("only %d of 5 notes name the users' scatter", named)
	}
}

// Each column's entries stray a little from the product, so both estimators come close and then give up.
func TestALimitJustAfterAFreshStartLosesNothing(t *testing.T) {
	independent := medium
	independent.IndependentGains = true
	in, stray := simulate(t, medium, 20, 30, 1), simulate(t, independent, 20, 30, 1)
	for k, h := range in.Truth {
		cmplxs.AddScaled(h.RawCMatrix().Data, 0.25, stray.Truth[k].RawCMatrix().Data)
	}
	in.Problem = model.Observe(in.Truth, medium.RIS, 20, in.Problem.Sigma2, 1)
	in.Problem.BS = medium.BS
	for name, limits := range map[string][]int{"shift-sbl": {10, 11, 13, 16}, "path-sbl": {17, 19, 20, 22}} {
		handedOver := false
		for _, in.Rules.MaxIterations = range limits {
			givenUp := math.NaN() // the error when the first start ended, which the note announces
			s := mustRun(t, name, in, func(s *State) {
				if s.Note != "" && math.IsNaN(givenUp) {
					givenUp = errorDB(s, in)
				}
			})
			if got := errorDB(s, in); got > givenUp+1 {
				t.Errorf("%s: %.1f dB after %d iterations, and %.1f earlier", name, got, in.Rules.MaxIterations, givenUp)
			}
			handedOver = handedOver || strings.Contains(s.Note, "SM-SBL had") || strings.Contains(s.Note, "beyond the limit")
		}
		if !handedOver {
			t.Errorf("%s never met the limit during a handover", name)
		}
	}
}

func TestThePathEstimatorsNameWhatTheyLack(t *testing.T) {
	in := simulate(t, classroom, 12, 15, 1)
	in.Problem.BS, in.Channel = model.Shape{}, nil
	for name, want := range map[string]string{"path-sbl": "--set bs=", "path-oracle": "generated channel"} {
		if _, err := New(t.Context(), name, in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

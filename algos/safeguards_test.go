package algos

import (
	"flag"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

var long = flag.Bool("long", false, "run the slow tests in full")

// draws returns the number of draws for this run of the tests.
func draws(usual, inFull uint64) uint64 {
	if *long {
		return inFull
	}
	return usual
}

func withoutSafeguards(in Input) Input {
	in.Rules.NoSafeguards = true
	return in
}

func TestFMSBLSettlesWithNoWorseAnError(t *testing.T) {
	count := draws(100, 1000)
	for _, snr := range []float64{15, 30} {
		var settled, settledBefore uint64
		var loss float64
		for seed := range count {
			in := simulate(t, classroom, 12, snr, 2000001+seed)
			now, before := mustRun(t, "fm-sbl", in, nil), mustRun(t, "fm-sbl", withoutSafeguards(in), nil)
			if now.Stop == Converged {
				settled++
			}
			if before.Stop == Converged {
				settledBefore++
			}
			loss += (errorDB(now, in) - errorDB(before, in)) / float64(count)
		}
		t.Logf("%g dB: %d of %d settle, and %d without safeguards; the error changes by %+.3f dB", snr, settled, count, settledBefore, loss)
		if 100*settled < 99*count || loss > 0.05 {
			t.Errorf("%g dB: too few settle, or the error is worse", snr)
		}
	}
}

// With 12 pilots for 1,024 elements, both algorithms need over 100 iterations. A run that cycled would never converge.
func TestFMSBLSettlesOnALargeSurfaceAsSoonAsSMSBLDoes(t *testing.T) {
	large := geometry(4, 4, 32, 32, 3, 4, 4, 2)
	count := draws(1, 20)
	for _, pilots := range []int{12, 64} {
		mean := map[string]float64{}
		for seed := range count {
			in := simulate(t, large, pilots, 15, 1+seed)
			if pilots == 12 {
				in.Rules.MaxIterations = 1000
			}
			for _, name := range []string{"sm-sbl", "fm-sbl"} {
				s := mustRun(t, name, in, nil)
				if s.Stop != Converged {
					t.Errorf("%s, %d pilots, seed %d: %s", name, pilots, 1+seed, s.Stop)
				}
				mean[name] += float64(s.Iteration) / float64(count)
			}
		}
		t.Logf("%d pilots: SM-SBL takes %.0f iterations on average, and FM-SBL %.0f", pilots, mean["sm-sbl"], mean["fm-sbl"])
		if mean["fm-sbl"] > 1.5*mean["sm-sbl"] {
			t.Errorf("%d pilots: FM-SBL takes over 1.5 times as many iterations", pilots)
		}
	}
}

func TestAHeldEntrySaysSoAndAChangeByHandReleasesIt(t *testing.T) {
	held := func(s *State) (count int) {
		for i := range len(s.Support()) {
			if equations := s.Equations(s.Dims().Entry(i)); strings.Contains(equations[1].Symbols, "is held") {
				count++
			}
		}
		return count
	}
	var tested *State
	mustRun(t, "fm-sbl", simulate(t, classroom, 12, 15, 2000014), func(s *State) {
		if s.Phase == SupportTest {
			tested = s
		}
	})
	if before, after := held(tested), held(succeed(tested.WithThreshold(3))); before == 0 || after != 0 {
		t.Errorf("%d entries are held, and %d after a new threshold", before, after)
	}
}

func TestATinyNoiseVarianceIsHarmless(t *testing.T) {
	for seed := range draws(1, 10) {
		for _, pilots := range []int{12, 24} {
			in := simulate(t, classroom, pilots, 400, 2+seed)
			for _, a := range Algorithms() {
				for _, in.Problem.Sigma2 = range []float64{2.2e-16, 1e-300} {
					s := mustRun(t, a.Name, in, nil)
					if s.Stop.IsFailure() || s.Residual() > 1 && s.Stop != Diverged || !strings.Contains(s.Note, "too small to compute with") {
						t.Errorf("%s, seed %d, %d pilots: %s with the residual %g: %q", a.Name, 2+seed, pilots, s.Stop, s.Residual(), s.Note)
					}
					// With more pilots than elements, the data fixes the channel.
					if pilots > 16 && strings.HasSuffix(a.Name, "sbl") && a.Name != "fmf-sbl" && errorDB(s, in) > -60 {
						t.Errorf("%s, seed %d: %.1f dB without noise, %s %q", a.Name, 2+seed, errorDB(s, in), s.Stop, s.Note)
					}
				}
			}
		}
	}
}

func TestAnEstimateWorseThanZeroHasNotConverged(t *testing.T) {
	in := withoutSafeguards(simulate(t, classroom, 12, 400, 2))
	in.Problem.Sigma2 = 1e-18
	in.Estimate = []*mat.CDense{in.Truth[1], in.Truth[2], in.Truth[0]}
	for _, a := range Algorithms() {
		if s := mustRun(t, a.Name, in, nil); s.Stop == Converged && !(s.Residual() <= 1) {
			t.Errorf("%s has converged with the residual %g", a.Name, s.Residual())
		}
	}
	in.Estimate = []*mat.CDense{mat.NewCDense(16, 16, nil), mat.NewCDense(16, 16, nil), mat.NewCDense(16, 16, nil)}
	if s := mustRun(t, Given, in, nil); s.Stop != Converged {
		t.Errorf("zero itself: %s", s.Stop)
	}
	for k, h := range in.Truth {
		cmplxs.ScaleRealTo(in.Estimate[k].RawCMatrix().Data, -1, h.RawCMatrix().Data)
	}
	if s := mustRun(t, Given, in, nil); s.Stop != Diverged || !strings.Contains(s.Note, "worse than zero does, by 6.0 dB") {
		t.Errorf("the wrong sign: %s %q", s.Stop, s.Note)
	}
	if err := register(t, "ones", halving{}); err != nil {
		t.Fatal(err)
	}
	if s := mustRun(t, "ones", in, nil); !strings.Contains(s.Note, "worse than zero") {
		t.Errorf("a registered estimator's note is %q", s.Note)
	}
	in.Rules.MaxIterations = 1
	if s := mustRun(t, "ones", in, nil); s.Stop != IterationLimit || !strings.Contains(s.Note, "worse than zero") {
		t.Errorf("at the limit: %s %q", s.Stop, s.Note)
	}
}

func TestNoiseGetsANoteAndFromOursAnEstimateNearZero(t *testing.T) {
	ours := map[string]bool{"sm-sbl": true, "fm-sbl": true, "shift-sbl": true, "path-sbl": true}
	for seed := range draws(1, 10) {
		in := simulate(t, classroom, 12, -30, 2+seed)
		for _, in.Problem.Sigma2 = range []float64{in.Problem.Sigma2, 0} {
			for _, a := range Algorithms() {
				s := mustRun(t, a.Name, in, nil)
				if !strings.Contains(s.Note, "passes for noise") || ours[a.Name] && (s.Stop != Converged || math.Abs(errorDB(s, in)) > 0.01) {
					t.Errorf("%s, seed %d, σ² = %g: %s at %.2f dB, %q", a.Name, 2+seed, in.Problem.Sigma2, s.Stop, errorDB(s, in), s.Note)
				}
			}
		}
	}
}

func TestNoiseThatIsTooSmallToTellGetsANote(t *testing.T) {
	const count = 100
	for what, c := range map[string]struct {
		geometry    model.Geometry
		snr         float64
		least, most int
	}{
		"one user":               {geometry(4, 4, 4, 4, 1, 4, 4, 2), -60, count - 2, count},
		"four antennas":          {geometry(2, 2, 4, 4, 3, 2, 4, 2), -60, count - 2, count},
		"one antenna":            {geometry(1, 1, 4, 4, 3, 1, 4, 2), -60, count - 2, count},
		"one user's channel":     {geometry(4, 4, 4, 4, 1, 4, 4, 2), 15, 0, 0},
		"four antennas' channel": {geometry(2, 2, 4, 4, 3, 2, 4, 2), 15, 0, 0},
	} {
		notes := 0
		for seed := range uint64(count) {
			in := simulate(t, c.geometry, 12, c.snr, seed)
			in.Problem.Sigma2 = 0
			if strings.Contains(mustRun(t, "ls", in, nil).Note, "too little data to be told from noise") {
				notes++
			}
		}
		if notes < c.least || notes > c.most {
			t.Errorf("%s: %d of %d draws get the note", what, notes, count)
		}
	}
}

func TestNoisePassesForNoiseAndAChannelDoesNot(t *testing.T) {
	rayleigh := medium
	rayleigh.Scatter = 1
	const count = 100
	for what, c := range map[string]struct {
		geometry    model.Geometry
		pilots      int
		snr         float64
		least, most int
	}{
		"noise":       {classroom, 12, -60, count - 2, count},
		"5 dB":        {classroom, 12, 5, 0, 0},
		"Rayleigh":    {rayleigh, 48, 15, 0, 0},
		"few columns": {geometry(2, 1, 4, 2, 2, 2, 2, 1), 7, 15, 0, 0},
	} {
		passes := map[bool]int{}
		for seed := range uint64(count) {
			in := simulate(t, c.geometry, c.pilots, c.snr, seed)
			for _, in.Problem.Sigma2 = range []float64{in.Problem.Sigma2, 0} {
				if strings.Contains(mustRun(t, "ls", in, nil).Note, "passes for noise") {
					passes[in.Problem.Sigma2 > 0]++
				}
			}
		}
		if min(passes[true], passes[false]) < c.least || max(passes[true], passes[false]) > c.most {
			t.Errorf("%s: %d of %d draws pass with σ² known, and %d without", what, passes[true], count, passes[false])
		}
	}
}

func TestShiftSBLStaysFiniteWhenAnAnchorHoldsOnlyNoise(t *testing.T) {
	check := func(g model.Geometry, pilots int, snr float64, seed uint64) {
		in := simulate(t, g, pilots, snr, seed)
		in.Problem = model.Patterns(1).Observe(in.Truth, g.RIS, pilots, in.Problem.Sigma2, seed)
		for _, in.Problem.Sigma2 = range []float64{in.Problem.Sigma2, 0} {
			if s := mustRun(t, "shift-sbl", in, nil); s.Stop.IsFailure() || s.Stop == Diverged {
				t.Errorf("%+v, %d pilots, %g dB, seed %d, σ² = %g: %s", g, pilots, snr, seed, in.Problem.Sigma2, s.Note)
			}
		}
	}
	check(geometry(3, 1, 13, 1, 3, 2, 13, 6), 2, 80, 79)
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range draws(30, 1000) {
		m, n := 2+random.IntN(4), 5+random.IntN(12)
		g := geometry(m, 1, n, 1, 1+random.IntN(3), 1+random.IntN(m), 1+random.IntN(n), 1)
		check(g, 1+random.IntN(4), float64(60+10*random.IntN(3)), seed)
	}
}

func TestTheInputsShapeServesAProblemWithoutOne(t *testing.T) {
	in := simulate(t, classroom, 12, 15, 1)
	want := errorDB(mustRun(t, "path-sbl", in, nil), in)
	in.BS, in.Problem.BS = in.Problem.BS, model.Shape{}
	if got := errorDB(mustRun(t, "path-sbl", in, nil), in); got != want || in.Problem.BS.Size() != 0 {
		t.Errorf("%g dB, want %g, and the caller's problem has the shape %v", got, want, in.Problem.BS)
	}
}

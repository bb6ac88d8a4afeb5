package engine

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/scenario"
)

var (
	sentenceEnd = regexp.MustCompile(`\.( |$)`)
	unprintable = regexp.MustCompile(`NaN|n/a|∞|Inf|%!|  |\.\.`)
)

func diagnosed(t *testing.T, s State) Diagnosis {
	t.Helper()
	d := must(new(Engine).Diagnose(algos.WithCores(t.Context(), 1), s))
	if count := len(sentenceEnd.FindAllString(d.Text, -1)); count < 2 || count > 3 || unprintable.MatchString(d.Text) {
		t.Errorf("this is not two or three plain sentences: %s", d.Text)
	}
	return d
}

func TestEveryAlgorithmGetsAnAnswer(t *testing.T) {
	for _, settings := range []string{"seed=1", "pilots=5 bs=1x2 bs_paths=1 users=2", "grid=off bs=1x2 bs_paths=1 users=2", "users=1 bs=1x1 ris=1x1 bs_paths=1 ue_paths=1 common_paths=0 pilots=1"} {
		for _, a := range algos.Algorithms() {
			s := New(classroom(strings.Fields(settings)...), a.Name)
			var e Engine
			s.Step = End
			f := must(e.Frame(t.Context(), s, 0))
			if f.Active().Err != nil {
				continue // it needs a data file
			}
			column, at := f.WhyColumn(f.Blamed().M)
			if text := column + "\n" + must(e.Why(t.Context(), f, at)); unprintable.MatchString(text) || strings.Contains(column, "expects it") {
				t.Errorf("%s with %s: %s", a.Name, settings, text)
			}
			if d := diagnosed(t, s); a.Definition().Oracle && d.Verdict != NoVerdict {
				t.Errorf("an oracle is judged: %s", d.Text)
			}
		}
	}
}

// The advice must do what it says, when a plain run follows it.
func TestTheAdviceGivesTheErrorThatItPromises(t *testing.T) {
	advice := regexp.MustCompile(`Next, set ([^,]*?)(,|\.$)`)
	for settings, want := range map[string]string{
		"rules=printed": "precision=exact order=support-first", "max_iterations=2": "max_iterations=300", "pilots=5": "pilots=12", "snr_db=-5": "snr_db=5",
	} {
		s := classroom(settings)
		d := diagnosed(t, New(s, algos.Reference))
		match := advice.FindStringSubmatch(d.Text)
		if match == nil || match[1] != want {
			t.Fatalf("%s: want the advice %s in: %s", settings, want, d.Text)
		}
		result := must(must(must(s.With(strings.Fields(want)...)).Build()).Run(t.Context(), algos.Reference, nil))
		if !strings.Contains(d.Text, format.DB(result.NMSE)+" dB") {
			t.Errorf("%s gives %s dB, but: %s", want, format.DB(result.NMSE), d.Text)
		}
	}
}

func TestPathSBLIsOfferedWithTheErrorThatItReaches(t *testing.T) {
	for _, setting := range []string{"grid=off", "scatter=0.3"} {
		s := classroom(setting)
		reached := format.DB(must(must(s.Build()).Run(t.Context(), scenario.PathSBL, nil)).NMSE)
		for _, algorithm := range []string{algos.Reference, "ls"} {
			if d := diagnosed(t, New(s, algorithm)); d.Verdict != Misfit || !strings.Contains(d.Text, "try path-sbl, which needs no grid and reaches "+reached+" dB") {
				t.Errorf("%s: %s", setting, d.Text)
			}
		}
		if d := diagnosed(t, New(s, scenario.PathSBL)); d.Verdict != AsGood {
			t.Errorf("%s: %s", setting, d.Text)
		}
	}
	if d := diagnosed(t, New(classroom("grid=off", "gains=independent"), algos.Reference)); d.Verdict != Misfit || strings.Contains(d.Text, "path-sbl") {
		t.Errorf("it is offered for a channel that is no product of paths: %s", d.Text)
	}
}

func TestRowsThatNoPilotMeasuresAreCounted(t *testing.T) {
	if d := diagnosed(t, New(classroom("patterns=dft"), algos.Reference)); d.Verdict != FewPilots || !strings.Contains(d.Text, "never measure 4 of the 16 rows") {
		t.Error(d.Text)
	}
}

func TestAForksOwnChangesAreJudged(t *testing.T) {
	for change, want := range map[string]Verdict{"theta=1000": BrokenRule, "precision=lower-bound": BrokenRule, "max_iterations=2": NotConverged, "keep=0.7": AsGood, trueSupport: NoVerdict} {
		s := New(classroom(), algos.Reference)
		s.Panes[0].Fork = &Fork{Number: 2, Step: 1, Changes: []string{"columns=all"}, Parent: &Fork{Number: 1, Changes: []string{change}}}
		if d := diagnosed(t, s); d.Verdict != want || want == BrokenRule && !strings.Contains(d.Text, "with "+change+",") {
			t.Errorf("%s: %s", change, d.Text)
		}
	}
}

func TestWithoutTheTruthOnlyTheResidualIsJudged(t *testing.T) {
	file := func(sigma2 float64, truth func([]*mat.CDense) []*mat.CDense, settings ...string) scenario.Scenario {
		in := *must(classroom("seed=1").Build())
		in.Truth.H, in.Problem.Sigma2 = truth(in.Truth.H), sigma2*in.Problem.Sigma2
		return must(exported(t, in).With(settings...))
	}
	none := func([]*mat.CDense) []*mat.CDense { return nil }
	swapped := func(h []*mat.CDense) []*mat.CDense { return []*mat.CDense{h[1], h[2], h[0]} }
	for _, c := range []struct {
		scenario scenario.Scenario
		verdict  Verdict
		says     string
	}{
		{file(1, none), NoVerdict, "a wrong support can fit as well"},
		{file(0, none), NoVerdict, "Without sigma2"},
		{file(100, none), Misfit, "too large"},
		{file(0.01, none), NoVerdict, "too small"},
		{file(1, none, "rules=printed"), BrokenRule, "precision=lower-bound"},
		{file(1, none, "max_iterations=1"), NotConverged, "the error is unknown"},
		{file(1, swapped), NoVerdict, "check that they are of the same users"},
	} {
		if d := diagnosed(t, New(c.scenario, algos.Reference)); d.Verdict != c.verdict || !strings.Contains(d.Text, c.says) {
			t.Errorf("want %q and %q: %s", c.verdict, c.says, d.Text)
		}
	}
}

func TestADiagnosisKeepsToTheAllowanceAndCanBeCancelled(t *testing.T) {
	var reserved []int64
	onReserve := func() {}
	e := &Engine{Allowance: &Allowance{Bytes: 1 << 30, Reserve: func(need int64) error {
		reserved = append(reserved, need)
		onReserve()
		return nil
	}}}
	s := New(classroom("pilots=5"), algos.Reference)
	full := must(e.Diagnose(t.Context(), s))
	panes, oneMore := reserved[0], reserved[1]
	if oneMore <= panes || slices.Max(reserved) <= oneMore || reserved[len(reserved)-1] != panes {
		t.Errorf("want room for a run, then for other measurements, and then to give it back: %v", reserved)
	}
	e.Allowance.Bytes = oneMore
	if d := must(e.Diagnose(t.Context(), s)); d.Verdict != full.Verdict || !strings.HasSuffix(d.Text, "measure with more pilots.") {
		t.Errorf("with no room for other measurements: %s", d.Text)
	}
	e.Allowance.Bytes = panes
	if _, err := e.Diagnose(t.Context(), s); err == nil || !strings.Contains(err.Error(), "--max-problem-mb") {
		t.Errorf("with no room at all: %v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	e.Allowance.Bytes, onReserve = 1<<30, cancel
	if _, err := e.Diagnose(ctx, s); !errors.Is(err, context.Canceled) || reserved[len(reserved)-1] != panes || e.Progress() != "" {
		t.Errorf("once cancelled: %v, with %d bytes reserved", err, reserved[len(reserved)-1])
	}
}

// watching is a context that calls a function whenever the computing looks at it.
type watching struct {
	context.Context
	look func()
}

func (w watching) Err() error {
	w.look()
	return nil
}

func TestProgressRisesSteadilyThroughHiddenParents(t *testing.T) {
	s := New(classroom("tolerance=0", "max_iterations=20"))
	s.Step, s.Panes[1].Fork = EndOf(20), &Fork{Number: 1, Step: EndOf(15), Changes: []string{"keep=1"}}
	var e Engine
	shares := []float64{0}
	must(e.Resolve(algos.WithCores(watching{t.Context(), func() {
		if text, share := e.ProgressShare(); text != "" && share != shares[len(shares)-1] {
			shares = append(shares, share)
		}
	}}, 1), s))
	for i, share := range shares {
		if want := float64(i) / 120; share < want-1e-9 || share > want+1e-9 || len(shares) != 120 { // two runs of 60 steps
			t.Fatalf("the shares are %.3f", shares)
		}
	}
}

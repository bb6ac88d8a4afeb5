package engine

import (
	"context"
	"math/cmplx"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/scenario"
)

// program stands in for a user's, and replays whatever the test has put into it.
var program struct {
	sync.Once
	recording algos.Recording
	runs      int
}

// replaying returns a state whose pane is a program with the given steps. The
// program stays registered, and has no steps once the test has ended.
func replaying(t *testing.T, s scenario.Scenario, steps ...algos.RecordedStep) State {
	program.Do(func() {
		if err := algos.Register(algos.Definition{Name: "mine", Phases: []algos.PhaseInfo{{Name: "step"}}, Direct: true, LatePhases: true, External: true,
			Start: func(ctx context.Context, in algos.Setup) (algos.Iterate, error) {
				program.runs++
				return algos.Replay(ctx, in, &program.recording)
			}}); err != nil {
			t.Fatal(err)
		}
	})
	program.recording.Steps, program.runs = steps, 0
	t.Cleanup(func() { program.recording.Steps = nil })
	return New(s, "mine")
}

// stepOf returns the result of an algorithm as a recorded step.
func stepOf(t *testing.T, s scenario.Scenario, algorithm string, settings ...string) algos.RecordedStep {
	return algos.RecordedStep{Mean: must(must(must(s.With(settings...)).Build()).Run(t.Context(), algorithm, nil)).Last.Estimate()}
}

func conjugated(step algos.RecordedStep) (wrong algos.RecordedStep) {
	for _, h := range step.Mean {
		var conjugate mat.CDense
		conjugate.Conj(h)
		wrong.Mean = append(wrong.Mean, &conjugate)
	}
	return wrong
}

func realParts(step algos.RecordedStep) algos.RecordedStep {
	step = conjugated(step) // a copy
	for _, h := range step.Mean {
		for i, z := range h.RawCMatrix().Data {
			h.RawCMatrix().Data[i] = complex(real(z), 0)
		}
	}
	return step
}

func TestAProgramIsJudgedFromOneRun(t *testing.T) {
	healthy, offGrid, starved := classroom(), classroom("grid=off"), classroom("pilots=5")
	in := *must(healthy.Build())
	in.Problem.Sigma2 *= 300
	misstated := exported(t, in)
	good, first := stepOf(t, healthy, "sm-sbl"), stepOf(t, healthy, "sbl", "max_iterations=1")
	second := stepOf(t, healthy, "sbl", "max_iterations=2")
	type steps = []algos.RecordedStep
	for _, c := range []struct {
		scenario scenario.Scenario
		steps    steps
		verdict  Verdict
		says     string
	}{
		{healthy, steps{good}, AsGood, "set pilots=24, which runs your program"},
		{healthy, steps{conjugated(good)}, NoVerdict, "does not fit the measurements"},
		{healthy, steps{realParts(good)}, NoVerdict, "drops the imaginary part"},
		{healthy, steps{good, first, second}, NoVerdict, "dB in iteration 2, so the fault may lie there"},
		{healthy, steps{first, second}, NoVerdict, "may need more"},
		{healthy, steps{stepOf(t, healthy, "ls")}, NoVerdict, "chosen badly"},
		{starved, steps{stepOf(t, starved, "sbl")}, FewPilots, "SM-SBL started from the true support"},
		{offGrid, steps{stepOf(t, offGrid, "sbl")}, Misfit, "try path-sbl"},
		{offGrid, steps{conjugated(stepOf(t, offGrid, "sbl"))}, NoVerdict, "does not fit the measurements"},
		{offGrid, steps{stepOf(t, offGrid, "path-sbl")}, AsGood, "told the true paths"},
		{misstated, steps{stepOf(t, misstated, "sbl")}, Misfit, "if your algorithm uses sigma2"},
	} {
		if d := diagnosed(t, replaying(t, c.scenario, c.steps...)); d.Verdict != c.verdict || !strings.Contains(d.Text, c.says) || program.runs != 1 {
			t.Errorf("want %q and %q from one run, and got from %d: %s", c.verdict, c.says, program.runs, d.Text)
		}
	}
}

func TestAStepWithANaNIsExplainedWithoutOne(t *testing.T) {
	broken := stepOf(t, classroom(), "ls")
	broken.Mean[0].Set(0, 0, cmplx.NaN())
	broken.Fault = "the first entry is no number"
	s := replaying(t, classroom(), broken)
	s.Step = End
	var e Engine
	f := must(e.Frame(t.Context(), s, 0))
	column, _ := f.WhyColumn(0)
	for _, text := range []string{diagnosed(t, s).Text, column, must(e.Why(t.Context(), f, Entry{})), must(f.Blame())} {
		if unprintable.MatchString(text) || !strings.Contains(text, broken.Fault) {
			t.Error(text)
		}
	}
}

func TestWithoutAPosteriorThePilotsNameTheRivals(t *testing.T) {
	s := replaying(t, classroom(), algos.RecordedStep{})
	in, d := must(s.Scenario.Build()), s.Scenario.Dims()
	for range d.K {
		program.recording.Steps[0].Mean = append(program.recording.Steps[0].Mean, mat.NewCDense(d.N, d.M, nil))
	}
	program.recording.Steps[0].Mean[0].Set(8, 0, 1)
	s.Step = End
	var e Engine
	f := must(e.Frame(t.Context(), s, 0))
	var matched, energy, own complex128
	for q := range d.Q {
		a, b := in.Problem.A.At(q, 13), in.Problem.A.At(q, 8)
		matched, own, energy = matched+a*cmplx.Conj(b), own+a*cmplx.Conj(a), energy+b*cmplx.Conj(b)
	}
	want := "look most like row 9 (correlation " + format.Fixed(cmplx.Abs(matched/cmplx.Sqrt(own*energy)), 2) + ", off by 1.00)."
	if text := must(e.Why(t.Context(), f, Entry{0, 13, 0})); !strings.Contains(text, want) {
		t.Errorf("want %q in: %s", want, text)
	}
}

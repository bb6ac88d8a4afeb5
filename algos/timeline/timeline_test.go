package timeline

import (
	"context"
	"fmt"
	"hash/fnv"
	"testing"

	"pgregory.net/rapid"

	"rislab/algos"
	"rislab/model"
)

var ctx = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// fingerprint hashes every number of a state, with all its digits.
func fingerprint(s *algos.State) uint64 {
	hash, d := fnv.New64(), s.Dims()
	text := fmt.Append(nil, s.Iteration, s.Phase, s.Stop, s.Delta, s.Joined, s.Left, s.Sigma2())
	for i := range d.K * d.N * d.M {
		k, n, m := d.Entry(i)
		nonZero, zero := s.Precisions(m)
		text = fmt.Append(text, s.Entry(k, n, m), nonZero, zero)
	}
	_, _ = hash.Write(text)
	return hash.Sum64()
}

func drawRun(t *rapid.T, algorithms []string) (*algos.Estimator, Truth) {
	g := model.Geometry{BS: model.Shape{Rows: 1, Cols: 3}, RIS: model.Shape{Rows: 4, Cols: 3}, Users: 2, Paths: model.PathCounts{BS: 2, User: 5, Common: 1}}
	seed := rapid.Uint64().Draw(t, "seed")
	channel := must(g.Draw(seed))
	rules := rapid.SampledFrom([]algos.Rules{algos.Tuned(), algos.Paper(), algos.Printed()}).Draw(t, "rules")
	rules.MaxIterations = 25
	in := algos.Input{Problem: model.Observe(channel.H, g.RIS, 9, 0.05, seed), Rules: rules, Paths: g.Paths, Truth: channel.H, Channel: channel, Estimate: channel.H}
	in.Problem.BS = g.BS
	return must(algos.New(ctx, rapid.SampledFrom(algorithms).Draw(t, "algorithm"), in)), Truth{channel.H, model.TrueSupport(channel.H)}
}

// straight returns the states from s to the stop, with no timeline.
func straight(e *algos.Estimator, s *algos.State) []*algos.State {
	states := []*algos.State{s}
	for s.Stop == algos.Running {
		s = must(e.Step(ctx, s))
		states = append(states, s)
	}
	return states
}

// walk visits random steps, with so few checkpoints that most are replayed.
func walk(t *rapid.T, line *Timeline, want []*algos.State) {
	at := 0
	for range 15 {
		at = max(0, at+rapid.OneOf(rapid.IntRange(-2, 2), rapid.IntRange(-80, 80)).Draw(t, "move"))
		got := must(line.At(ctx, at))
		if at = min(at, len(want)-1); fingerprint(got) != fingerprint(want[at]) {
			t.Fatalf("step %d differs from a straight run", at)
		}
		if got, want := fmt.Sprint(line.Records()[at]), fmt.Sprint(must(Measure(ctx, want[at], line.truth))); got != want {
			t.Fatalf("record %d is %s, want %s", at, got, want)
		}
		if len(line.kept.list) > leastSlots {
			t.Fatalf("%d checkpoints", len(line.kept.list))
		}
	}
}

func TestARandomWalkFindsTheStraightRun(t *testing.T) {
	var names []string
	for _, a := range algos.Algorithms() {
		names = append(names, a.Name)
	}
	rapid.Check(t, func(t *rapid.T) {
		e, truth := drawRun(t, names)
		walk(t, must(New(ctx, e, truth, 0)), straight(e, e.Init()))
	})
}

func TestAForkNeverChangesItsParent(t *testing.T) {
	changes := []func(*algos.State) (*algos.State, error){
		func(s *algos.State) (*algos.State, error) {
			r := s.Rules()
			r.PrecisionFirst, r.FixedStart, r.ExactTest = !r.PrecisionFirst, !r.FixedStart, !r.ExactTest
			return s.WithRules(r)
		},
		func(s *algos.State) (*algos.State, error) { return s.WithThreshold(1.5) },
		func(s *algos.State) (*algos.State, error) { return s.WithPrecision(1, false, 3) },
		func(s *algos.State) (*algos.State, error) { return s.WithSupport(1, 2, 1, !s.Entry(1, 2, 1).InSupport) },
	}
	rapid.Check(t, func(t *rapid.T) {
		e, truth := drawRun(t, []string{"sm-sbl", "fm-sbl", "save"})
		parent, want := must(New(ctx, e, truth, 0)), straight(e, e.Init())
		for range 2 {
			step, change := rapid.IntRange(0, len(want)-1).Draw(t, "step"), changes[rapid.IntRange(0, 3).Draw(t, "change")]
			fork, wantFork := must(parent.Fork(ctx, step, change)), append(want[:step:step], straight(e, must(change(want[step])))...)
			walk(t, fork, wantFork)
			walk(t, parent, want)
			parent, want = fork, wantFork
		}
	})
}

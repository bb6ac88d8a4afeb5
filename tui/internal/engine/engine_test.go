package engine

import (
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"rislab/scenario"
)

// BenchmarkLongRun holds 1,000 iterations of both algorithms at the paper's size, and moves in them.
func BenchmarkLongRun(b *testing.B) {
	s, err := scenario.Load(scenario.Source{Preset: "paper", Set: []string{"tolerance=0", "max_iterations=1000"}})
	if err != nil {
		b.Fatal(err)
	}
	var e Engine
	state := New(s)
	// visit returns how long a frame took. Like the workbench, it then warms the past.
	visit := func(step Step) time.Duration {
		state.Step = step
		began := time.Now()
		if _, err := e.Frame(b.Context(), state, 0); err != nil {
			b.Fatal(err)
		}
		took := time.Since(began)
		if err := e.Prefetch(b.Context(), state); err != nil {
			b.Fatal(err)
		}
		return took
	}
	visit(End)
	var jump, back time.Duration
	random := rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		jump = max(jump, visit(Step(30+random.IntN(2970))))
		for range 30 {
			back = max(back, visit(state.Step-1))
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(jump.Seconds()*1e3, "worst-jump-ms")
	b.ReportMetric(back.Seconds()*1e3, "worst-back-ms")
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
}

func TestInterimFramesLeadToTheWantedOne(t *testing.T) {
	classroom, err := scenario.Preset("classroom")
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []Step{EndOf(5) + 1, End} {
		s := New(classroom, "sm-sbl", "fm-sbl")
		s.Step = step
		want, err := new(Engine).Frame(t.Context(), s, 0)
		if err != nil {
			t.Fatal(err)
		}
		// With no patience, each call gets one iteration further.
		var e Engine
		for iteration := 1; ; iteration++ {
			f, err := e.FrameSoon(t.Context(), s, 0, 0)
			if err != nil {
				t.Fatal(err)
			}
			if !f.Interim {
				if !f.Serves(s) || f.Step != want.Step || iteration != want.Step.Iteration() || f.Runs[1].Record().NMSE != want.Runs[1].Record().NMSE {
					t.Errorf("call %d shows step %d, not %d", iteration, f.Step, want.Step)
				}
				break
			}
			if f.Serves(s) || f.Step != EndOf(iteration) || f.Runs[0].Record().NMSE != want.Runs[0].Records[f.Runs[0].Own].NMSE {
				t.Fatalf("call %d shows step %d", iteration, f.Step)
			}
		}
	}
}

package scenario_test

import (
	"context"
	"errors"
	"flag"
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"strings"
	"testing"
	"time"

	"rislab/algos"
	"rislab/algos/timeline"
	"rislab/scenario"
)

func succeed[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// inUse returns by how much the heap grows during the work, at most and in the end.
// The collector runs often and stops the world, so it sees most peaks and no garbage.
func inUse(work func()) (peak, kept int64) {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	live := func() int64 {
		metrics.Read(sample)
		return int64(sample[0].Value.Uint64())
	}
	defer debug.SetGCPercent(debug.SetGCPercent(20))
	runtime.GC()
	runtime.GC() // the second empties the pools
	before, done := live(), make(chan struct{})
	go func() {
		defer close(done)
		work()
	}()
	for {
		select {
		case <-done:
			peak = max(peak, live()-before)
			runtime.GC()
			return max(peak, live()-before), live() - before
		case <-time.After(200 * time.Microsecond):
			peak = max(peak, live()-before)
		}
	}
}

// browse does what the workbench can do with a run and a fork of it.
func browse(ctx context.Context, in *scenario.Instance, name string) []*timeline.Timeline {
	input := algos.Input{Problem: in.Problem, Rules: in.Scenario.Rules(), Paths: in.Channel.Geometry.Paths, Truth: in.Truth.H, Channel: in.Channel, Estimate: in.Truth.H}
	run := succeed(timeline.New(ctx, succeed(algos.New(ctx, name, input)), in.Truth, 0))
	last := succeed(run.At(ctx, 1000))
	_, _ = last.Pair(0, 0, -1, 0) // not every algorithm has one
	// The fork fills the support, which is the worst case, where it can.
	fork := succeed(run.Fork(ctx, 0, func(s *algos.State) (*algos.State, error) {
		if full, err := s.WithThreshold(1e-12); err == nil {
			return full, nil
		}
		return s, nil
	}))
	succeed(fork.At(ctx, 1000))
	return []*timeline.Timeline{run, fork}
}

var lopsided = map[string]string{
	"many users":    "users=512 bs=1x1 ris=4x4 pilots=8",
	"many antennas": "users=1 bs=32x16 ris=4x4 pilots=8",
	"large surface": "users=1 bs=1x1 ris=16x12 pilots=8 ue_paths=130 common_paths=130",
	"many pilots":   "users=2 bs=4x4 ris=4x4 pilots=4096",
	"square pilots": "users=1 bs=1x1 ris=16x8 pilots=128 ue_paths=90 common_paths=90",
	"one element":   "users=8 bs=16x16 ris=1x1 pilots=1 ue_paths=1 common_paths=1",
	"users by rows": "users=24 bs=1x1 ris=8x8 pilots=16",
}

func TestEveryAlgorithmStaysWithinItsEstimate(t *testing.T) {
	long := flag.Lookup("long").Value.String()
	// The setting is read only when a process starts.
	if setting := "gcstoptheworld=1"; os.Getenv("GODEBUG") != setting {
		t.Parallel()
		cmd := exec.Command(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$", "-long="+long)
		cmd.Env = append(os.Environ(), "GODEBUG="+setting, "GOMAXPROCS=2")
		out, err := cmd.CombinedOutput()
		if t.Logf("%s", out); err != nil {
			t.Fatal(err)
		}
		return
	}
	for shape, sizes := range lopsided {
		if long == "false" && !strings.Contains(shape, "users") {
			continue
		}
		s := succeed(scenario.Load(scenario.Source{Set: strings.Fields("bs_paths=1 tolerance=0 max_iterations=7 " + sizes)}))
		// Half of an estimate is for the garbage that the collector allows by default.
		check := func(what string, w scenario.Workload, held int64, work func()) (peak, kept, estimate int64) {
			w.Cores = 2
			estimate = s.MemoryFor(w) / 2
			// The heap is the whole process's, and very rarely has half a megabyte more than in any repetition. So an excess must repeat.
			if peak, kept = inUse(work); held+peak > estimate {
				peak, kept = inUse(work)
			}
			peak += held
			t.Logf("%-14s %-20s %6d kB of %6d kB", shape, what, peak>>10, estimate>>10)
			if peak > estimate {
				t.Errorf("%s, %s: the peak is %d kB, and the estimate only %d kB", shape, what, peak>>10, estimate>>10)
			}
			return peak, kept, estimate
		}
		var built []*scenario.Instance
		_, instance, _ := check("instance", scenario.Workload{}, 0, func() { built = append(built, succeed(s.Build())) })
		for _, a := range algos.Algorithms() {
			// Results are appended, so that a second measurement does not free the first one's.
			var lines []*timeline.Timeline
			browsed := scenario.Browsed{Algorithm: a.Name, Forks: []int{s.Rules().MaxIterations}}
			peak, _, estimate := check(a.Name+" browsed", scenario.Workload{Browsed: []scenario.Browsed{browsed}}, instance, func() {
				lines = append(lines, browse(t.Context(), built[0], a.Name)...)
			})
			runtime.KeepAlive(lines)
			// The scratch that the pool may keep is a few megabytes at any size.
			if estimate > 4*peak+4<<20 {
				t.Errorf("%s, %s: the estimate of %d kB is far above the peak of %d kB", shape, a.Name, estimate>>10, peak>>10)
			}
			if a.Name != algos.Given {
				var results []scenario.Result
				check(a.Name+" run", scenario.Workload{Runs: []string{a.Name}}, instance, func() {
					results = append(results, succeed(built[0].Run(t.Context(), a.Name, nil)))
				})
				runtime.KeepAlive(results)
			}
		}
	}
}

func TestAnAlgorithmIsRefusedByItsOwnNeed(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(100 << 20))
	in := succeed(succeed(scenario.Load(scenario.Source{Set: []string{"ris=32x32"}})).Build())
	if _, err := in.Run(t.Context(), "ls", nil); err != nil {
		t.Errorf("least squares has no N×N matrix, and should run: %v", err)
	}
	_, err := in.Run(t.Context(), "shift-sbl", nil)
	if refusal, ok := errors.AsType[*scenario.Error](err); !ok || refusal.Memory <= 100<<20 || !strings.Contains(err.Error(), "shift-sbl at M=16 N=1024") {
		t.Errorf("want a refusal of shift-sbl, got %v", err)
	}
}

// These are near the largest sizes that version 1 admitted in 4 GiB, each in its own direction.
func TestLargeSizesStillRunOnAnyNumberOfCores(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(4 << 30))
	for _, sizes := range []string{
		"ris=64x64 users=4 bs=8x4", "ris=32x32 users=60 bs=8x8", "ris=50x50 pilots=2500 users=1", "ris=4x4 pilots=4096 users=80 bs=8x8",
		"ris=32x32 users=512 bs=1x1 bs_paths=1", "ris=4x4 users=56 bs=64x64",
	} {
		s := succeed(scenario.Load(scenario.Source{Set: strings.Fields(sizes)}))
		for _, cores := range []int{1, 128} {
			if err := s.CheckMemory(scenario.Workload{Cores: cores, Runs: []string{"sm-sbl", "fm-sbl"}}); err != nil {
				t.Errorf("on %d cores: %v", cores, err)
			}
		}
	}
}

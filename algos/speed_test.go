//go:build unix

package algos

import (
	"fmt"
	"runtime"
	"syscall"
	"testing"
	"time"

	"rislab/model"
)

// cost returns the seconds and the bytes of a whole run, with its set-up.
func cost(b *testing.B, name string, in Input, cores int) (seconds, bytes float64) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	began := time.Now()
	mustRun(b, name, in, nil)
	seconds = time.Since(began).Seconds()
	runtime.ReadMemStats(&after)
	return seconds, float64(after.TotalAlloc - before.TotalAlloc)
}

// work is cost on one core by processor time, which other work on the machine disturbs far less than the clock.
func work(b *testing.B, name string, in Input) (seconds, bytes float64) {
	spent := func() time.Duration {
		var usage syscall.Rusage
		if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
			b.Fatal(err)
		}
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	before := spent()
	_, bytes = cost(b, name, in, 1)
	return (spent() - before).Seconds(), bytes
}

// compare reports how many times the first run costs the second, timing them by turns.
func compare(b *testing.B, first, second func() (seconds, bytes float64)) {
	var sums [2][2]float64
	for b.Loop() {
		for i, run := range []func() (float64, float64){first, second} {
			seconds, bytes := run()
			sums[i][0], sums[i][1] = sums[i][0]+seconds, sums[i][1]+bytes
		}
	}
	b.ReportMetric(sums[0][0]/sums[1][0], "x-time")
	b.ReportMetric(sums[0][1]/sums[1][1], "x-memory")
	b.ReportMetric(sums[1][0]/float64(b.N), "s-second-run")
}

func BenchmarkRun(b *testing.B) {
	in := simulate(b, paperSize, 100, 10, 1)
	for _, a := range Algorithms() {
		b.Run(a.Name, func(b *testing.B) {
			for b.Loop() {
				mustRun(b, a.Name, in, nil)
			}
		})
	}
}

func BenchmarkOneCoreOverTwo(b *testing.B) {
	for _, name := range []string{"sm-sbl", "fm-sbl", "sbl"} {
		b.Run(name, func(b *testing.B) {
			in := simulate(b, paperSize, 100, 10, 1)
			in.Rules.MaxIterations = 50
			compare(b, func() (float64, float64) { return cost(b, name, in, 1) }, func() (float64, float64) { return cost(b, name, in, 2) })
		})
	}
}

func BenchmarkSMOverFMAtN1024(b *testing.B) {
	in := simulate(b, geometry(8, 8, 32, 32, 4, 20, 40, 10), 512, 10, 1)
	compare(b, func() (float64, float64) { return work(b, "sm-sbl", in) }, func() (float64, float64) { return work(b, "fm-sbl", in) })
}

// BenchmarkPathOverSMOffTheGrid takes another draw each time, since the iterations differ from draw to draw.
func BenchmarkPathOverSMOffTheGrid(b *testing.B) {
	g := paperSize
	g.OffGrid = true
	for _, cores := range []int{1, 2} {
		b.Run(fmt.Sprint("cores=", cores), func(b *testing.B) {
			var in Input
			seed := uint64(1000)
			compare(b, func() (float64, float64) {
				in, seed = simulate(b, g, 100, 10, seed), seed+1
				return cost(b, "path-sbl", in, cores)
			}, func() (float64, float64) { return cost(b, "sm-sbl", in, cores) })
		})
	}
}

// BenchmarkTenTimesLarger holds the number of iterations at 20.
func BenchmarkTenTimesLarger(b *testing.B) {
	for what, g := range map[string]model.Geometry{"users": geometry(8, 8, 16, 8, 40, 20, 40, 10), "antennas": geometry(32, 20, 16, 8, 4, 20, 40, 10)} {
		for _, name := range []string{"sm-sbl", "fm-sbl", "path-sbl"} {
			b.Run(fmt.Sprint(what, "/", name), func(b *testing.B) {
				large, small := simulate(b, g, 100, 10, 1), simulate(b, paperSize, 100, 10, 1)
				large.Rules.Tolerance, large.Rules.MaxIterations = 0, 20
				small.Rules = large.Rules
				compare(b, func() (float64, float64) { return work(b, name, large) }, func() (float64, float64) { return work(b, name, small) })
			})
		}
	}
}

// BenchmarkOverFMSBL gives the cost of 30 iterations, with the set-up, as a multiple of FM-SBL's.
func BenchmarkOverFMSBL(b *testing.B) {
	in := simulate(b, paperSize, 100, 10, 1)
	in.Rules.Tolerance, in.Rules.MaxIterations = 0, 30
	for _, name := range []string{"save", "vamp", "gamp", "ccp-sbl", "fmf-sbl"} {
		b.Run(name, func(b *testing.B) {
			compare(b, func() (float64, float64) { return work(b, name, in) }, func() (float64, float64) { return work(b, "fm-sbl", in) })
		})
	}
}

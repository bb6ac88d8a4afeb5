//go:build (amd64 || arm64) && (linux || darwin) && !purego

package cmat

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// workload is a call to measure. If it destroys its input, then restore puts that back.
type workload struct {
	flops         int
	work, restore func()
}

// workloads are the estimators' at the paper preset, and after them some at N = 1024.
// A product is named rows × inner × columns. Triangles count only the operations that they need.
var workloads = []struct {
	name string
	make func() workload
}{
	{"Mul82x100x128", products(82, 100, 128)},
	{"Mul4x100x128", products(4, 100, 128)},
	{"Mul16x128x128", products(16, 128, 128)},
	{"Mul8x128x128", products(8, 128, 128)},
	{"Mul7x128x128", products(7, 128, 128)},
	{"Mul1x128x128", products(1, 128, 128)},
	{"UpperGram100x128", func() workload {
		x, c := aligned(100, 128), New(128, 128)
		return workload{flops: 4 * 100 * 128 * 129, work: func() { UpperGram(c, x) }}
	}},
	{"Eliminate36x165", func() workload {
		m, restore := system(36, 165, 165)
		return workload{4*36*36*36/3 + 4*36*36*129, func() { Eliminate(m) }, restore}
	}},
	{"Invert128", func() workload {
		m, restore := system(128, 129, 257)
		return workload{8*128*128*128/3 + 4*128*128, func() { Invert(m) }, restore}
	}},
	{"Combine128", func() workload {
		m := aligned(3, 128)
		return workload{flops: 6 * 128, work: func() { m.Row(0).Combine(2, m.Row(1), 3, m.Row(2)) }}
	}},
	{"Large170x512x1024", products(170, 512, 1024)},
	{"Large16x512x1024", products(16, 512, 1024)},
	{"Large4x512x1024", products(4, 512, 1024)},
	{"LargeEliminate512x1537", func() workload {
		m, restore := system(512, 1537, 1537)
		return workload{4*512*512*512/3 + 4*512*512*1025, func() { Eliminate(m) }, restore}
	}},
}

// aligned returns a random matrix laid out as the estimators' are.
func aligned(rows, cols int) Matrix {
	r, m := rand.NewPCG(5, 5), New(rows, cols)
	for i := range m.Re {
		bits := r.Uint64()
		m.Re[i], m.Im[i] = float64(int32(bits))/(1<<31), float64(int32(bits>>32))/(1<<31)
	}
	return m
}

func products(rows, inner, cols int) func() workload {
	return func() workload {
		x, y, c := aligned(rows, inner), aligned(inner, cols), New(rows, cols)
		return workload{flops: 8 * rows * inner * cols, work: func() { Mul(c, x, y) }}
	}
}

// system returns a matrix, and a function that fills its first columns with [H | B] as the estimators do.
func system(n, filled, cols int) (m Matrix, restore func()) {
	m, saved := New(n, cols), aligned(n, filled)
	for i := range n {
		saved.Set(i, i, complex(2*float64(n), 0))
	}
	return m, func() {
		for i := range n {
			m.Row(i).Slice(i, filled).Copy(saved.Row(i).Slice(i, filled))
		}
	}
}

// timed returns the lesser of two bounds on the time of work. The wall clock also
// counts other processes, and the thread's clock also counts the call that reads it.
func timed(work func()) time.Duration {
	threadTime := func() time.Duration {
		var now unix.Timespec
		if err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now); err != nil {
			panic(err)
		}
		return time.Duration(now.Nano())
	}
	before, began := threadTime(), time.Now()
	work()
	return min(time.Since(began), threadTime()-before)
}

func eachWorkload(b *testing.B, measure func(*testing.B, workload)) {
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			made := w.make()
			eachPath(func(path string) {
				b.Run(path, func(b *testing.B) {
					runtime.LockOSThread()
					defer runtime.UnlockOSThread()
					measure(b, made)
				})
			})
		})
	}
}

// BenchmarkKernels times each workload by turns with as many bare FMAs. The time, the rate and the
// share of the peak are from the best turns, which others on the machine disturb least.
func BenchmarkKernels(b *testing.B) {
	eachWorkload(b, func(b *testing.B, w workload) {
		repeats := 1
		if w.restore == nil {
			repeats += 1e6 / w.flops // to outlast the reading of the clock
		}
		var working, spinning []time.Duration
		for b.Loop() {
			if w.restore != nil {
				w.restore()
			}
			working = append(working, timed(func() {
				for range repeats {
					w.work()
				}
			}))
			spinning = append(spinning, timed(func() { spin(repeats * w.flops) }))
		}
		slices.Sort(working)
		slices.Sort(spinning)
		b.ReportMetric(float64(working[0])/float64(repeats), "ns/op")
		b.ReportMetric(float64(repeats*w.flops)/float64(working[0]), "GFLOP/s")
		if median := len(working) / 2; lanes > 0 {
			b.ReportMetric(100*float64(spinning[0])/float64(working[0]), "%-of-peak")
			b.ReportMetric(100*float64(spinning[median])/float64(working[median]), "median-%")
		}
	})
}

// BenchmarkMarked puts each workload between two calls of mark, for docs/baseline/instructions.py to find in QEMU's log.
func BenchmarkMarked(b *testing.B) {
	eachWorkload(b, func(b *testing.B, w workload) {
		for b.Loop() {
			if w.restore != nil {
				w.restore()
			}
			mark()
			w.work()
			mark()
		}
	})
}

//go:noinline
func mark() {}

func BenchmarkOrthogonalize(b *testing.B) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	start, m, best := aligned(100, 384), New(100, 384), time.Hour
	for b.Loop() {
		m.Copy(start)
		best = min(best, timed(func() {
			if err := Orthogonalize(b.Context(), m, 128); err != nil {
				b.Fatal(err)
			}
		}))
	}
	b.ReportMetric(float64(best), "ns/op")
}

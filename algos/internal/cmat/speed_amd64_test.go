//go:build !purego

package cmat

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// againstPeak times work by turns with as many bare FMAs, on each path. It reports the rate and the share of
// the peak from the best of the turns, which others on the machine disturb least, and the share from the medians.
func againstPeak(b *testing.B, flops int, prepare, work func()) {
	eachPath(func(name string) {
		b.Run(name, func(b *testing.B) {
			spin := map[int]func(int){0: func(int) {}, 4: spinAVX2, 8: spinAVX512}[lanes]
			repeats := 1
			if prepare == nil {
				repeats += 1e6 / flops // to outlast the reading of the clock
			}
			var working, spinning []time.Duration
			for b.Loop() {
				if prepare != nil {
					prepare()
				}
				began := time.Now()
				for range repeats {
					work()
				}
				middle := time.Now()
				spin(repeats * flops / (24 * max(lanes, 1)))
				working, spinning = append(working, middle.Sub(began)), append(spinning, time.Since(middle))
			}
			slices.Sort(working)
			slices.Sort(spinning)
			b.ReportMetric(float64(working[0])/float64(repeats), "ns/op")
			b.ReportMetric(float64(repeats*flops)/float64(working[0]), "GFLOP/s")
			if median := len(working) / 2; lanes > 0 {
				b.ReportMetric(100*float64(spinning[0])/float64(working[0]), "%-of-peak")
				b.ReportMetric(100*float64(spinning[median])/float64(working[median]), "median-%")
			}
		})
	})
}

// aligned returns a random matrix laid out as the estimators' are.
func aligned(rows, cols int) Matrix { return random(rand.New(rand.NewPCG(5, 5)), rows, cols).Clone() }

// BenchmarkProduct takes rows × inner × columns: the estimators' at the paper preset, and then some at N = 1024.
func BenchmarkProduct(b *testing.B) {
	for _, size := range [][3]int{
		{82, 100, 128}, {4, 100, 128}, {16, 128, 128}, {8, 128, 128}, {7, 128, 128}, {3, 128, 128}, {1, 128, 128}, {1, 36, 128}, {4, 4, 4},
		{170, 512, 1024}, {16, 512, 1024}, {4, 512, 1024},
	} {
		b.Run(fmt.Sprintf("%dx%dx%d", size[0], size[1], size[2]), func(b *testing.B) {
			x, y, c := aligned(size[0], size[1]), aligned(size[1], size[2]), New(size[0], size[2])
			againstPeak(b, 8*size[0]*size[1]*size[2], nil, func() { Mul(c, x, y) })
		})
	}
}

// BenchmarkTriangles counts only the operations that the triangles need.
func BenchmarkTriangles(b *testing.B) {
	b.Run("UpperGram100x128", func(b *testing.B) {
		x, c := aligned(100, 128), New(128, 128)
		againstPeak(b, 4*100*128*129, nil, func() { UpperGram(c, x) })
	})
	system := func(n, cols int) (m Matrix, restore func()) {
		m, saved := New(n, cols), aligned(n, cols)
		Gram(saved.View(0, 0, n, n), aligned(2*n, n))
		return m, func() { m.Copy(saved) }
	}
	for _, size := range [][2]int{{36, 165}, {36, 37}, {100, 229}, {512, 1537}} {
		b.Run(fmt.Sprintf("Eliminate%dx%d", size[0], size[1]), func(b *testing.B) {
			n := size[0]
			m, restore := system(n, size[1])
			againstPeak(b, 4*n*n*n/3+4*n*n*(m.Cols-n), restore, func() { Eliminate(m) })
		})
	}
	b.Run("Invert128", func(b *testing.B) {
		const n = 128
		m := New(n, 2*n+1)
		h, restore := system(n, n+1)
		restore()
		againstPeak(b, 8*n*n*n/3+4*n*n, func() { m.View(0, 0, n, n+1).Copy(h) }, func() { Invert(m) })
	})
}

func BenchmarkOrthogonalize(b *testing.B) {
	m := aligned(100, 384)
	for b.Loop() {
		if err := Orthogonalize(b.Context(), m.Clone(), 128); err != nil {
			b.Fatal(err)
		}
	}
}

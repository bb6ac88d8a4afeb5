//go:build !purego

package cmat

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

// eachPath visits the portable path and every instruction set that this processor has.
func eachPath(visit func(name string)) {
	best := lanes
	defer func() { lanes = best }()
	for _, lanes = range []int{0, 4, 8}[:best/4+1] {
		visit(map[int]string{0: "portable", 4: "AVX2", 8: "AVX512"}[lanes])
	}
}

func TestEveryPath(t *testing.T) {
	eachPath(func(name string) {
		t.Run(name+"/products", TestProducts)
		t.Run(name+"/invert", TestInvert)
		t.Run(name+"/orthogonalize", TestOrthogonalize)
		t.Run(name+"/vectors", testVectors)
	})
}

func testVectors(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for n := range 40 {
		m := random(r, 3, n+1)
		x, y := m.Row(0).Re[:n], m.Row(1).Re[:n]
		for name, pair := range map[string][2]func(dst, x, y []float64){
			"multiply": {multiply, multiplyGo}, "divide": {divide, divideGo}, "addSquares": {addSquares, addSquaresGo},
			"combine": {func(dst, x, y []float64) { combine(dst, 2, x, -3, y) }, func(dst, x, y []float64) { combineGo(dst, 2, x, -3, y) }},
		} {
			got, want := slices.Clone(m.Row(2).Re), slices.Clone(m.Row(2).Re) // one longer, to see a write past the end
			pair[0](got[:n], x, y)
			pair[1](want[:n], x, y)
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
				t.Errorf("%s of %d: %v, want %v", name, n, got, want)
			}
		}
		if got, want := dot(x, y), dotGo(x, y); !(math.Abs(got-want) < 1e-13) {
			t.Errorf("dot of %d: %v, want %v", n, got, want)
		}
	}
}

// BenchmarkProduct gives the rate of a 96×100 by 100×128 product, and its share
// of the rate of bare FMAs, measured by turns with it.
func BenchmarkProduct(b *testing.B) {
	eachPath(func(name string) {
		b.Run(name, func(b *testing.B) {
			r := rand.New(rand.NewPCG(5, 5))
			x, y, c := random(r, 96, 100).Clone(), random(r, 100, 128).Clone(), New(96, 128)
			spin := map[int]func(int){0: func(int) {}, 4: spinAVX2, 8: spinAVX512}[lanes]
			const flops = 8 * 96 * 100 * 128
			var working, spinning time.Duration
			for b.Loop() {
				began := time.Now()
				Mul(c, x, y)
				middle := time.Now()
				spin(flops / (24 * max(lanes, 1)))
				working, spinning = working+middle.Sub(began), spinning+time.Since(middle)
			}
			if b.ReportMetric(flops*float64(b.N)/float64(working), "GFLOP/s"); lanes > 0 {
				b.ReportMetric(100*float64(spinning)/float64(working), "%-of-peak")
			}
		})
	})
}

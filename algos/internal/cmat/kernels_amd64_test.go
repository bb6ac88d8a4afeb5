//go:build !purego

package cmat

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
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

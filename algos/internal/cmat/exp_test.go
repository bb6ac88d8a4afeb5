//go:build (amd64 || arm64) && !purego

package cmat

import (
	"math"
	"slices"
	"testing"
)

func TestExpMinus(t *testing.T) {
	outside := []float64{-1e-9, negligible, 1e300, math.Inf(1), math.NaN()}
	var inside []float64
	for x := 0.0; x < negligible; x += 0.00317 {
		inside = append(inside, x)
	}
	eachPath(func(path string) {
		got := slices.Concat(outside, inside)
		ExpMinus(got)
		if !slices.Equal(got[:len(outside)], make([]float64, len(outside))) {
			t.Errorf("%s gives %v for %v", path, got[:len(outside)], outside)
		}
		for i, x := range inside {
			if is, want := got[len(outside)+i], math.Exp(-x); !(math.Abs(is-want) < 1e-13*want) {
				t.Fatalf("%s at %g: %g, want %g", path, x, is, want)
			}
		}
		for n := range 10 {
			zeros := make([]float64, n+1)
			if ExpMinus(zeros[:n]); !slices.Equal(zeros, append(slices.Repeat([]float64{1}, n), 0)) {
				t.Errorf("%s turns the first %d zeros into %v", path, n, zeros)
			}
		}
	})
}

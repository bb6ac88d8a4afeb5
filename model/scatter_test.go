package model

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/cmplxs"
)

// With one antenna and one element the cascade is the product of two numbers, each the link's.
func TestScatterIsItsShareOfEachLink(t *testing.T) {
	const draws = 5000
	plain := Geometry{BS: Shape{1, 1}, RIS: Shape{1, 1}, Users: 2, Paths: PathCounts{1, 1, 0}}
	for _, share := range []float64{0.3, 1} {
		g := plain
		g.Scatter = share
		var direct, between float64
		for seed := range uint64(draws) {
			h, paths := mustDraw(t, g, seed).H, mustDraw(t, plain, seed).H
			direct += real(h[0].At(0, 0)*cmplx.Conj(paths[0].At(0, 0))) / draws
			between += Power(h[0].At(0, 0)*h[1].At(0, 0)) / draws
		}
		// The users share G, and E|G|⁴ = 2 for a Gaussian.
		if math.Abs(direct-(1-share)) > 0.08 || math.Abs(between-2) > 0.5 {
			t.Errorf("scatter %g: the paths have the weight %.3f, want %g; E|h₁h₂|² = %.2f, want 2", share, direct, 1-share, between)
		}
	}
}

func TestScatterKeepsTheCascadeAProduct(t *testing.T) {
	g := Geometry{BS: Shape{2, 2}, RIS: Shape{1, 1}, Users: 2, Paths: PathCounts{1, 1, 0}, Scatter: 0.5}
	h := mustDraw(t, g, 1).H
	first, second := rowOf(h[0], 0), rowOf(h[1], 0)
	if cosine := cmplx.Abs(cmplxs.Dot(first, second)) / cmplxs.Norm(first, 2) / cmplxs.Norm(second, 2); math.Abs(cosine-1) > 1e-12 {
		t.Errorf("two users see different links to the base station: the cosine is %v", cosine)
	}
	g.Scatter = math.NaN()
	if _, err := g.Draw(1); err == nil {
		t.Error("a scatter that is no share was accepted")
	}
}

package linear

import (
	"math/cmplx"
	"testing"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

func TestProductsWithThePilotsEqualTheirDefinition(t *testing.T) {
	// These shapes have four, two and one direction that is its own opposite.
	for _, ris := range []model.Shape{{Rows: 8, Cols: 4}, {Rows: 5, Cols: 8}, {Rows: 1, Cols: 35}} {
		for patterns, isReal := range map[model.Patterns]bool{model.BinaryPatterns: true, model.OnOffPatterns: true, model.PhasePatterns: false} {
			channel, err := model.Geometry{BS: model.Shape{Rows: 2, Cols: 1}, RIS: ris, Users: 2, Paths: model.PathCounts{BS: 1, User: 2, Common: 1}}.Draw(1)
			if err != nil {
				t.Fatal(err)
			}
			p := patterns.Observe(channel.H, ris, 33, 0.1, 1)
			s, err := NewSystem(t.Context(), p)
			if err != nil {
				t.Fatal(err)
			}
			if want := isReal && cmat.Packs(s.N, s.N); (s.mirror != nil) != want {
				t.Errorf("%v, patterns %d: a mirror was wanted: %t", ris, patterns, want)
			}
			x, got := s.Correlation, cmat.New(s.Blocks(), s.N)
			s.ApplyGram(got, x, cmat.New(s.Blocks(), s.N), new(cmat.Scratch))
			a, image, inTwoSteps := cmat.New(s.Q, s.N), cmat.New(s.Blocks(), s.Q), cmat.New(s.Blocks(), s.N)
			for i := range s.Q * s.N {
				a.Set(i/s.N, i%s.N, p.A.At(i/s.N, i%s.N))
			}
			pilots := NewPilots(a, ris)
			pilots.Apply(image, x, new(cmat.Scratch))
			pilots.ApplyAdjoint(inTwoSteps, image, new(cmat.Scratch))
			for b := range s.Blocks() {
				var first complex128
				for n := range s.N {
					first += p.A.At(0, n) * x.At(b, n)
				}
				if !(model.Power(image.At(b, 0)-first) <= 1e-26*x.Row(b).Norm2()*s.LambdaMax) {
					t.Fatalf("%v, patterns %d: A·x of block %d starts with %v, want %v", ris, patterns, b, image.At(b, 0), first)
				}
				for n := range s.N {
					var want complex128
					for q := range s.Q {
						for j := range s.N {
							want += cmplx.Conj(p.A.At(q, n)) * p.A.At(q, j) * x.At(b, j)
						}
					}
					if miss := model.Power(got.At(b, n)-want) + model.Power(inTwoSteps.At(b, n)-want); !(miss <= 1e-26*x.Row(b).Norm2()*s.LambdaMax*s.LambdaMax) {
						t.Fatalf("%v, patterns %d: entry %d of block %d is %v and %v, want %v", ris, patterns, n, b, got.At(b, n), inTwoSteps.At(b, n), want)
					}
				}
			}
		}
	}
}

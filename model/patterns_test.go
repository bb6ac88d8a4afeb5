package model

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestPatternsAreWhatTheirNamesSay(t *testing.T) {
	ris, slots := Shape{4, 3}, 30
	for patterns, power := range map[Patterns]float64{BinaryPatterns: 1, PhasePatterns: 1, DFTPatterns: 1, OnOffPatterns: 1. / 12} {
		theta := patterns.draw(stream(7, forPilots, 0), ris, slots)
		var sumOfSquares complex128
		for q := range slots {
			var total float64
			for n := range 12 {
				z := theta.At(n, q)
				if total += Power(z); z != 0 && math.Abs(12*Power(z)-1) > 1e-12 {
					t.Fatalf("patterns %d: an element reflects %v", patterns, z)
				}
				sumOfSquares += z * z / complex(float64(slots), 0)
			}
			if math.Abs(total-power) > 1e-12 {
				t.Fatalf("patterns %d: slot %d has the power %g", patterns, q, total)
			}
		}
		// The mean of z² is 1 for signs, and near 0 for uniform phases.
		if patterns == BinaryPatterns && cmplx.Abs(sumOfSquares-1) > 1e-12 || patterns == PhasePatterns && cmplx.Abs(sumOfSquares) > 0.2 {
			t.Errorf("patterns %d: the mean of z² is %v", patterns, sumOfSquares)
		}
		if patterns != DFTPatterns && patterns != OnOffPatterns {
			continue
		}
		// N slots in a row are orthogonal, and slot N + q repeats slot q.
		gram := product(clone(theta.H()), theta)
		for i := range slots * slots {
			want := 0.0
			if (i/slots-i%slots)%12 == 0 {
				want = power
			}
			if got := gram.At(i/slots, i%slots); cmplx.Abs(got-complex(want, 0)) > 1e-12 {
				t.Fatalf("patterns %d: slots %d and %d have the product %v", patterns, i/slots, i%slots, got)
			}
		}
	}
}

func TestADFTPatternMeasuresOneRandomRow(t *testing.T) {
	rows := map[int]bool{}
	for seed := range uint64(60) {
		a := DFTPatterns.Observe(nil, Shape{4, 3}, 1, 1, seed).A
		for n := range 12 {
			if size := cmplx.Abs(a.At(0, n)); math.Abs(size-1) < 1e-12 {
				rows[n] = true
			} else if size > 1e-12 {
				t.Fatalf("seed %d: A has the entry %g", seed, size)
			}
		}
	}
	if len(rows) != 12 {
		t.Errorf("the first slot measures only the rows %v", rows)
	}
}

func TestMorePilotsExtendTheMeasurementsOfAllPatterns(t *testing.T) {
	g := Geometry{BS: Shape{2, 2}, RIS: Shape{4, 3}, Users: 2, Paths: PathCounts{2, 3, 1}}
	c, err := g.Draw(1)
	if err != nil {
		t.Fatal(err)
	}
	for patterns := range OnOffPatterns + 1 {
		many := patterns.Observe(c.H, g.RIS, 30, 0.1, 5)
		for _, pilots := range []int{5, 17} {
			few := patterns.Observe(c.H, g.RIS, pilots, 0.1, 5)
			if !mat.CEqual(few.A, many.A.Slice(0, pilots, 0, 12)) || !mat.CEqual(few.Y[1], many.Y[1].Slice(0, pilots, 0, 4)) {
				t.Errorf("patterns %d: 30 pilots do not extend %d", patterns, pilots)
			}
		}
	}
}

package model

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func drawGeometry(t *rapid.T) Geometry {
	side := rapid.IntRange(1, 5)
	g := Geometry{
		BS:    Shape{side.Draw(t, "m1"), side.Draw(t, "m2")},
		RIS:   Shape{side.Draw(t, "n1"), side.Draw(t, "n2")},
		Users: side.Draw(t, "users"), IndependentGains: rapid.Bool().Draw(t, "independent"),
	}
	g.Paths.BS = rapid.IntRange(1, min(g.BS.Size(), g.RIS.Size())).Draw(t, "L_C")
	g.Paths.User = rapid.IntRange(1, g.RIS.Size()).Draw(t, "L_Rk")
	g.Paths.Common = rapid.IntRange(0, g.Paths.User).Draw(t, "L_R")
	return g
}

func mustDraw(t rapid.TB, g Geometry, seed uint64) *Channel {
	c, err := g.Draw(seed)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestChannelIsDoublySparse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGeometry(t)
		c := mustDraw(t, g, rapid.Uint64().Draw(t, "seed"))
		active := 0
		for m := range g.BS.Size() {
			perUser, common := make([]int, g.Users), 0
			for n := range g.RIS.Size() {
				users := 0
				for k := range g.Users {
					if cmplx.Abs(c.H[k].At(n, m)) > 1e-10 {
						perUser[k]++
						users++
					}
				}
				if users == g.Users {
					common++
				}
			}
			if slices.Max(perUser) == 0 {
				continue
			}
			active++
			if slices.Min(perUser) != g.Paths.User || slices.Max(perUser) != g.Paths.User || common < g.Paths.Common {
				t.Fatalf("column %d: rows per user %v, %d common", m, perUser, common)
			}
		}
		if active != g.Paths.BS {
			t.Fatalf("%d active columns", active)
		}
	})
}

// dft returns U from its definition.
func dft(s Shape) *mat.CDense {
	u := mat.NewCDense(s.Size(), s.Size(), nil)
	for a := range s.Size() {
		for b := range s.Size() {
			turns := float64(a/s.Cols*(b/s.Cols))/float64(s.Rows) + float64(a%s.Cols*(b%s.Cols))/float64(s.Cols)
			u.Set(a, b, cmplx.Rect(1/math.Sqrt(float64(s.Size())), -2*math.Pi*turns))
		}
	}
	return u
}

func randomMatrix(rows, cols int) *mat.CDense {
	r, x := stream(9, forNoise, rows), mat.NewCDense(rows, cols, nil)
	for i := range rows * cols {
		x.Set(i/cols, i%cols, gaussian(r))
	}
	return x
}

func TestTransformsMatchTheirDefinitions(t *testing.T) {
	bs, ris := Shape{2, 3}, Shape{4, 5}
	h, theta := randomMatrix(6, 20), randomMatrix(20, 7)
	angular := Angular(h, bs, ris)
	if !mat.CEqualApprox(angular, product(product(clone(dft(ris).T()), clone(h.H())), dft(bs)), 1e-12) {
		t.Error("H̃ is not U_Nᵀ·Hᴴ·U_M")
	}
	if !mat.CEqualApprox(product(AngularPilots(theta, ris), angular), AngularMeasurements(product(h, theta), bs), 1e-12) {
		t.Error("A·H̃ is not the transform of H·Θ")
	}
}

var small = Geometry{BS: Shape{2, 2}, RIS: Shape{4, 4}, Users: 2, Paths: PathCounts{2, 3, 1}}

func TestPowers(t *testing.T) {
	for _, g := range []Geometry{small, {small.BS, small.RIS, 2, small.Paths, true, true, 0}, {small.BS, small.RIS, 2, small.Paths, true, false, 0.4}} {
		var channel, noise float64
		const draws = 2000
		for seed := range uint64(draws) {
			c := mustDraw(t, g, seed)
			for _, h := range c.H[0].RawCMatrix().Data {
				channel += Power(h) / (64 * draws)
			}
			p := Observe(c.H, g.RIS, 3, 0.25, seed)
			for i, y := range product(p.A, c.H[0]).RawCMatrix().Data {
				noise += Power(p.Y[0].RawCMatrix().Data[i]-y) / (12 * draws)
			}
		}
		if math.Abs(channel-1) > 0.08 || math.Abs(noise-0.25) > 0.01 {
			t.Errorf("mean powers: channel %.3f, want 1; noise %.3f, want 0.25", channel, noise)
		}
	}
}

func TestMorePilotsExtendTheSameMeasurements(t *testing.T) {
	c := mustDraw(t, small, 1)
	few, many := Observe(c.H, small.RIS, 5, 0.1, 1), Observe(c.H, small.RIS, 9, 0.1, 1)
	if !mat.CEqual(few.A, many.A.Slice(0, 5, 0, 16)) || !mat.CEqual(few.Y[1], many.Y[1].Slice(0, 5, 0, 4)) {
		t.Error("the first five pilots changed")
	}
}

func TestIndependentGainsKeepTheSupport(t *testing.T) {
	g := small
	g.IndependentGains = true
	a, b := mustDraw(t, small, 4), mustDraw(t, g, 4)
	if !slices.Equal(TrueSupport(a.H), TrueSupport(b.H)) || NMSE(a.H, b.H) < 0.1 {
		t.Error("want the same support with other values")
	}
}

func TestTrueSupportAndScores(t *testing.T) {
	column := func(v ...complex128) []*mat.CDense { return []*mat.CDense{mat.NewCDense(len(v), 1, v)} }
	if got := TrueSupport(column(10, 1e-15, 1e-3, 0)); !slices.Equal(got, Support{true, false, true, false}) {
		t.Errorf("sparse: %v", got)
	}
	if got := TrueSupport(column(10, 0.5, 3, 0.1)); !slices.Equal(got, Support{true, false, true, false}) {
		t.Errorf("leaky: %v", got)
	}
	withOutage := slices.Concat(column(0, 0, 0, 0), column(10, 0.5, 3, 0.1))
	if got := TrueSupport(withOutage); got.Size() != 2 || !got.Leaks(withOutage) {
		t.Errorf("leaky, beside a user in outage: %v", got)
	}
	if got := NMSE(column(3, 3i), column(3, 4i)); got != 1.0/25 {
		t.Errorf("NMSE = %v", got)
	}
	if got := NSER(Support{true, true, true, false}, Support{true, false, false, true}); got != 1.5 {
		t.Errorf("NSER = %v", got)
	}
}

func TestSumSEOfAOneElementSurface(t *testing.T) {
	// θ = ±1, so the rate is that of the vectors h₁ = (2, 0) and h₂ = (1, 1).
	h := []*mat.CDense{mat.NewCDense(1, 2, []complex128{2, 0}), mat.NewCDense(1, 2, []complex128{1, 1})}
	want := 0.9 * (math.Log2(1+16/(4+0.5*4)) + math.Log2(1+4/(4+0.5*2)))
	if got := Observe(h, Shape{1, 1}, 10, 0.5, 1).SumSE(h, h, 100, 1); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

package plot

import (
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rislab/tui/internal/canvas"
)

func blank(w, h int) *canvas.Canvas { return canvas.New(w, h, canvas.NewTheme(canvas.Terminal{})) }

func emptyMap(rows, cols int) Heatmap {
	return Heatmap{Grid: Grid{rows, cols, make([]Entry, rows*cols)}, CursorRow: -1, RowLabel: strconv.Itoa}
}

func TestNoLoneEntryVanishes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		h := emptyMap(rapid.IntRange(1, 300).Draw(t, "rows"), rapid.IntRange(1, 100).Draw(t, "cols"))
		lone := rapid.IntRange(0, len(h.Entries)-1).Draw(t, "entry")
		every := rapid.SampledFrom([]int{1, 7, 1 << 20}).Draw(t, "every")
		for i := 0; i < len(h.Entries); i += every {
			h.Entries[i].Level = 0.2 // a weak background
		}
		h.Entries[lone].Level = 1
		c := blank(rapid.IntRange(6, 60).Draw(t, "w"), rapid.IntRange(1, 30).Draw(t, "h"))
		p := h.Draw(c, c.Rect)
		for i := range c.W * c.H {
			if x, y := i%c.W, i/c.W; c.At(x, y).Text == "█" {
				if row, col := h.Entry(p, x, y); row*h.Cols+col != lone {
					t.Fatalf("a click finds (%d, %d)", row, col)
				}
				return
			}
		}
		t.Fatalf("the entry is not drawn:\n%s", c.Plain())
	})
}

func TestEveryStrongEntryOfASparseMapIsDrawn(t *testing.T) {
	h, c := emptyMap(200, 200), blank(42, 20)
	for i := range 25 {
		h.Entries[(i/5*40+i)*200+i%5*40+7].Level = 0.9 + float32(i)/250
	}
	if h.Draw(c, c.Rect); strings.Count(c.Plain(), "█") != 25 {
		t.Error(c.Plain())
	}
}

func TestASampleHasTheTrueDensity(t *testing.T) {
	for seed := range uint64(30) {
		random, density := rand.New(rand.NewPCG(seed, 0)), 0.1+0.02*float64(seed)
		h, c := emptyMap(128, 64), blank(22, 16)
		for i := range h.Entries {
			if random.Float64() < density {
				h.Entries[i].Level = float32(0.2 + 0.8*math.Pow(random.Float64(), 8))
			}
		}
		p, lit := h.Draw(c, c.Rect), 0
		for i := range p.W * p.H {
			if c.At(p.X+i%p.W, p.Y+i/p.W).Text != " " {
				lit++
			}
		}
		if got := float64(lit) / float64(p.W*p.H); math.Abs(got-density) > 0.05 {
			t.Errorf("density %.2f is drawn as %.2f", density, got)
		}
	}
}

func TestColumnsThatFitAreAllDrawn(t *testing.T) {
	h := emptyMap(16, 16)
	h.Occupied = make([]bool, 16)
	h.Occupied[3] = true
	for width := 10; width < 60; width++ {
		c := blank(width, 16)
		if p := h.Draw(c, c.Rect); p.EntriesPerPixel() != 1 || (p.Folded > 0) != (width < 16) {
			t.Errorf("at width %d: %g entries a pixel, %d folded", width, p.EntriesPerPixel(), p.Folded)
		}
	}
}

func TestEachGroupOfRowsIsNamedOnce(t *testing.T) {
	h, c := emptyMap(48, 16), blank(30, 8)
	h.RowLabel = func(row int) string { return "k" + strconv.Itoa(row/16) }
	h.Draw(c, c.Rect)
	if got := regexp.MustCompile(`k\d`).FindAllString(c.Plain(), -1); !slices.Equal(got, []string{"k0", "k1", "k2"}) {
		t.Errorf("%v:\n%s", got, c.Plain())
	}
}

func TestLabelsDescendAndLieOnTheirRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		scale, rows := Scale(rapid.IntRange(0, 3).Draw(t, "scale")), rapid.IntRange(3, 30).Draw(t, "rows")
		low, span := rapid.Float64Range(-2e4, 2e4).Draw(t, "low"), math.Pow(10, rapid.Float64Range(-3, 5).Draw(t, "decades"))
		if scale == LogFromZero {
			low = 0
		}
		a, above := scale.fit(low, low+span, rows, [2]float64{}), math.Inf(1)
		for y, label := range a.labels() {
			if label == "" {
				continue
			}
			v, err := strconv.ParseFloat(label, 64)
			if err != nil || v >= above || y > 0 && a.row(v) != rows-1-y {
				t.Fatalf("row %d of %v", y, a.labels())
			}
			above = v
		}
		if a.height(low) < -0.5 || a.height(low+span) > float64(rows)-0.5 {
			t.Fatalf("the values are outside %v", a.labels())
		}
		if scale == LogBelowBest && a.row(low+0.99*span) >= a.row(low+span) {
			t.Fatalf("a hundredth of the range does not show on %v", a.labels())
		}
	})
}

func TestLabelsAreRound(t *testing.T) {
	for scale, want := range map[Scale]string{Linear: "450 300 150 0 -150", LogBelowBest: "470 460 420 300 0"} {
		if got := strings.Join(scale.fit(-145, 467.2, 5, [2]float64{}).labels(), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestASpikeSurvivesPooling(t *testing.T) {
	values := make([]float64, 3000)
	values[1235] = 4
	c := blank(30, 5)
	Curves{Series: []Series{{Values: values}}, Cursor: -1, Group: 3}.Draw(c, c.Rect, -1)
	if top, _, _ := strings.Cut(c.Plain(), "\n"); !strings.Contains(top, "╭╮") {
		t.Errorf("no spike:\n%s", c.Plain())
	}
}

func TestCurvesTakeAnyData(t *testing.T) {
	odd := rapid.SampledFrom([]float64{0, 1, -1, -2, 1e-300, 1e300, -1e300, 1e308, -1e308, math.NaN(), math.Inf(1), math.Inf(-1)})
	rapid.Check(t, func(t *rapid.T) {
		c := blank(50, 12)
		area := canvas.Rect{X: 2, Y: 2, W: rapid.IntRange(0, 40).Draw(t, "w"), H: rapid.IntRange(0, 8).Draw(t, "h")}
		curves := Curves{Scale: Scale(rapid.IntRange(0, 3).Draw(t, "scale")), Braille: rapid.Bool().Draw(t, "braille"), Cursor: rapid.IntRange(-1, 9).Draw(t, "cursor")}
		for _, values := range rapid.SliceOfN(rapid.SliceOf(odd), 0, 3).Draw(t, "series") {
			curves.Series = append(curves.Series, Series{Values: values})
		}
		curves.Draw(c, area, -1)
		for i := range c.W * c.H {
			if !area.Contains(i%c.W, i/c.W) && c.At(i%c.W, i/c.W).Text != " " || strings.Contains(c.At(i%c.W, i/c.W).Text, "N") {
				t.Fatalf("NaN, or something outside %v:\n%s", area, c.Plain())
			}
		}
	})
}

func TestACycleReachesBothEndsGivenTwoColumns(t *testing.T) {
	c := blank(50, 6)
	Curves{Series: []Series{{Values: slices.Repeat([]float64{0, 0, 5}, 20)}}, Cursor: -1, Group: 3}.Draw(c, c.Rect, -1)
	if rows := strings.Split(c.Plain(), "\n"); strings.Count(rows[0], "╭") != 20 || strings.Count(rows[5], "╯") != 20 {
		t.Errorf("not 20 teeth:\n%s", c.Plain())
	}
}

package plot

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"rislab/tui/internal/canvas"
)

func blank(w, h int) *canvas.Canvas { return canvas.New(w, h, canvas.NewTheme(canvas.Terminal{})) }

func TestNoLoneEntryVanishes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows, cols := rapid.IntRange(1, 300).Draw(t, "rows"), rapid.IntRange(1, 100).Draw(t, "cols")
		row, col := rapid.IntRange(0, rows-1).Draw(t, "row"), rapid.IntRange(0, cols-1).Draw(t, "col")
		h := Heatmap{Rows: rows, Cols: cols, CursorRow: -1, RowLabel: strconv.Itoa, Level: func(v float64) float64 { return v },
			Value: func(r, c int) float64 { return map[bool]float64{true: 1}[r == row && c == col] }}
		c := blank(rapid.IntRange(6, 60).Draw(t, "w"), rapid.IntRange(1, 30).Draw(t, "h"))
		p := h.Draw(c, c.Rect, -1)
		for i := range c.W * c.H {
			if x, y := i%c.W, i/c.W; c.At(x, y).Text == "█" {
				if r, c := h.Entry(p, x, y); r != row || c != col {
					t.Fatalf("a click finds (%d, %d)", r, c)
				}
				return
			}
		}
		t.Fatalf("the entry is not drawn:\n%s", c.Plain())
	})
}

func TestLabelsDifferOnAPlateau(t *testing.T) {
	for _, spread := range []float64{1e3, 1, 1e-3} {
		labels := Curves{}.labels(-12345.678, -12345.678+spread, 8)
		if len(slices.Compact(slices.Clone(labels))) != 8 {
			t.Errorf("spread %g: %v", spread, labels)
		}
	}
}

func TestASpikeSurvivesPooling(t *testing.T) {
	values := make([]float64, 3000)
	values[1234] = 5
	c := blank(30, 6)
	Curves{Series: [][]float64{values}, Cursor: -1, Group: 3}.Draw(c, c.Rect, -1)
	if top, _, _ := strings.Cut(c.Plain(), "\n"); !strings.Contains(top, "╭╮") {
		t.Errorf("no spike:\n%s", c.Plain())
	}
}

func TestCurvesTakeAnyData(t *testing.T) {
	odd := rapid.SampledFrom([]float64{0, 1, -1, -2, 1e-300, 1e300, -1e300, math.NaN(), math.Inf(1), math.Inf(-1)})
	rapid.Check(t, func(t *rapid.T) {
		c := blank(50, 12)
		area := canvas.Rect{X: 2, Y: 2, W: rapid.IntRange(0, 40).Draw(t, "w"), H: rapid.IntRange(0, 8).Draw(t, "h")}
		Curves{Series: rapid.SliceOfN(rapid.SliceOf(odd), 0, 3).Draw(t, "series"), Log: rapid.Bool().Draw(t, "log"), Cursor: rapid.IntRange(-1, 9).Draw(t, "cursor")}.Draw(c, area, -1)
		for i := range c.W * c.H {
			if !area.Contains(i%c.W, i/c.W) && c.At(i%c.W, i/c.W).Text != " " {
				t.Fatalf("drawn outside %v:\n%s", area, c.Plain())
			}
		}
	})
}

func TestColumnsThatFitAreNotPooled(t *testing.T) {
	h := Heatmap{Rows: 16, Cols: 16, RowLabel: strconv.Itoa, Level: math.Abs, Value: func(int, int) float64 { return 1 }}
	for width := 17; width < 60; width++ {
		if c := blank(width, 16); h.Draw(c, c.Rect, -1).Pooled() {
			t.Errorf("pooled at width %d", width)
		}
	}
}

func TestEachGroupOfRowsIsNamedOnce(t *testing.T) {
	h := Heatmap{Rows: 48, Cols: 16, RowLabel: func(row int) string { return "k" + strconv.Itoa(row/16) }, Level: math.Abs, Value: func(int, int) float64 { return 0 }}
	c := blank(30, 8)
	h.Draw(c, c.Rect, -1)
	if got := regexp.MustCompile(`k\d`).FindAllString(c.Plain(), -1); !slices.Equal(got, []string{"k0", "k1", "k2"}) {
		t.Errorf("%v:\n%s", got, c.Plain())
	}
}

func TestACycleReachesBothEndsGivenTwoColumns(t *testing.T) {
	c := blank(50, 6)
	Curves{Series: [][]float64{slices.Repeat([]float64{0, 0, 5}, 20)}, Cursor: -1, Group: 3}.Draw(c, c.Rect, -1)
	if rows := strings.Split(c.Plain(), "\n"); strings.Count(rows[0], "╭") != 20 || strings.Count(rows[5], "╯") != 20 {
		t.Errorf("not 20 teeth:\n%s", c.Plain())
	}
}

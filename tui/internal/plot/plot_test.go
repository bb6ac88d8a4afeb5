package plot

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	"pgregory.net/rapid"

	"rislab/tui/internal/canvas"
)

func blank(w, h int) *canvas.Canvas { return canvas.New(w, h, canvas.NewTheme(canvas.Terminal{})) }

// drawMap draws a grid over the whole canvas.
func drawMap(c *canvas.Canvas, g Grid, occupied []bool) *Heatmap {
	h := &Heatmap{Grid: g, Placement: Window{Rows: len(g.Entries) / g.Cols, Cols: g.Cols, Occupied: occupied}.Place(c.W, c.H, false)}
	h.Draw(c, c.Rect)
	return h
}

func emptyMap(rows, cols int) Grid { return Grid{cols, make([]Entry, rows*cols)} }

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
		p := drawMap(c, h, nil)
		for i := range c.W * c.H {
			if x, y := i%c.W, i/c.W; c.At(x, y).Text == "█" {
				if row, col := p.Entry(x, y); row*h.Cols+col != lone {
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
	if drawMap(c, h, nil); strings.Count(c.Plain(), "█") != 25 {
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
		p, lit := drawMap(c, h, nil), 0
		for i := range p.W * p.H {
			if c.At(i%p.W, i/p.W).Text != "·" {
				lit++
			}
		}
		if got := float64(lit) / float64(p.W*p.H); math.Abs(got-density) > 0.05 {
			t.Errorf("density %.2f is drawn as %.2f", density, got)
		}
	}
}

func TestColumnsThatFitAreAllDrawn(t *testing.T) {
	occupied := make([]bool, 16)
	occupied[3] = true
	for width := 10; width < 60; width++ {
		if p := drawMap(blank(width, 16), emptyMap(16, 16), occupied); p.Share() != 1 || p.HasGaps() != (width < 16) {
			t.Errorf("at width %d: a share of %g, with gaps: %v", width, p.Share(), p.HasGaps())
		}
	}
}

func TestEmptyColumnsStayAsGapsBetweenTheOthers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		occupied := rapid.SliceOfN(rapid.Bool(), 20, 64).Draw(t, "occupied")
		occupied[7] = true
		g, want := emptyMap(1, len(occupied)), ""
		for col, full := range occupied {
			if full {
				g.Entries[col].Level, want = 1, want+"█"
			} else if !strings.HasSuffix(want, " ") {
				want += " "
			}
		}
		c := blank(rapid.IntRange(3, len(occupied)-1).Draw(t, "width"), 1)
		h := drawMap(c, g, occupied)
		got := strings.TrimRight(c.Plain(), "\n")
		fits := len([]rune(want)) <= c.W && 2*strings.Count(want, " ") < c.W
		times := min(c.W/len([]rune(want)), 4) // spare room enlarges the map by a whole multiple
		enlarged := strings.NewReplacer(" ", strings.Repeat(" ", times), "█", strings.Repeat("█", times)).Replace(want)
		if h.W > c.W || fits && got != strings.TrimRight(enlarged, " ") {
			t.Fatalf("got %q, want %q", got, enlarged)
		}
		if strings.Contains(want, " ") && !h.HasGaps() {
			t.Fatalf("%q has no gap", got)
		}
	})
}

func TestTicksAreEvenAndLieOnTheirRows(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.IntRange(2, 50).Draw(t, "rows")
		low, span := rapid.Float64Range(-2e4, 2e4).Draw(t, "low"), math.Pow(10, rapid.Float64Range(-3, 5).Draw(t, "decades"))
		a := NewAxis(low, low+span, rows, [2]float64{low + span, low + rapid.Float64Range(0, span).Draw(t, "apart")})
		var values []float64
		for y, label := range a.labels() {
			if v, err := strconv.ParseFloat(label, 64); err == nil {
				if values = append(values, v); math.Abs(a.Height(v)-float64(rows-1-y)) > 1e-3 {
					t.Fatalf("row %d of %v", y, a.labels())
				}
			}
		}
		for i := 2; i < len(values); i++ {
			if math.Abs((values[i-1]-values[i])/(values[0]-values[1])-1) > 1e-4 {
				t.Fatalf("uneven: %v", values)
			}
		}
		if filled := a.Height(low+span) - a.Height(low); len(values) < 2 || a.Height(low) < -0.5 || a.Height(low+span) > float64(rows)-0.5 || rows > 4 && filled < float64(rows)/3 {
			t.Fatalf("the values do not fill %v", a.labels())
		}
	})
}

// whole returns curves of one series that has been reached to its end.
func whole(values []float64) Curves {
	curves := Curves{Series: []Series{{Values: values}}, Reached: len(values)}
	curves.Low, curves.High = Extent(values)
	return curves
}

func TestEveryPointIsDrawnAtEverySize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-50, 50), 1, 400).Draw(t, "values")
		curves, c := whole(values), blank(rapid.IntRange(20, 120).Draw(t, "w"), rapid.IntRange(4, 20).Draw(t, "h"))
		curves.Lines = rapid.Bool().Draw(t, "lines")
		chart, _ := curves.Draw(c, c.Rect)
		for point, v := range values {
			// The row is found from the ticks' spacing, which the test above holds to their labels.
			x, _ := chart.CellOf(point, v)
			if y := chart.Y + chart.H - 1 - int(math.Floor(chart.axis.Height(v)+0.5)); c.At(x, y).Text == " " {
				t.Fatalf("point %d, %g, is missing:\n%s", point, v, c.Plain())
			}
		}
	})
}

func TestACombTouchesZeroInEveryCycleAtEverySize(t *testing.T) {
	for width := 12; width < 200; width += 7 {
		c := blank(width, 7)
		chart, _ := whole(slices.Repeat([]float64{0, 0, 5}, 40)).Draw(c, c.Rect)
		for cycle := range 40 {
			x, top := chart.CellOf(3*cycle+2, 5)
			left, bottom := chart.CellOf(3*cycle, 0)
			if c.At(x, top).Text == " " || c.At(left, bottom).Text == " " || top == bottom {
				t.Fatalf("cycle %d:\n%s", cycle, c.Plain())
			}
		}
	}
}

func TestNoDotHasAnotherCurvesColour(t *testing.T) {
	theme := canvas.NewTheme(canvas.Terminal{Profile: colorprofile.TrueColor})
	draw := func(series ...Series) *canvas.Canvas {
		c := canvas.New(40, 6, theme)
		Curves{Series: series, Reached: 9, Low: 0, High: 50}.Draw(c, c.Rect)
		return c
	}
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(0, 50), 8, 8) // both end at 0, so that the axis stays the same
		first := Series{Values: append(values.Draw(t, "first"), 0), Style: lipgloss.NewStyle().Foreground(lipgloss.Red)}
		second := Series{Values: append(values.Draw(t, "second"), 0), Style: lipgloss.NewStyle().Foreground(lipgloss.Blue)}
		both, firstAlone, secondAlone := draw(first, second), draw(first), draw(second)
		for i := range both.W * both.H {
			x, y := i%both.W, i/both.W
			cell, a, b := both.At(x, y), firstAlone.At(x, y), secondAlone.At(x, y)
			if cell != a && cell != b || cell.Text == " " && a != b {
				t.Fatalf("column %d, row %d:\n%s", x, y, both.Plain())
			}
		}
	})
}

func TestCurvesTakeAnyData(t *testing.T) {
	odd := rapid.SampledFrom([]float64{0, 1, -1, -2, 1e-300, 1e300, -1e300, 1e308, -1e308, math.NaN(), math.Inf(1), math.Inf(-1)})
	rapid.Check(t, func(t *rapid.T) {
		c := blank(50, 12)
		area := canvas.Rect{X: 2, Y: 2, W: rapid.IntRange(0, 40).Draw(t, "w"), H: rapid.IntRange(0, 8).Draw(t, "h")}
		all := rapid.SliceOfN(rapid.SliceOf(odd), 2, 3).Draw(t, "series")
		curves := Curves{Lines: rapid.Bool().Draw(t, "lines"), Reached: rapid.IntRange(0, 9).Draw(t, "reached"), Margin: 4, Gap: rapid.SampledFrom([]string{"", "gap"}).Draw(t, "gap")}
		curves.Low, curves.High = Extent(all[rapid.IntRange(0, 1).Draw(t, "held"):]...)
		for _, values := range all {
			curves.Series = append(curves.Series, Series{Values: values, Label: "end"})
		}
		curves.Draw(c, area)
		for i := range c.W * c.H {
			if !area.Contains(i%c.W, i/c.W) && c.At(i%c.W, i/c.W).Text != " " || strings.Contains(c.At(i%c.W, i/c.W).Text, "N") {
				t.Fatalf("NaN, or something outside %v:\n%s", area, c.Plain())
			}
		}
	})
}

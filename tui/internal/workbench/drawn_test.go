package workbench

// These tests read the drawn cells, as a viewer would, and check them against the frame's numbers.

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

// atBothSizes calls check with the screen at 80×24 and at 160×48.
func (d *driver) atBothSizes(check func(c *canvas.Canvas)) {
	for _, size := range []tea.WindowSizeMsg{{Width: 80, Height: 24}, {Width: 160, Height: 48}} {
		d.deliver(size)
		check(d.rest())
	}
}

// enter runs commands without the prompt, and waits for their frames.
func (d *driver) enter(lines ...string) {
	for _, line := range lines {
		d.notice = screen.Notice{}
		d.submit(line)
		d.run(d.startWork())
		for d.scheduler.job != nil {
			d.deliver(<-d.inbox)
		}
	}
}

func rowText(c *canvas.Canvas, x, y, width int) (text string) {
	for i := range width {
		text += c.At(x+i, y).Text
	}
	return text
}

// locate returns the cell at which a text first begins, from row y on.
func locate(t testing.TB, c *canvas.Canvas, text string, y int) (int, int) {
	t.Helper()
	for ; y < c.H; y++ {
		for x := range c.W {
			if strings.HasPrefix(rowText(c, x, y, len([]rune(text))), text) {
				return x, y
			}
		}
	}
	t.Fatalf("no %q in\n%s", text, c.Plain())
	return 0, 0
}

// find returns the cells of a box that hold one of the glyphs in a colour.
func find(c *canvas.Canvas, box canvas.Rect, glyphs string, style lipgloss.Style) (places [][2]int) {
	for i := range box.W * box.H {
		if x, y := box.X+i%box.W, box.Y+i/box.W; strings.Contains(glyphs, c.At(x, y).Text) && c.At(x, y).Fore == foreOf(style) {
			places = append(places, [2]int{x, y})
		}
	}
	return places
}

func foreOf(style lipgloss.Style) canvas.Color { return canvas.PenOf(style).Fore }

// chartOnScreen is a chart as a viewer reads it.
type chartOnScreen struct {
	canvas.Rect         // right of its axis
	top, perRow float64 // the value in the middle of its first row, and the drop to the next
}

// readChart finds the chart under a title, and requires that its ticks are even.
func readChart(t testing.TB, c *canvas.Canvas, title string) (chart chartOnScreen) {
	t.Helper()
	left, y := locate(t, c, title+"  ", 1)
	chart.X, chart.Y = left, y+1
	for !strings.Contains("┤│", c.At(chart.X, chart.Y).Text) {
		chart.X++
	}
	var rows, values []float64
	for ; strings.Contains("┤│", c.At(chart.X, chart.Y+chart.H).Text); chart.H++ {
		if v, err := strconv.ParseFloat(strings.TrimSpace(rowText(c, left, chart.Y+chart.H, chart.X-left)), 64); err == nil {
			rows, values = append(rows, float64(chart.H)), append(values, v)
		}
	}
	chart.perRow = (values[0] - values[1]) / (rows[1] - rows[0])
	chart.top, chart.X = values[0]+rows[0]*chart.perRow, chart.X+1
	chart.W = left + c.W/2 - 1 - chart.X
	for i, v := range values {
		if math.Abs(chart.top-rows[i]*chart.perRow-v) > 1e-6*chart.perRow {
			t.Fatalf("uneven ticks:\n%s", c.Plain())
		}
	}
	return chart
}

// dots returns, for each column of dots from the left, the values at which a colour has them.
func (chart chartOnScreen) dots(c *canvas.Canvas, style lipgloss.Style) (columns [][]float64) {
	bits := [2][4]rune{{1, 2, 4, 64}, {8, 16, 32, 128}}
	for x := range 2 * chart.W {
		var values []float64
		for y := range 4 * chart.H {
			cell := c.At(chart.X+x/2, chart.Y+y/4)
			if r, _ := utf8.DecodeRuneInString(cell.Text); r>>8 == 0x28 && r&bits[x%2][y%4] != 0 && cell.Fore == foreOf(style) {
				values = append(values, chart.top-(float64(y)-1.5)/4*chart.perRow)
			}
		}
		if values != nil {
			columns = append(columns, values)
		}
	}
	return columns
}

// label returns the row and the number of the label that a colour has in the chart.
func (chart chartOnScreen) label(t testing.TB, c *canvas.Canvas, style lipgloss.Style) (row int, number float64) {
	t.Helper()
	digits, text := find(c, chart.Rect, "-.0123456789", style), ""
	for _, at := range digits {
		row, text = at[1], text+c.At(at[0], at[1]).Text
	}
	if hyphen := find(c, chart.Rect, "B", style); len(hyphen) > 0 && len(find(c, chart.Rect, "M", style)) > 0 { // that of SM-SBL is no sign
		text = text[1:]
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatalf("%v:\n%s", err, c.Plain())
	}
	return row, number
}

func TestALowerFinalELBOIsLabelledLower(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	for seed := range 40 {
		d.enter(fmt.Sprint("set seed=", seed, " snr_db=", 5+seed%3*10), "goto end")
		runs := slices.SortedFunc(slices.Values(d.frame.Runs), func(a, b engine.Run) int { return cmp.Compare(b.Record().ELBO, a.Record().ELBO) })
		d.atBothSizes(func(c *canvas.Canvas) {
			chart := readChart(t, c, "ELBO")
			upper, high := chart.label(t, c, c.Ink(runs[0].Color()))
			lower, low := chart.label(t, c, c.Ink(runs[1].Color()))
			if upper >= lower || math.Abs(high-runs[0].Record().ELBO) > 0.5 || math.Abs(low-runs[1].Record().ELBO) > 0.5 {
				t.Errorf("seed %d:\n%s", seed, c.Plain())
			}
		})
	}
}

func TestALineEndsAtTheStepsValueAndIsLabelledWithIt(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	for seed := range seeds(3, 12) {
		d.enter(fmt.Sprint("set seed=", seed), "algo "+[]string{"sm-sbl", "fm-sbl", "sbl"}[seed%3], "span "+[]string{"near", "all"}[seed%2], "reset")
		for step := 0; !d.frame.AtEnd() && step < 25; step++ {
			d.enter(fmt.Sprint("step ", 1+step/8*3))
			record := d.frame.Active().Record()
			d.atBothSizes(func(c *canvas.Canvas) {
				for name, want := range map[string]float64{"ELBO": record.ELBO, "KL": record.KL} {
					chart, ink := readChart(t, c, name), c.Ink(d.frame.Active().Color())
					columns := chart.dots(c, ink)
					isNear := func(v float64) bool { return math.Abs(v-want) <= chart.perRow/8*1.001 } // half a dot
					if _, number := chart.label(t, c, ink); !slices.ContainsFunc(columns[len(columns)-1], isNear) || math.Abs(number-want) > max(0.05, 0.005*math.Abs(want)) {
						t.Fatalf("%s is %g:\n%s", name, want, c.Plain())
					}
				}
			})
		}
	}
}

func TestTheKLOfAnExactEStepIsACombAtEverySizeAndStep(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.enter("algo sm-sbl")
	for _, size := range []tea.WindowSizeMsg{{Width: 80, Height: 24}, {Width: 120, Height: 36}, {Width: 200, Height: 55}} {
		d.deliver(size)
		var ticks []chartOnScreen
		for _, step := range []string{"goto 3", "goto 12 1", "goto end"} {
			d.enter(step)
			c := d.rest()
			chart := readChart(t, c, "KL")
			var teeth int
			wasZero := true
			for _, values := range chart.dots(c, c.Ink(d.frame.Active().Color())) {
				if slices.Max(values) > 10 && wasZero {
					teeth++
				}
				wasZero = slices.Min(values) < chart.perRow/4 || wasZero && slices.Max(values) <= 10
			}
			if ticks = append(ticks, chart); teeth < 3 || chart != ticks[0] {
				t.Errorf("%d teeth at %v after %s:\n%s", teeth, size, step, c.Plain())
			}
		}
	}
}

func TestEveryFallCanBeFoundAndOnlyOneIsMarked(t *testing.T) {
	d, falls := drive(t, 80, 24, Options{Terminal: trueColour}), 0
	for seed := range 10 {
		d.enter(fmt.Sprint("set seed=", seed), "algo sm-sbl", "axis plateau", "goto end", "reset")
		records, largest := d.frame.Active().Records, 0
		drop := func(own int) float64 { return records[own-1].ELBO - records[own].ELBO }
		for own := 2; own < len(records); own++ {
			if drop(own) <= 1e-9*math.Abs(records[own].ELBO) {
				continue
			}
			if falls++; largest == 0 || drop(own) > drop(largest) {
				largest = own
			}
			if d.enter("fall"); d.frame.Active().Own != own {
				t.Fatalf("seed %d: fall leads to step %d, not %d", seed, d.frame.Active().Own, own)
			}
		}
		d.atBothSizes(func(*canvas.Canvas) {
			d.enter("goto end")
			c := d.rest()
			marks := find(c, readChart(t, c, "ELBO").Rect, "▼", c.Ink(d.frame.Active().Color()))
			if len(marks) != min(largest, 1) {
				t.Fatalf("seed %d:\n%s", seed, c.Plain())
			}
			for _, at := range marks {
				if d.deliver(tea.MouseClickMsg{X: at[0], Y: at[1], Button: tea.MouseLeft}); d.rest() != nil && d.frame.Active().Own != largest {
					t.Errorf("seed %d: the mark leads to step %d, not %d", seed, d.frame.Active().Own, largest)
				}
			}
		})
	}
	if falls < 10 {
		t.Errorf("only %d falls", falls)
	}
}

func TestEveryPaneHasACurve(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	for _, panes := range []string{"ds-omp", "ls", "sm-sbl,ds-omp", "vamp,oracle", "fm-sbl,path-sbl"} {
		d.enter("algo "+panes, "panel bounds", "goto end")
		c := d.rest()
		_, y := locate(t, c, "all 3 users", 0)
		_, below := c.Top(y + 1)
		for _, r := range d.frame.Runs {
			if (chartOnScreen{Rect: below}).dots(c, c.Ink(r.Color())) == nil {
				t.Errorf("%s has no curve:\n%s", r.Title(), c.Plain())
			}
		}
	}
}

// halves returns the colours of the upper and the lower half of a map's cell.
func halves(cell canvas.Cell) [2]canvas.Color {
	switch cell.Text {
	case "▀":
		return [2]canvas.Color{cell.Fore, cell.Back}
	case "▄":
		return [2]canvas.Color{cell.Back, cell.Fore}
	}
	return [2]canvas.Color{cell.Back, cell.Back}
}

// lastMap returns the place of the last pane's map, from the column left of it on, and with the row under it.
func lastMap(t testing.TB, c *canvas.Canvas, title string) canvas.Rect {
	x, y := locate(t, c, title, 1)
	_, captions := locate(t, c, "error ", y)
	return canvas.Rect{X: x - 1, Y: y + 1, W: c.W - x, H: captions - y - 2}
}

// largerScenarios have more entries than their panes have pixels.
var largerScenarios = []string{
	"ris=16x8 bs=4x4 users=2 pilots=48 bs_paths=8 ue_paths=20 snr_db=0",
	"ris=16x8 bs=8x8 users=1 pilots=40 bs_paths=20 ue_paths=16 snr_db=5",
	"ris=16x16 bs=4x8 users=1 pilots=24 bs_paths=3 ue_paths=8 snr_db=0",
}

func TestTheCursorsCellShowsItsOwnEntry(t *testing.T) {
	d, seen := drive(t, 80, 24, Options{Terminal: trueColour}), map[canvas.Color]int{}
	for seed := range 18 {
		d.enter("preset classroom", fmt.Sprint("set seed=", seed, " ", append(largerScenarios, "", "snr_db=5", "pilots=8")[seed%6]), "algo fm-sbl", "goto 6")
		random, dims, r, truth := rand.New(rand.NewPCG(uint64(seed), 0)), d.frame.Dims(), d.frame.Active(), d.frame.Instance.Truth.Support
		for tried := 0; tried < 20; {
			k, n, m := dims.Entry(random.IntN(len(truth)))
			inTruth, inSupport := truth[dims.Index(k, n, m)], r.State.Entry(k, n, m).InSupport
			if inTruth == inSupport && random.IntN(map[bool]int{true: 4, false: 200}[inTruth]) > 0 {
				continue
			}
			tried++
			d.enter(fmt.Sprint("cursor ", k+1, n+1, m+1))
			d.atBothSizes(func(c *canvas.Canvas) {
				want := c.Color(1 + model.DB(model.Power(r.State.Mean(k, n, m))/d.frame.Peak)/40)
				if inTruth != inSupport {
					want = foreOf(map[bool]lipgloss.Style{true: c.Missed, false: c.FalseAlarm}[inTruth])
				}
				box := lastMap(t, c, "FM-SBL")
				row, column := find(c, box, "▶", c.Cursor), find(c, box, "▲", c.Cursor)
				if seen[want]++; len(row) != 1 || len(column) != 1 {
					t.Fatalf("seed %d, %s:\n%s", seed, d.state.Display.Cursor, c.Plain())
				}
				if colors := halves(c.At(column[0][0], row[0][1])); !slices.Contains(colors[:], want) {
					t.Fatalf("seed %d, %s:\n%s", seed, d.state.Display.Cursor, c.ANSI())
				}
			})
		}
	}
	if theme := d.theme; seen[foreOf(theme.Missed)] < 30 || seen[foreOf(theme.FalseAlarm)] < 30 || len(seen) < 12 {
		t.Errorf("too few kinds of entry were tried: %v", seen)
	}
}

func TestASummaryShowsTheTrueShareOfMisses(t *testing.T) {
	d, worst := drive(t, 80, 24, Options{Terminal: trueColour}), 0.0
	for seed := range 24 {
		if d.enter("preset classroom", "algo fm-sbl", "view support"); seed < 3 {
			d.enter(fmt.Sprint("preset paper seed=", seed, " max_iterations=8"))
		} else {
			d.enter(fmt.Sprint("set seed=", seed, " max_iterations=", 1+seed%7, " ", largerScenarios[seed%3]))
		}
		d.enter("goto end", "user 1")
		var missed, marked float64
		for i, inTruth := range d.frame.Instance.Truth.Support {
			k, _, _ := d.frame.Dims().Entry(i)
			if inSupport := d.frame.Active().State.Support()[i]; k == 0 && (inTruth || inSupport) {
				if marked++; !inSupport {
					missed++
				}
			}
		}
		d.atBothSizes(func(c *canvas.Canvas) {
			area, box := map[canvas.Color]float64{}, lastMap(t, c, "FM-SBL")
			for i := range box.W * box.H {
				for _, color := range halves(c.At(box.X+i%box.W, box.Y+i/box.W)) {
					area[color]++
				}
			}
			drawn := area[foreOf(c.Missed)] / (area[foreOf(c.Missed)] + area[foreOf(c.Good)] + area[foreOf(c.FalseAlarm)])
			if worst = max(worst, math.Abs(drawn-missed/marked)); !(math.Abs(drawn-missed/marked) <= 0.1) || !regexp.MustCompile(`sample|columns`).MatchString(c.Plain()) {
				t.Errorf("seed %d: %.2f are missed, and %.2f drawn so:\n%s", seed, missed/marked, drawn, c.ANSI())
			}
		})
	}
	t.Logf("the largest difference is %.1f points", 100*worst)
}

func TestAFailingUserIsNeverOffScreenWithoutASign(t *testing.T) {
	sign := regexp.MustCompile(`2 fails`)
	for _, terminal := range []canvas.Terminal{trueColour, {ASCII: true}} {
		d := drive(t, 80, 24, Options{Terminal: terminal})
		d.enter("set seed=1", "goto end")
		d.sees("user 2 of 3")
		for _, panes := range []string{"sm-sbl,fm-sbl", "oracle,ds-omp,sm-sbl,fm-sbl"} {
			for _, size := range []tea.WindowSizeMsg{{Width: 60, Height: 18}, {Width: 80, Height: 24}, {Width: 160, Height: 48}} {
				for _, v := range screen.Views() {
					d.deliver(size)
					d.enter("algo "+panes, "user 3", "view magnitude", "view "+v.Name)
					if text := d.rest().Plain(); !sign.MatchString(text) {
						t.Errorf("%s:\n%s", v.Name, text)
					}
				}
			}
		}
	}
}

func TestTheCursorAppearsWhenItIsAskedFor(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.enter("set seed=1", "goto end")
	for _, key := range []string{"E", "W"} {
		d.sees("!k=", "!▶")
		d.each(key, "esc")
		d.sees("k=2 n=3 m=12  truth", "▶")
		d.each("backspace")
	}
}

func TestTheViewKeyOffersWhatThereIsAndMovesNothing(t *testing.T) {
	for panes, want := range map[string]string{"sm-sbl,fm-sbl": "support error column magnitude", "ls": "error column magnitude error", "shift-sbl": "support error column aligned"} {
		d := drive(t, 80, 24, Options{Terminal: trueColour})
		d.enter("algo "+panes, "goto end", "cursor 1 1 1")
		d.atBothSizes(func(c *canvas.Canvas) {
			d.enter("view magnitude")
			curves := func() string {
				_, y := locate(t, d.rest(), "k=1", 1)
				return fmt.Sprint(y, strings.Split(d.rest().Plain(), "\n")[y+1:c.H-6])
			}
			before := curves()
			var seen []string
			for range 4 {
				if d.keys("v"); curves() != before {
					t.Errorf("the layout moved:\n%s", d.rest().Plain())
				}
				seen = append(seen, d.state.Display.Upper.Name)
			}
			if got := strings.Join(seen, " "); got != want {
				t.Errorf("%s: %s", panes, got)
			}
		})
	}
}

func TestNoNaNReachesTheScreen(t *testing.T) {
	d, notANumber := drive(t, 110, 24, Options{Terminal: trueColour}), regexp.MustCompile(`.*(NaN|Inf\b|%!).*`)
	check := func(what string) {
		if line := notANumber.FindString(d.rest().Plain()); line != "" {
			t.Errorf("%s, %s, step %d, %s: %s", d.state.Scenario, d.state.Algorithms(), d.frame.Step, what, line)
		}
		d.closeOverlay()
	}
	d.enter("preset printed", "goto end", "cursor 1 1 1", "view ellipses")
	check("ellipses")
	for _, setup := range some([]string{"printed", "classroom snr_db=-40", "classroom snr_db=80 pilots=3"}) {
		for _, a := range algos.Algorithms() {
			s, err := scenario.Preset(scenario.DefaultPreset)
			if err != nil {
				t.Fatal(err)
			}
			d.state = engine.New(s, a.Name)
			d.enter("preset "+setup+" users=2 bs=2x2 bs_paths=2 max_iterations=20", "cursor 1 1 1")
			for _, step := range []string{"reset", "goto end"} {
				d.enter(step)
				for _, v := range screen.Views() {
					d.enter("view " + v.Name)
					check(v.Name)
				}
				for _, line := range []string{"why", "blame", "terms", "print kl", "print nser", "worst", "why"} {
					d.enter(line)
					check(line)
				}
			}
		}
	}
}

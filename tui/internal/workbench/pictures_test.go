package workbench

// These tests read the drawn cells, as a viewer would, and check them against the frame's numbers.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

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

// findBox returns the inside of the first box whose title holds the text, and that title.
func findBox(t testing.TB, c *canvas.Canvas, text string) (canvas.Rect, string) {
	for i := range c.W * c.H {
		box := canvas.Rect{X: i%c.W + 1, Y: i/c.W + 1}
		if !strings.Contains("╭┏", c.At(box.X-1, box.Y-1).Text) || c.At(box.X, box.Y-1).Text != " " {
			continue
		}
		for box.W < c.W && !strings.Contains("╮┓", c.At(box.X+box.W, box.Y-1).Text) {
			box.W++
		}
		for box.H < c.H && !strings.Contains("╰┗", c.At(box.X-1, box.Y+box.H).Text) {
			box.H++
		}
		if title := rowText(c, box.X, box.Y-1, box.W); strings.HasPrefix(strings.TrimLeft(title, " ─━"), text) {
			return box, title
		}
	}
	t.Fatalf("no box called %s in\n%s", text, c.Plain())
	return canvas.Rect{}, ""
}

// find returns the cells of a box that hold one of the glyphs in a colour.
func find(c *canvas.Canvas, box canvas.Rect, glyphs string, color canvas.Color) (places [][2]int) {
	for i := range box.W * box.H {
		if x, y := box.X+i%box.W, box.Y+i/box.W; strings.Contains(glyphs, c.At(x, y).Text) && c.At(x, y).Fore == color {
			places = append(places, [2]int{x, y})
		}
	}
	return places
}

func TestALowerFinalELBOIsOnALowerRow(t *testing.T) {
	d, apart := drive(t, 80, 24, Options{Terminal: trueColour}), 0
	for seed := range 40 {
		d.enter(fmt.Sprint("set seed=", seed, " snr_db=", 5+seed%3*10), "goto end")
		low, high := math.Inf(1), math.Inf(-1)
		for _, r := range d.frame.Runs {
			for _, record := range r.Records[1:] {
				low, high = min(low, record.ELBO), max(high, record.ELBO)
			}
		}
		d.atBothSizes(func(c *canvas.Canvas) {
			box, _ := findBox(t, c, "ELBO")
			runs := slices.SortedFunc(slices.Values(d.frame.Runs), func(a, b engine.Run) int { return int(b.Record().ELBO - a.Record().ELBO) })
			if runs[0].Record().ELBO-runs[1].Record().ELBO <= (high-low)/100 {
				return
			}
			apart++
			upper, lower := find(c, box, "●", c.Ink(runs[0].Color()).Fore), find(c, box, "●", c.Ink(runs[1].Color()).Fore)
			if len(upper) != 1 || len(lower) != 1 || upper[0][1] >= lower[0][1] {
				t.Errorf("seed %d:\n%s", seed, c.Plain())
			}
		})
	}
	if apart < 60 {
		t.Errorf("only %d screens had ELBOs that differ", apart)
	}
}

// tickLabel returns the label of the nearest labelled row above (−1) or below (+1) row y of a chart.
func tickLabel(c *canvas.Canvas, box canvas.Rect, y, direction int) float64 {
	for y += direction; box.Contains(box.X, y); y += direction {
		if label, _, found := strings.Cut(rowText(c, box.X, y, box.W), "┤"); found {
			v, _ := strconv.ParseFloat(strings.TrimSpace(label), 64)
			return v
		}
	}
	return math.Inf(-direction)
}

func TestTheDotIsOnItsLineAndHasTheTitlesNumber(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	for seed := range 12 {
		d.enter(fmt.Sprint("set seed=", seed), "algo "+[]string{"sm-sbl", "fm-sbl", "sbl"}[seed%3], "span "+[]string{"auto", "all"}[seed%2], "axis "+[]string{"log", "log", "log", "linear"}[seed%4], "reset")
		for step := 0; !d.frame.AtEnd() && step < 25; step++ {
			d.enter(fmt.Sprint("step ", 1+step/8*3))
			record := d.frame.Active().Record()
			d.atBothSizes(func(c *canvas.Canvas) {
				for name, want := range map[string]float64{"ELBO": record.ELBO, "KL": record.KL} {
					box, title := findBox(t, c, name)
					dots := find(c, box, "●", c.Ink(d.frame.Active().Color()).Fore)
					if len(dots) != 1 {
						t.Fatalf("%s has %d dots:\n%s", name, len(dots), c.Plain())
					}
					x, y, words := dots[0][0], dots[0][1], strings.Fields(strings.TrimRight(title, "─"))
					joined := strings.Contains("─╭╰▼▾┤", c.At(x-1, y).Text) || strings.Contains("│╮", c.At(x, y-1).Text) || strings.Contains("│╯", c.At(x, y+1).Text)
					number, err := strconv.ParseFloat(words[len(words)-1], 64)
					if !joined || err != nil || math.Abs(number-want) > 0.006*math.Abs(want) || want >= tickLabel(c, box, y, -1) || want <= tickLabel(c, box, y, +1) {
						t.Fatalf("%s is %g:\n%s", name, want, c.Plain())
					}
				}
			})
		}
	}
}

func TestEveryFallIsMarkedWhileStepping(t *testing.T) {
	d, falls := drive(t, 80, 24, Options{Terminal: trueColour}), 0
	for seed := range 10 {
		d.enter(fmt.Sprint("set seed=", seed), "algo sm-sbl", "goto end")
		records := d.frame.Active().Records
		for own := 2; own < len(records)-1; own++ {
			if records[own].ELBO > records[own-1].ELBO-1e-6 {
				continue
			}
			falls++
			d.enter("reset", fmt.Sprint("step ", own))
			d.atBothSizes(func(c *canvas.Canvas) {
				box, _ := findBox(t, c, "ELBO")
				ink := c.Ink(d.frame.Active().Color()).Fore
				dot := find(c, box, "●", ink)[0]
				if !slices.ContainsFunc(find(c, box, "▼▾", ink), func(at [2]int) bool { return at[1] == dot[1] && at[0] < dot[0] && at[0] >= dot[0]-3 }) {
					t.Errorf("seed %d, step %d:\n%s", seed, own, c.Plain())
				}
			})
		}
	}
	if falls < 10 {
		t.Errorf("only %d falls", falls)
	}
}

// halves returns the colours of the upper and the lower half of a map's cell.
func halves(cell canvas.Cell) [2]canvas.Color {
	if cell.Text == "▀" {
		return [2]canvas.Color{cell.Fore, cell.Back}
	}
	return [2]canvas.Color{cell.Back, cell.Back}
}

// mapOf returns the part of a pane that has the colours of a map, without its key.
func mapOf(t testing.TB, c *canvas.Canvas, title string) canvas.Rect {
	box, _ := findBox(t, c, title)
	_, box = box.Top(1)
	return box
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
		for tried := 0; tried < 12; {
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
					want = map[bool]canvas.Style{true: c.Missed, false: c.FalseAlarm}[inTruth].Fore
				}
				for glyph, to := range map[string][2]int{"⌈": {1, 0}, "⌉": {-1, 0}, "⌊": {1, 1}, "⌋": {-1, 1}, "[": {1, 0}, "]": {-1, 0}} {
					for _, at := range find(c, mapOf(t, c, "FM-SBL"), glyph, c.Cursor.Fore) {
						if seen[want]++; halves(c.At(at[0]+to[0], at[1]))[to[1]] != want {
							t.Fatalf("seed %d, %s:\n%s", seed, d.state.Display.Cursor, c.ANSI())
						}
					}
				}
			})
		}
	}
	if theme := d.theme; seen[theme.Missed.Fore] < 30 || seen[theme.FalseAlarm.Fore] < 30 || len(seen) < 12 {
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
			area, box := map[canvas.Color]float64{}, mapOf(t, c, "FM-SBL")
			for i := range box.W * box.H {
				for _, color := range halves(c.At(box.X+i%box.W, box.Y+i/box.W)) {
					area[color]++
				}
			}
			drawn := area[c.Missed.Fore] / (area[c.Missed.Fore] + area[c.Good.Fore] + area[c.FalseAlarm.Fore])
			if worst = max(worst, math.Abs(drawn-missed/marked)); !(math.Abs(drawn-missed/marked) <= 0.1) || !regexp.MustCompile(`sample|columns`).MatchString(c.Plain()) {
				t.Errorf("seed %d: %.2f are missed, and %.2f drawn so:\n%s", seed, missed/marked, drawn, c.ANSI())
			}
		})
	}
	t.Logf("the largest difference is %.1f points", 100*worst)
}

func TestAFailingUserIsShownOrNamed(t *testing.T) {
	d := drive(t, 80, 24, Options{Terminal: trueColour})
	d.enter("set seed=1", "goto end")
	if text := d.rest().Plain(); !strings.Contains(text, "Truth user 2/3") || strings.Contains(text, "✓") {
		t.Errorf("another user is shown:\n%s", text)
	}
	d.enter("user 3")
	d.atBothSizes(func(c *canvas.Canvas) {
		if !strings.Contains(c.Plain(), "see failing user 2") {
			t.Error(c.Plain())
		}
	})
	for _, key := range []string{"E", "W"} {
		d.enter("cursor 1 1 1")
		if d.keys(key); !strings.Contains(d.rest().Plain(), "k=2 n=3 m=12 truth") {
			t.Errorf("%s leads to %s", key, d.state.Display.Cursor)
		}
	}
}

func TestTheViewKeyOffersWhatThereIsAndMovesNothing(t *testing.T) {
	for panes, want := range map[string]string{"sm-sbl,fm-sbl": "support error column magnitude", "ls": "error column magnitude error", "shift-sbl": "support error column aligned"} {
		d := drive(t, 80, 24, Options{Terminal: trueColour})
		d.enter("algo "+panes, "goto end")
		d.atBothSizes(func(c *canvas.Canvas) {
			d.enter("view magnitude")
			truth, _ := findBox(t, c, "Truth")
			var seen []string
			for range 4 {
				d.keys("v")
				if box, _ := findBox(t, d.rest(), "Truth"); box != truth {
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
		d.overlay = nil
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

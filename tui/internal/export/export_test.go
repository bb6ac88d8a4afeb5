package export

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/gif"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/vt"

	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

var dark = canvas.NewTheme(canvas.Terminal{Profile: colorprofile.TrueColor})

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// record returns a short run, and the screens that have been drawn of it.
func record(t *testing.T) (Recording, *[]*canvas.Canvas) {
	s, err := scenario.Load(scenario.Source{Preset: "classroom", Set: []string{"max_iterations=3"}})
	check(t, err)
	drawn := new([]*canvas.Canvas)
	r, err := Record(t.Context(), new(engine.Engine), engine.New(s), MostFrames, func(f *engine.Frame) *canvas.Canvas {
		*drawn = append(*drawn, screen.Draw(80, 24, dark, screen.Content{State: f.For, Frame: f}))
		return (*drawn)[len(*drawn)-1]
	})
	check(t, err)
	return r, drawn
}

func TestLongRunsKeepTheirStartAndEndWithinTheBound(t *testing.T) {
	s := engine.New(scenario.Scenario{}, "sm-sbl")
	for _, iterations := range []int{0, 1, 39, 40, 41, 93, 94, 500, 1_000_000} {
		for _, last := range []engine.Step{engine.EndOf(iterations), engine.EndOf(iterations-1) + 2} {
			steps, whole := chooseSteps(s, last, MostFrames)
			all := last.Index(3) + 1
			if steps[0] != 0 || steps[len(steps)-1] != last || len(steps) > MostFrames || !slices.IsSorted(steps) ||
				len(slices.Compact(slices.Clone(steps))) != len(steps) || whole != (all <= MostFrames) || whole != (len(steps) == all) {
				t.Errorf("%d iterations: whole is %v for %v", iterations, whole, steps)
			}
		}
	}
}

// play decodes an animation, and calls visit with what is on view after each frame.
func play(t *testing.T, r Recording, visit func(frame int, view *image.RGBA)) *gif.GIF {
	var file bytes.Buffer
	check(t, r.Animation(t.Context()).WriteGIF(&file))
	animation, err := gif.DecodeAll(&file)
	check(t, err)
	view := image.NewRGBA(image.Rect(0, 0, animation.Config.Width, animation.Config.Height))
	for i, frame := range animation.Image {
		draw.Draw(view, frame.Rect, frame, frame.Rect.Min, draw.Over)
		visit(i, view)
	}
	return animation
}

func TestAGIFShowsEveryStep(t *testing.T) {
	r, drawn := record(t)
	halves := 0
	animation := play(t, r, func(frame int, view *image.RGBA) {
		for c, i := (*drawn)[frame], 0; i < 80*24; i++ {
			cell, x, y := c.At(i%80, i/80), 8+i%80*9, 8+i/80*18
			fore, back := c.RGB(cell.Pen)
			inked := 0
			for p := range 9 * 18 {
				if view.RGBAAt(x+p%9, y+p/9) != back {
					inked++
				}
			}
			if cell.Text == "▀" {
				halves++
			}
			if cell.Text == "▀" && (view.RGBAAt(x+4, y+4) != fore || view.RGBAAt(x+4, y+13) != back) || fore != back && (inked == 0) != (cell.Text == " ") {
				t.Fatalf("frame %d has %d pixels of ink for %q at column %d, row %d", frame, inked, cell.Text, i%80, i/80)
			}
		}
	})
	// The start, and three iterations of three phases.
	if want := []int{100, 25, 25, 25, 25, 25, 25, 25, 25, 300}; !slices.Equal(animation.Delay, want) || animation.LoopCount != 0 || halves == 0 {
		t.Errorf("delays %v, %d loops, %d half blocks", animation.Delay, animation.LoopCount, halves)
	}
	if first, last := (*drawn)[0].Plain(), (*drawn)[9].Plain(); !strings.Contains(first, "no estimate yet") || !strings.Contains(last, "iteration 3") {
		t.Error(first, last)
	}
}

func TestAGIFSurvivesTooManyColoursAndAStillScreen(t *testing.T) {
	r, _ := record(t)
	r.Steps = r.Steps[:3]
	r.draw = func(f *engine.Frame) *canvas.Canvas {
		c := canvas.New(600, 1, dark)
		for x := 0; x < c.W && f.Step > 0; x++ {
			c.Put(x, 0, "█", canvas.PenOf(dark.Ink(uint32(x)*27961)))
		}
		return c
	}
	play(t, r, func(frame int, view *image.RGBA) {
		for x := 0; x < 600 && frame > 0; x++ {
			if got := view.RGBAAt(12+9*x, 16); color.GrayModel.Convert(got).(color.Gray).Y < 64 {
				t.Fatalf("frame %d: cell %d is %v, as if it were not drawn", frame, x, got)
			}
		}
	})
}

func TestTheFontsHaveTheScreensSymbols(t *testing.T) {
	g, err := newGlyphs()
	check(t, err)
	missing := *g.maskOf("漢", false)
	for _, r := range "ₙᴴ⁻²σγτθλΣΔ‖∠−≥←▲▼▸◆●○■✓‹›…·⠁╌┆═╔▁▞" {
		if m := *g.maskOf(string(r), true); m == (mask{}) || *g.maskOf(string(r), false) == missing {
			t.Errorf("%c is missing", r)
		}
	}
}

func TestACastReplaysEveryStep(t *testing.T) {
	r, drawn := record(t)
	var file bytes.Buffer
	check(t, r.Animation(t.Context()).WriteCast(&file))
	lines := bufio.NewScanner(&file)
	var header struct{ Version, Width, Height int }
	lines.Scan()
	if check(t, json.Unmarshal(lines.Bytes(), &header)); header.Version != 2 {
		t.Fatal(lines.Text())
	}
	terminal, events, before := vt.NewEmulator(header.Width, header.Height), 0, -1.0
	for ; lines.Scan(); events++ {
		var at float64
		var kind, text string
		if check(t, json.Unmarshal(lines.Bytes(), &[]any{&at, &kind, &text})); kind != "o" || at <= before {
			t.Fatal(lines.Text())
		}
		_, err := terminal.WriteString(text)
		check(t, err)
		// A fresh terminal that is sent the whole screen must show the same, colours and all.
		fresh := vt.NewEmulator(80, 24)
		_, err = fresh.WriteString(strings.ReplaceAll((*drawn)[min(events, 9)].ANSI(), "\n", "\r\n"))
		if check(t, err); terminal.Render() != fresh.Render() {
			t.Fatalf("event %d shows\n%s\nand not\n%s", events, terminal.String(), fresh.String())
		}
		before = at
	}
	if events != 11 || terminal.CursorHidden() || !strings.Contains(terminal.String(), "iteration 3") {
		t.Errorf("after %d events:\n%s", events, terminal.String())
	}
}

func TestCancellingStopsAtTheNextFrame(t *testing.T) {
	for _, write := range []func(Animation, io.Writer) error{Animation.WriteGIF, Animation.WriteCast} {
		r, drawn := record(t)
		ctx, cancel := context.WithCancel(t.Context())
		paint := r.draw
		r.draw = func(f *engine.Frame) *canvas.Canvas {
			cancel()
			return paint(f)
		}
		if err := write(r.Animation(ctx), io.Discard); !errors.Is(err, context.Canceled) || len(*drawn) != 1 {
			t.Errorf("%v after %d frames", err, len(*drawn))
		}
	}
}

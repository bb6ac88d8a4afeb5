package handout

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html/template"
	"slices"

	"github.com/charmbracelet/colorprofile"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/export"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// mostSteps bounds the stops of a slider, besides the step that its page is about.
const mostSteps = 30

// figure is that of one place in the lesson.
type figure struct {
	Rows        []template.HTML
	Columns     int
	Description string
	// Run is the place of its recording among the handout's, and Stop its own among that one's Stops, if there are any.
	Run, Stop, Stops int
}

// LastStop is the slider's largest value.
func (f figure) LastStop() int { return f.Stops - 1 }

// stop is one step of a recording, as the page's script reads it.
type stop struct {
	Label string         `json:"label"`
	Rows  map[int]string `json:"rows"` // those that differ from the stop before
}

// figureOf draws a place. A question gets no slider, which would show its answer.
func (w *writer) figureOf(ctx context.Context, place lessons.Place, f *engine.Frame) (figure, error) {
	theme := canvas.NewTheme(canvas.Terminal{Profile: colorprofile.TrueColor, Light: true})
	draw := func(f *engine.Frame) *canvas.Canvas { return screen.DrawFigure(theme, f, place.Predicting()) }
	first := draw(f)
	shown := figure{Columns: first.W, Description: canvas.Printable("The figure at " + labelOf(f) + ". " + f.Sentence())}
	for _, row := range svgRows(first) {
		shown.Rows = append(shown.Rows, template.HTML(row))
	}
	if place.Predicting() {
		return shown, nil
	}
	var label string
	recording, err := export.Record(ctx, w.env.Engine, f.For, mostSteps, func(f *engine.Frame) *canvas.Canvas {
		label = labelOf(f)
		return draw(f)
	})
	if err != nil {
		return shown, err
	}
	steps := recording.Steps
	at, recorded := slices.BinarySearch(steps, f.Step)
	if !recorded {
		steps = slices.Insert(steps, at, f.Step)
	}
	var stops []stop
	before := make([]string, first.H)
	for _, step := range steps {
		c, err := recording.Screen(ctx, step)
		if err != nil {
			return shown, err
		}
		next := stop{label, map[int]string{}}
		for y, row := range svgRows(c)[:min(c.H, first.H)] {
			if row != before[y] {
				next.Rows[y], before[y] = row, row
			}
		}
		stops = append(stops, next)
	}
	if !slices.ContainsFunc(stops[1:], func(s stop) bool { return len(s.Rows) > 0 }) { // the figure is the same at every step
		return shown, nil
	}
	shown.Stop, shown.Stops = at, len(stops)
	shown.Run, err = w.addRun(stops)
	return shown, err
}

func labelOf(f *engine.Frame) string {
	label := fmt.Sprint("iteration ", f.Step.Iteration())
	switch r := f.Active(); {
	case f.Step == 0:
		return "the start"
	case r.Err == nil && r.State.Iteration == f.Step.Iteration():
		for _, phase := range r.State.PhaseInfos() {
			if phase.Name == string(r.State.Phase) {
				return label + ", " + cmp.Or(phase.Title, phase.Name)
			}
		}
	}
	return label
}

// addRun compresses a recording and returns its place. Pages that show the same run in the same way share one.
func (w *writer) addRun(stops []stop) (int, error) {
	var packed bytes.Buffer
	zipper, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	if err != nil {
		return 0, err
	}
	encoder := json.NewEncoder(zipper)
	encoder.SetEscapeHTML(false) // the page holds it in base 64
	if err := errors.Join(encoder.Encode(stops), zipper.Close()); err != nil {
		return 0, err
	}
	run := base64.StdEncoding.EncodeToString(packed.Bytes())
	if !slices.Contains(w.runs, run) {
		w.runs = append(w.runs, run)
	}
	return slices.Index(w.runs, run), nil
}

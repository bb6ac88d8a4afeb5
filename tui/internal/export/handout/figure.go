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

	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/export"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

const (
	// The smallest screen with both maps and curves. Its last row, for the keys, is left out.
	columns, shownRows = 80, 25
	// mostSteps bounds the stops of a slider, besides the step that its page is about.
	mostSteps = 30
)

// figure is the screen of one place in the lesson.
type figure struct {
	Rows        []template.HTML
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

// enter returns a place's frame, as the workbench would have it once its runs have ended.
func (w *writer) enter(ctx context.Context, place lessons.Place) (*engine.Frame, error) {
	s, err := place.Enter(ctx, w.env)
	if err != nil {
		return nil, err
	}
	s.Questions = place.Questions()
	ended := s
	ended.Step = engine.End
	if _, err := w.env.Engine.Resolve(ctx, ended); err != nil {
		return nil, err
	}
	f, err := w.env.Engine.Frame(ctx, s, 0)
	if err != nil || s.Display.Placed {
		return f, err
	}
	s.Display.Cursor = f.Attention(s.Display)
	return w.env.Engine.Frame(ctx, s, 0)
}

// figureOf draws a place. A question gets no slider, which would show its answer.
func (w *writer) figureOf(ctx context.Context, place lessons.Place, f *engine.Frame) (figure, error) {
	page := place.Current()
	predicting := page.HasAnswer() && !place.Answered && page.Goal() == ""
	theme := canvas.NewTheme(canvas.Terminal{Profile: colorprofile.TrueColor, Light: true})
	field := slices.IndexFunc(screen.Fields(), func(p scenario.Parameter) bool { return p.Key == f.For.Display.Focus })
	draw := func(f *engine.Frame) *canvas.Canvas {
		content := screen.Content{State: f.For, Frame: f, Page: &screen.Page{Predicting: predicting, Elsewhere: true}}
		if field >= 0 {
			// The form shows the parameter that the page is about, and the sentence stays that of the step.
			content.Form, content.Notice.Text = screen.Form{Editing: true, Selected: field}, f.Active().Title()+": "+f.Sentence()
		}
		return screen.Draw(columns, shownRows+1, theme, content)
	}
	shown := figure{Description: canvas.Printable("The workbench at " + labelOf(f) + ". " + f.Sentence())}
	for _, row := range svgRows(draw(f)) {
		shown.Rows = append(shown.Rows, template.HTML(row))
	}
	if predicting {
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
	if len(steps) < 2 {
		return shown, nil
	}
	var stops []stop
	before := make([]string, shownRows)
	for _, step := range steps {
		c, err := recording.Screen(ctx, step)
		if err != nil {
			return shown, err
		}
		next := stop{label, map[int]string{}}
		for y, row := range svgRows(c) {
			if row != before[y] {
				next.Rows[y], before[y] = row, row
			}
		}
		stops = append(stops, next)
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

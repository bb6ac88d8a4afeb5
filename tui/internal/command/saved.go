package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"rislab/scenario"
	"rislab/scenario/files"
	"rislab/tui/internal/engine"
)

const (
	runFormat  = "rislab run"
	runVersion = 3
)

// savedRun is the file format. It holds how to replay a run, and a few numbers
// to tell whether the replay is the same. Indices count from 1.
type savedRun struct {
	Format  string   `toml:"format"`
	Version int      `toml:"version"`
	Preset  string   `toml:"preset"`
	Data    string   `toml:"data,omitempty"`
	Read    []string `toml:"read,omitempty"`
	Set     []string `toml:"set"`
	savedStep
	Active int `toml:"active"`
	// View is the commands that set it.
	View        []string          `toml:"view"`
	Panes       []savedPane       `toml:"pane"`
	Forks       []savedFork       `toml:"fork,omitempty"`
	Breakpoints []savedBreakpoint `toml:"breakpoint,omitempty"`
}

// savedStep counts three steps in an iteration. An algorithm with more phases may be further into it.
type savedStep struct {
	Step    int `toml:"step"`
	Further int `toml:"further_phases,omitempty"`
}

func stepToSave(step engine.Step) savedStep {
	index := step.Index(engine.LeastSlots)
	return savedStep{index, int(step - engine.StepAt(index, engine.LeastSlots))}
}

func (s savedStep) step() engine.Step {
	step := engine.StepAt(s.Step, engine.LeastSlots)
	return step + min(engine.Step(max(s.Further, 0)), engine.EndOf(step.Iteration())-step)
}

type savedPane struct {
	Algorithm string             `toml:"algorithm"`
	Fork      int                `toml:"fork,omitempty"` // its place in Forks
	Check     map[string]float64 `toml:"check,inline"`
}

type savedFork struct {
	Number int `toml:"number"`
	Parent int `toml:"parent,omitempty"` // its place in Forks
	savedStep
	Changes []string `toml:"changes"`
}

type savedBreakpoint struct {
	Number    int    `toml:"number"`
	Condition string `toml:"condition,omitempty"`
	Watch     []int  `toml:"watch,omitempty"`
}

func checksOf(r engine.Run) map[string]float64 {
	checks := map[string]float64{}
	if r.Err == nil {
		record := r.Record()
		checks = map[string]float64{"nmse": record.NMSE, "elbo": record.ELBO, "residual": record.Residual, "support": float64(record.SupportSize)}
	}
	for name, value := range checks {
		if math.IsNaN(value) {
			delete(checks, name)
		}
	}
	return checks
}

func saveRun(path string, f *engine.Frame) error {
	s, source := f.For, f.For.Scenario.Source()
	file := savedRun{Format: runFormat, Version: runVersion, Preset: source.Preset, Set: source.Set, savedStep: stepToSave(f.Step), Active: s.Active + 1, View: displayCommands(f)}
	if source.Data != "" {
		file.Data, file.Read = files.Relative(path, source.Data), source.Read
	}
	places := map[*engine.Fork]int{nil: 0}
	var place func(*engine.Fork) int
	place = func(fork *engine.Fork) int {
		if _, ok := places[fork]; !ok {
			parent := place(fork.Parent)
			file.Forks = append(file.Forks, savedFork{fork.Number, parent, stepToSave(fork.Step), fork.Changes})
			places[fork] = len(file.Forks)
		}
		return places[fork]
	}
	for _, r := range f.Runs {
		file.Panes = append(file.Panes, savedPane{r.Algorithm, place(r.Fork), checksOf(r)})
	}
	for _, b := range s.Breakpoints {
		saved := savedBreakpoint{Number: b.Number, Condition: b.Condition}
		if b.Condition == "" {
			saved.Watch = []int{b.Watch.K + 1, b.Watch.N + 1, b.Watch.M + 1}
		}
		file.Breakpoints = append(file.Breakpoints, saved)
	}
	text, err := toml.Marshal(file)
	if err != nil {
		return err
	}
	return files.WriteBytes(path, text)
}

// openRun returns a saved run's state, or a scenario file's first. The warning
// says so if the run no longer replays. data, if not "", replaces its data file.
func openRun(ctx context.Context, env Env, path, data string) (s engine.State, warning string, err error) {
	if ending := strings.ToLower(filepath.Ext(path)); ending == ".mat" || ending == ".npz" {
		return s, "", fmt.Errorf("%s holds arrays, not a scenario or a run: start with rislab --data %s", path, quote(path))
	}
	text, err := files.ReadText(path)
	if err != nil {
		return s, "", err
	}
	file, err := parseRun(text)
	switch {
	case errors.Is(err, errNotRun):
		loaded, err := scenario.Load(scenario.Source{File: path, Data: data})
		return engine.New(loaded), "", err
	case err == nil:
		s, err = file.state(ctx, env, cmp.Or(data, files.Resolve(path, file.Data)))
	}
	if err != nil {
		return s, "", fmt.Errorf("%s: %w", path, err)
	}
	f, err := env.Engine.Frame(ctx, s, 0)
	if err != nil {
		return s, "", err
	}
	return s, file.drift(f), nil
}

var errDamaged = errors.New("the saved run is damaged: its panes and forks do not fit together")

func (file savedRun) state(ctx context.Context, env Env, data string) (engine.State, error) {
	loaded, err := scenario.Load(scenario.Source{Preset: file.Preset, Data: data, Read: file.Read, Set: file.Set})
	if err != nil && data != "" {
		err = fmt.Errorf("%w; if the data file has moved, name it with --data", err)
	}
	s := engine.New(loaded)
	if err != nil {
		return s, err
	}
	forks := []*engine.Fork{nil}
	for _, f := range file.Forks {
		if f.Parent < 0 || f.Parent >= len(forks) {
			return s, errDamaged
		}
		forks = append(forks, &engine.Fork{Number: f.Number, Parent: forks[f.Parent], Step: f.step(), Changes: f.Changes})
	}
	s.Panes, s.Step, s.Active = nil, file.step(), file.Active-1
	for _, p := range file.Panes {
		if err := CheckStored(p.Algorithm); err != nil && p.Algorithm != "" {
			return s, err
		}
		if p.Algorithm == "" || p.Fork < 0 || p.Fork >= len(forks) {
			return s, errDamaged
		}
		s.Panes = append(s.Panes, engine.Pane{Algorithm: p.Algorithm, Fork: forks[p.Fork]})
	}
	if s.Active < 0 || s.Active >= len(s.Panes) || len(s.Panes) > engine.MaxPanes {
		return s, errDamaged
	}
	for _, b := range file.Breakpoints {
		watch := append(b.Watch, 1, 1, 1)
		s.Breakpoints = append(s.Breakpoints, engine.Breakpoint{Number: b.Number, Condition: b.Condition, Watch: engine.Entry{K: watch[0] - 1, N: watch[1] - 1, M: watch[2] - 1}})
	}
	for _, line := range file.View {
		// Only the view is taken from these, and a line that fails leaves it as it is.
		if result, err := (Env{Engine: env.Engine}).Run(ctx, s, line); err == nil {
			s.Display = result.State.Display
		}
	}
	return s, ctx.Err()
}

// drift says which stored numbers the frame misses by more than rounding.
func (file savedRun) drift(f *engine.Frame) string {
	var misses []string
	small := true
	for i, r := range f.Runs {
		now := checksOf(r)
		for name, was := range file.Panes[i].Check {
			if is := now[name]; !r.Pending() && is != was && !(math.Abs(is-was) <= 1e-6*math.Abs(was)) {
				misses = append(misses, fmt.Sprintf("%s's %s was %.8g and is %.8g", r.Title(), name, was, is))
				small = small && math.Abs(is-was) <= 1e-3*math.Abs(was)
			}
		}
	}
	if misses == nil {
		return ""
	}
	slices.Sort(misses)
	cause := ", as can happen on another processor or with a changed program or data: "
	if small {
		cause = ". Its numbers differ by under 0.1%, which the rounding of another processor or version can cause: "
	}
	return "This run no longer replays exactly" + cause + strings.Join(misses[:min(2, len(misses))], "; ") + "."
}

package command

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"rislab/scenario"
	"rislab/tui/internal/engine"
)

func admitSmall(s scenario.Scenario) error {
	if d := s.Dims(); max(d.M, d.N, d.Q) > 16 || d.K > 3 || s.Rules().MaxIterations > 100 {
		return errors.New("too large for this test")
	}
	return nil
}

func smallState(t testing.TB) engine.State {
	t.Helper()
	s, err := scenario.Load(scenario.Source{Set: strings.Fields("bs=2x1 ris=2x2 users=2 pilots=4 bs_paths=1 ue_paths=2 common_paths=1 max_iterations=4")})
	if err != nil {
		t.Fatal(err)
	}
	return engine.New(s)
}

var goTypes = regexp.MustCompile(`float64|\bint\b|\bbool\b|interface|reflect|runtime error|engine\.|command\.|%!|<nil>`)

// checkPlain fails if an error speaks of Go, unless it quotes the input.
func checkPlain(t *testing.T, input string, err error) {
	t.Helper()
	if err == nil {
		return
	}
	if word := goTypes.FindString(err.Error()); word != "" && !strings.Contains(strings.ToLower(input), word) {
		t.Errorf("%q: %v", input, err)
	}
}

// FuzzCommands holds that a script fails in plain words, and that whatever state it reaches can be saved and opened again.
func FuzzCommands(f *testing.F) {
	for _, seed := range []string{
		"step 2\nfork theta=3 alpha_z(1)=2 support(1,1,1)=1\nwatch 1 2 1\ncontinue\nwhy\ninfo\nclose",
		"break phase in [\"e-step\"] && prev.nmse > -1 ? true : not (size % 2 == 0)\ncontinue\nreverse-continue\ndelete 1",
		"print user_nmse(users) + abs(iteration) ** 2\nprint pane(2).stop + setting(\"rules\")\nclaim final(\"ls\").kl ?? [1, 2][0] > mu(1, 1, 1)",
		"algo ds-omp,shift-sbl,oracle\nset snr_db=3 grid=off\ngoto 2 1\nworst\nblame\nterms\npane 2 sbl\nview ellipses\ncursor 2 3 1\npair 2\nzoom 1\nlink",
	} {
		f.Add(seed)
	}
	for _, c := range Commands() {
		f.Add(c.Name + " 1")
	}
	start, path := smallState(f), filepath.Join(f.TempDir(), "a.run")
	f.Fuzz(func(t *testing.T, script string) {
		env, state := Env{Engine: new(engine.Engine), Admit: admitSmall}, start
		lines := strings.Split(script, "\n")
		for _, line := range lines[:min(len(lines), 20)] {
			result, err := env.Run(t.Context(), state, line)
			checkPlain(t, script, err)
			state = result.State
		}
		frame, err := env.Engine.Frame(t.Context(), state, 0)
		if err == nil {
			err = saveRun(path, frame)
		}
		if err != nil {
			t.Fatal(err)
		}
		opened, warning, err := openRun(t.Context(), Env{Engine: new(engine.Engine)}, path, "")
		if err != nil || warning != "" || opened.Scenario != state.Scenario || len(opened.Panes) != len(state.Panes) || !isSavedRun(path) {
			t.Errorf("the saved run does not come back: %q, %v", warning, err)
		}
	})
}

// FuzzSavedRun holds that a file is refused in plain words, or else gives a state on which commands work.
func FuzzSavedRun(f *testing.F) {
	f.Add(`format = 'rislab run'
version = 1
preset = 'classroom'
set = ['bs=2x1', 'bs_paths=1', 'users=2', 'max_iterations=3']
step = 8
active = 2
view = ['panel inspector', 'view difference', 'cursor 2 5 2']
pane = [{algorithm = 'fm-sbl', check = {nmse = 0.03}}, {algorithm = 'sm-sbl', fork = 2}, {algorithm = 'ls', fork = 1}]
fork = [{number = 1, step = 1, changes = ['theta=4']}, {number = 2, parent = 1, step = 3, changes = ['keep=1', 'alpha_z(1)=2']}]
breakpoint = [{number = 1, watch = [2, 5, 1]}, {number = 2, condition = 'nmse < -10'}]
`)
	f.Add("format = 'rislab run'\nstep = 'x'\n[pane]")
	path := filepath.Join(f.TempDir(), "a.run")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := parseRun(text)
		checkPlain(t, text, err)
		if s, bad := scenario.Load(scenario.Source{Preset: file.Preset, Set: file.Set}); err != nil || file.Data != "" || bad == nil && admitSmall(s) != nil {
			return
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		// A fork may ask for any number of iterations.
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		env := Env{Engine: new(engine.Engine), Admit: admitSmall}
		state, _, err := openRun(ctx, env, path, "")
		if checkPlain(t, text, err); err != nil {
			return
		}
		for _, line := range []string{"info", "where", "why", "continue", "reverse-continue", "fork keep=1", "close"} {
			result, err := env.Run(ctx, state, line)
			checkPlain(t, text, err)
			state = result.State
		}
	})
}

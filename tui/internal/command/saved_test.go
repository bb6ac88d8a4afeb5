package command

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"rislab/tui/internal/engine"
)

func TestAReplayThatMissesSaysByHowMuch(t *testing.T) {
	env, path := Env{Engine: new(engine.Engine)}, filepath.Join(t.TempDir(), "a.run")
	open := func(check string) (engine.State, string) {
		text := "format = 'rislab run'\nversion = 1\npreset = 'classroom'\nstep = 9\nactive = 1\n[[pane]]\nalgorithm = 'fm-sbl'\n" + check
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		state, warning, err := openRun(t.Context(), env, path, "")
		if err != nil {
			t.Fatal(err)
		}
		return state, warning
	}
	state, _ := open("")
	frame, err := env.Engine.Frame(t.Context(), state, time.Minute)
	if err != nil {
		t.Fatal(err)
	}
	nmse := frame.Runs[0].Record().NMSE
	for miss, want := range map[float64]string{1e-7: "", 1e-5: "under 0.1%", 1e-2: "a changed program or data"} {
		_, warning := open(fmt.Sprintf("check = {nmse = %.17g}", nmse*(1+miss)))
		if !strings.Contains(warning, want) || (warning == "") != (want == "") {
			t.Errorf("a miss of %g gives %q, want %q in it", miss, warning, want)
		}
	}
}

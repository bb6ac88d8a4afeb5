package command

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rislab/tui/internal/engine"
)

func TestAnyNumberServesWhereItsValueDoes(t *testing.T) {
	env, state := Env{Engine: new(engine.Engine)}, smallState(t)
	state.Step = 5
	for _, condition := range []string{
		"user_nmse(users) == user_nmse(2)", "pilots % 3 == 1", "7 % users == 1", "(pilots / 2) % 2 == 0", "mu(users, pilots / 2, 1) == mu(2, 2, 1)",
		"abs(-iteration) == iteration", "db(size + 1) >= 0", "pane(users).nmse == pane(2).nmse", "[5, 6, 7][users] == 7", "abs(true ? -1 : 0.5) == 1",
		`phase in ["e-step", "support", "precision"]`, `stop == ""`, `phase not in ["start"]`, `!(phase startsWith "sh")`, `prev.phase + "," + phase != "start,e-step"`,
		`(iteration > 99 ? stop : phase) != "converged"`, `phase in [prev.phase, phase]`, `"pick precision support e-step" contains phase`,
	} {
		if _, err := env.Run(t.Context(), state, "claim "+condition); err != nil {
			t.Errorf("%s: %v", condition, err)
		}
	}
}

func TestAWrongConditionIsRefusedInPlainWords(t *testing.T) {
	env, state := Env{Engine: new(engine.Engine)}, smallState(t)
	const unknownPhase = `unknown phase "estep": did you mean e-step?`
	for condition, want := range map[string]string{
		"mu(1, pilots / 8, 1) > 0":               "a whole number is needed here, not 0.5",
		"pilots % 0 == 1":                        "division by 0",
		`false && mu("a", 1, 1) > 0`:             "a number is needed here, not a text",
		`nmse < "a"`:                             "< can't be used between a number and a text",
		`false && mu(users, phase, 1) > 0`:       "a number is needed here, not a text",
		`false && user_nmse(users) + "a" > 0`:    "+ can't be used between",
		`(true ? "a" : 1) ** 2 > 0`:              "a number is needed here, not a text",
		`[1].nmse > 0`:                           "a number is needed here, not a text",
		"!nmse":                                  "! can't be used on a number",
		"nmse(1) > 0":                            "takes no arguments",
		`phase in ["estep"]`:                     unknownPhase,
		`phase not in ["support", "estep"]`:      unknownPhase,
		`phase in [setting("rules"), "estep"]`:   unknownPhase,
		`"estep" in [phase, prev.phase]`:         unknownPhase,
		`pane(1)["phase"] != "e" + "step"`:       unknownPhase,
		`phase == (size > 1 ? "estep" : "pick")`: unknownPhase,
		`phase == ""`:                            `unknown phase ""`,
		`final("ls").stop in ["limit"]`:          "did you mean iteration limit?",
		`phase in []`:                            "list texts in quotes",
		`phase in [1]`:                           "list texts in quotes",
		`phase contains "E"`:                     "the same answer at every step",
		`stop startsWith "limit"`:                "the same answer at every step",
		`phase endsWith "Step"`:                  "the same answer at every step",
		`phase == stop`:                          "the same answer at every step",
	} {
		if _, err := env.Run(t.Context(), state, "break "+condition); !IsMistake(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", condition, err)
		}
	}
}

func TestOpeningOddSavedRuns(t *testing.T) {
	const run = "format = 'rislab run'\nactive = 1\npane = [{algorithm = 'ls'}]\n"
	var many strings.Builder
	for i := range 100_000 {
		fmt.Fprintf(&many, "k%d=1\n", i)
	}
	path, env := filepath.Join(t.TempDir(), "a.run"), Env{Engine: new(engine.Engine)}
	for text, want := range map[string]string{
		run + `breakpoint = [{number = 1, condition = 'phase in ["estep"]'}]`: "<nil>",
		run + "step = 'x'":  `line 4: the saved run is damaged at "step = 'x'"`,
		run + many.String(): "over 10000 keys",
		many.String():       `unknown key "k0"`,
	} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		state, _, err := openRun(t.Context(), env, path, "")
		if err == nil {
			_, err = env.Run(t.Context(), state, "continue")
		}
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%.90q: %v", text, err)
		}
	}
}

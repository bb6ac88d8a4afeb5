//go:build unix

package e2e

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestAnyNoColorTakesTheColourFromHelp(t *testing.T) {
	t.Parallel()
	colour := regexp.MustCompile(`\x1b\[(\d+;)*(3[0-8]|4[0-8]|9\d)(;\d+)*m`)
	for _, value := range []string{"", "1", "yes", "0"} {
		cmd := exec.Command(binary, "run", "--help")
		cmd.Env = append([]string{"NO_COLOR=" + value}, colourful...)
		s := start(t, 100, 50, cmd)
		s.expect("--trace")
		if raw := read(s, s.raw.String); colour.MatchString(raw) != (value == "") {
			t.Errorf("NO_COLOR=%s: %q", value, raw)
		}
	}
}

func TestDebugSaysWhyAVariableIsLeftOut(t *testing.T) {
	l := newLab(t)
	l.run(binary, "generate", "--out", "problem.npz")
	l.run(python, "-c", `import numpy as np
p = dict(np.load("problem.npz"))
own = {"elbo_steps": [1, 2, 3], "gain_steps": [1j] * 5, "last_steps": 7, "2nd_steps": [1] * 5, "max_steps": 99}
np.savez("steps.npz", H_steps=[p["H"]] * 5, **own)
np.savez("mixed.npz", H_steps=[p["H"]] * 5, cost_steps=[1] * 5, **own)
np.savez("both.npz", H_steps=[p["H"]] * 5, **own, **p)
np.savez("final.npz", H_hat=p["H"], **own)`)
	const elbo = "elbo_steps is left out, since it has 3 values for 5 steps"
	all := []string{elbo, "gain_steps is left out, since it is complex", "last_steps is left out, since it has 1 value for", "2nd_steps is left out, since its name"}
	answer := func(file string) []string { return []string{"--external", "mine=cp " + file + ` "$RISLAB_RESULT"`} }
	for _, c := range []struct{ args, reasons []string }{
		{answer("steps.npz"), all},
		{answer("mixed.npz"), all},
		{[]string{"--data", "both.npz"}, all},
		{answer("final.npz"), []string{"elbo_steps is left out, since there is no H_steps"}},
	} {
		out, err := l.debug("", c.args...)
		for _, reason := range c.reasons {
			if err != nil || !strings.Contains(out, reason) || strings.Contains(out, "max_steps is left out") {
				t.Errorf("%q: %v, want %q in\n%s", c.args, err, reason, out)
			}
		}
		for _, line := range []string{"print own.elbo", "break own.elbo < prev.own.elbo\ncontinue", "number elbo"} {
			out, _ := l.debug(line, c.args...)
			if _, refusal, _ := strings.Cut(out, "rislab: line"); !strings.Contains(refusal, c.reasons[0]) || strings.Contains(refusal, "save one") {
				t.Errorf("%q, %s:\n%s", c.args, line, out)
			}
		}
	}
}

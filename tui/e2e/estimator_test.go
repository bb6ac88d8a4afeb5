//go:build unix

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestTheGuidesEstimator builds the guide's example in a module of its own, by the guide's commands, and uses it.
func TestTheGuidesEstimator(t *testing.T) {
	t.Parallel()
	guide, err := os.ReadFile("../../docs/estimators.md")
	check(t, err)
	l := lab{t, filepath.Join(t.TempDir(), "mine")}
	script := regexp.MustCompile("(?s)```sh\n(.*?)```").FindSubmatch(guide)[1]
	build := exec.Command("sh", "-ec", strings.ReplaceAll(string(script), "../my-rislab", l.folder))
	build.Dir = "../.."
	if out, err := build.CombinedOutput(); err != nil || !regexp.MustCompile(`iht .*converged`).Match(out) {
		t.Fatalf("%v\n%s", err, out)
	}
	program := filepath.Join(l.folder, "my-rislab")
	debug := func(script, args string) string {
		return l.run("sh", "-c", "printf '"+script+"' | "+program+" debug "+args)
	}

	got := debug(`goto 2 3\nprint phase\nback 2\nprint phase\nbreak phase == "move" && iteration == 5\ncontinue\nwhere\nsave a.run\nstep\nwhere\nwhy 1 12 3\n`, "--algo iht")
	got += debug(`print phase\nprint iteration\n`, "--open a.run")
	want := `(?s)phase = move\nphase = gradient\n.*Stopped at iteration 5, move.*After the phase "move".*keeps its 4 largest.*joined the support at iteration 1\..*phase = move\niteration = 5`
	if !regexp.MustCompile(want).MatchString(got) || regexp.MustCompile(`n/a|NaN|ELBO|variance`).MatchString(got) {
		t.Error(got)
	}
	if got := l.run(program, strings.Fields("sweep --algo iht,ls --vary pilots=12,16 --trials 2 --out folder")...); strings.Count(got, "iht") < 2 {
		t.Error(got)
	}

	cmd := exec.Command(program, "--algo", "iht")
	cmd.Env = []string{"TERM=xterm-256color", "LANG=C.UTF-8"}
	s := start(t, 80, 24, cmd)
	s.expect("IHT", "NMSE", "NSER")
	for _, step := range [][2]string{{"gradient", "The gradient points"}, {"length", "The best step"}, {"move", "After the phase"}, {"threshold", "missed"}} {
		s.press("n")
		s.expect(step[0], step[1])
	}
	s.press("bc")
	s.expect("move", "μₙ ← μₙ + t·gₙ")
	s.press("c")
	s.expect("IHT has no ELBO")
	s.press("q")
	s.expectExit(0)
}

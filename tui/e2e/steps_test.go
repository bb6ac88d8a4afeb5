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

// debug runs a script, and returns all that rislab has printed.
func (l lab) debug(script string, args ...string) (string, error) {
	cmd := exec.Command(binary, append([]string{"debug"}, args...)...)
	cmd.Dir, cmd.Stdin = l.folder, strings.NewReader(script)
	cmd.Env = append(os.Environ(), "LC_ALL=C.UTF-8", "PATH="+filepath.Dir(binary)+":"+filepath.Dir(python)+":"+os.Getenv("PATH"))
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (l lab) write(name, text string) {
	check(l, os.WriteFile(filepath.Join(l.folder, name), []byte(text), 0o600))
}

func (l lab) read(name string) string {
	text, _ := os.ReadFile(filepath.Join(l.folder, name)) // one that is missing counts as empty
	return string(text)
}

func TestStepsOfRealOctaveAndNumPy(t *testing.T) {
	l := newLab(t)
	l.run(binary, strings.Fields("generate --out problem.mat --set bs=4x2 --set ris=3x4 --set pilots=9 --set bs_paths=2")...)
	scripts, err := filepath.Abs("testdata/steps")
	check(t, err)
	l.run(python, filepath.Join(scripts, "steps.py"))
	l.run("octave-cli", "--norc", filepath.Join(scripts, "steps.m"))

	const atStep3 = "step 3\nclaim abs(nmse + 3*db(4)) < 1e-6\n"
	const whole = atStep3 + `claim phase == "prune-μ" && iteration == 1 && own.cost == 30 && prev.own.cost == 20 && tau(1,1,1) == 3
		goto 2 4
		back 3
		claim phase == "fit" && own.cost == 60
		watch 2 5 3
		continue
		claim iteration == 2 && phase == "b" && size == 1
		why
		save a.run
		open a.run
		break own.cost == 40
		reverse-continue
		claim phase == "d"
		goto end
		claim stop == "ended" && own.cost == 100 && final("h-hat").own.cost == 100`
	same, err := filepath.Glob(filepath.Join(l.folder, "same_*"))
	if check(t, err); len(same) != 7 {
		t.Errorf("%d forms", len(same))
	}
	for _, file := range same {
		if out, err := l.debug(whole, "--data", file); err != nil || !strings.Contains(out, "It joined the support at iteration 2") {
			t.Errorf("%s: %v\n%s", file, err, out)
		}
	}
	for args, c := range map[string][2]string{
		"antenna.npz --algo h-hat --read domain=antenna":                     {atStep3, "T = 10"},
		"renamed.npz --algo h-hat --read H_steps=history --read H_steps:KNM": {atStep3, "T = 10"},
		"same_list.npz --read users=3,2":                                     {atStep3 + "goto end\nclaim support(2,5,3) && size == 1", "users 3, 2"},
		"final.npz":                                                          {"continue\nclaim iteration == 11 && abs(nmse + 20) < 1e-6", "H_hat, which differs"},
		"by_iteration.npz":                                                   {"goto 2 4\nclaim own.cost == 1\ncontinue\nclaim own.cost == 2", "odd_steps is left out, since it has 3 values for 10 steps"},
		"misfit.npz":                                                         {"", "H_steps is left out: H_steps is 7x5, and must be NxMxKxT = 12x8x3xT"},
		"nan.npz":                                                            {"continue", "iteration 4: step 4 of H_steps is NaN at k=2 n=5 m=3."},
		"variance.npz":                                                       {"continue", "step 3 of variance_steps is infinite at k=3 n=2 m=1."},
		"final.npz --algo h-hat,sbl":                                         {"parting\nclaim iteration == 1", "only the ends of iterations"},
	} {
		if out, err := l.debug(c[0], strings.Fields("--data "+args)...); err != nil || !strings.Contains(out, c[1]) {
			t.Errorf("%s: %v, want %q in\n%s", args, err, c[1], out)
		}
	}
}

func TestAnOpenFileIsReadAgain(t *testing.T) {
	t.Parallel()
	l := lab{t, t.TempDir()}
	text, err := os.ReadFile("../internal/workbench/testdata/steps.txt")
	check(t, err)
	whole := string(text)
	l.write("steps.mat", whole)
	s := open(t, 100, 30, "--data", filepath.Join(l.folder, "steps.mat"))
	s.expect("H_hat", "ELBO")
	s.press(":algo h-hat", enter, ":goto 3", enter, ":number energy", enter)
	s.expect("Step 3 of 6", "energy  its own")

	l.write("steps.mat", whole[:strings.Index(whole, "# name: misfit_steps")-99])
	s.expect("what was read before stays", "truncated", "energy  its own")
	l.write("steps.mat", whole[:strings.Index(whole, "# name: H_steps")])
	s.expect("no longer has a usable H_steps", "energy  its own")
	l.write("steps.mat", whole+strings.ReplaceAll(whole[strings.Index(whole, "# name: energy_steps"):], "energy", "novel"))
	s.expect("was read again", "novel  its own", "iteration 3")

	l.write("steps.mat", whole)
	s.expect("no longer has a usable novel_steps")
	s.press("U")
	s.until("the number to go", func() bool { return !strings.Contains(s.text(), "novel") })
	s.press("q")
	s.expectExit(0)
}

// TestTheAlgorithmPage runs the page's programs and commands, and expects its output, where … is anything.
func TestTheAlgorithmPage(t *testing.T) {
	l := newLab(t)
	page, err := os.ReadFile("../../docs/your-algorithm.md")
	check(t, err)
	var out, script, want string
	for _, block := range regexp.MustCompile("(?s)```(\\w+)\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		switch block[1] {
		case "sh":
			out += l.run("sh", "-ec", "PATH="+filepath.Dir(binary)+":"+filepath.Dir(python)+":$PATH\n"+block[2])
		case "console":
			for line := range strings.Lines(block[2]) {
				if typed, ok := strings.CutPrefix(line, "(rislab) "); ok {
					script += typed
				} else {
					want += strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*")
				}
			}
		default:
			l.write(map[string]string{"python": "mine.py", "matlab": "greedy.m"}[block[1]], block[2])
		}
	}
	// The Octave program scores the same whether rislab runs it or reads its file.
	scores := regexp.MustCompile(`(?m)^(?:greedy|h-hat) +(-1\d\.\d+)`).FindAllStringSubmatch(out, -1)
	if len(scores) != 2 || scores[0][1] != scores[1][1] || !regexp.MustCompile(`(?s)\nmine +-22\..*20 +mine +2 +0 +-2`).MatchString(out) {
		t.Error(out)
	}
	got, err := l.debug(script, "--external", "buggy=python3 buggy.py", "--algo", "buggy,sbl")
	if err != nil || !strings.Contains(script, "parting") || !regexp.MustCompile("^"+want+"$").MatchString(got) {
		t.Errorf("%v; the output is not the page's:\n%s", err, got)
	}
}

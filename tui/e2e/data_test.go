//go:build unix

package e2e

import (
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// lab is a folder in which rislab, Octave and NumPy work together.
type lab struct {
	*testing.T
	folder string
}

const python = "/usr/bin/python3"

func newLab(t *testing.T) lab {
	if _, err := exec.LookPath("octave-cli"); err != nil || exec.Command(python, "-c", "import scipy").Run() != nil {
		t.Skip("needs octave-cli, and SciPy for " + python)
	}
	t.Parallel()
	return lab{t, t.TempDir()}
}

func (l lab) try(name string, args ...string) (stdout, stderr string, err error) {
	var problems strings.Builder
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = l.folder, &problems
	cmd.Env = append(os.Environ(), "PATH="+filepath.Dir(binary)+":"+os.Getenv("PATH"))
	out, err := cmd.Output()
	return string(out), problems.String(), err
}

func (l lab) run(name string, args ...string) string {
	l.Helper()
	out, problems, err := l.try(name, args...)
	if err != nil {
		l.Fatalf("%s %.200q: %v\n%s", name, args, err, problems)
	}
	return out
}

func (l lab) nmse(args string) float64 {
	l.Helper()
	var out struct {
		Results []struct {
			NMSE float64 `json:"nmse_db"`
		}
	}
	check(l, json.Unmarshal([]byte(l.run(binary, strings.Fields("run --json --algo sm-sbl "+args)...)), &out))
	return out.Results[0].NMSE
}

func TestFilesOfRealOctaveAndNumPy(t *testing.T) {
	l := newLab(t)
	const scenario = "--set bs=4x2 --set ris=3x8 --set pilots=20 --set users=5 --set bs_paths=2"
	for _, line := range []string{"generate --out problem.mat", "generate --out problem.npz", "run --out out.mat", "run --algo sm-sbl --out out.npz"} {
		l.run(binary, strings.Fields(line+" "+scenario)...)
	}
	scripts, err := filepath.Abs("testdata/forms")
	check(t, err)
	l.run("octave-cli", "--norc", filepath.Join(scripts, "forms.m"))
	l.run(python, filepath.Join(scripts, "forms.py"))

	same, err := filepath.Glob(filepath.Join(l.folder, "same_*"))
	if check(t, err); len(same) != 19 {
		t.Errorf("%d forms", len(same))
	}
	want := l.nmse(scenario)
	for _, file := range append(same, "problem.mat", "problem.npz", "renamed.npz --read Y=rx", "renamed.npz", "doubtful.npz --read Y:KQM", "doubtful.npz") {
		if got := l.nmse("--data " + file); math.Abs(got-want) > 1e-3 {
			t.Errorf("%s: %v dB, want %v", file, got, want)
		}
	}
	if got, want := l.nmse("--data one_user.mat"), l.nmse("--data problem.mat --read users=1"); got != want {
		t.Errorf("one user: %v dB, want %v", got, want)
	}
	for args, want := range map[string]string{
		"renamed.npz --read Y=tx": "rx 20x8x5", "nan.npz": "Y holds a NaN", "zeros.npz": "Y is all zeros",
		"disagree.npz": "Theta 19x24", "blind.mat --algo oracle": "needs the true channel", "one_user.mat --set ris=4x4": "N = 24",
	} {
		if _, problems, err := l.try(binary, strings.Fields("run --data "+args)...); err == nil || !strings.Contains(problems, want) {
			t.Errorf("%s: %v, want %q in %s", args, err, want, problems)
		}
	}
	s := open(t, 80, 24, "--data", filepath.Join(l.folder, "blind.mat"))
	s.expect("Residual", "there is no H", "ELBO")
	s.press("Gc")
	s.expect("residual -", "Support")
}

func TestTheDataPage(t *testing.T) {
	l := newLab(t)
	page, err := os.ReadFile("../../docs/data.md")
	check(t, err)
	var out string
	for _, block := range regexp.MustCompile("(?s)```(sh|matlab|python)\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		runner := map[string][2]string{"sh": {"sh", "-ec"}, "matlab": {"octave-cli", "--eval"}, "python": {python, "-c"}}[block[1]]
		if block[1] == "sh" {
			block[2] = "exec 2>&1\n" + block[2]
		}
		out += l.run(runner[0], runner[1], block[2])
	}
	if shown := regexp.MustCompile("(?s)```text\n(.*?)```").FindStringSubmatch(string(page)); shown == nil || !strings.Contains(out, shown[1]) {
		t.Errorf("the page shows another reading than\n%s", out)
	}
	// Both brought the minimum-norm solution.
	if scores := regexp.MustCompile(`(?m)^(?:h-hat|ls) +(\S+)`).FindAllStringSubmatch(out, -1); len(scores) != 3 || scores[0][1] != scores[1][1] || scores[0][1] != scores[2][1] {
		t.Errorf("the estimates are not scored alike:\n%s", out)
	}
}

func TestTheFactory(t *testing.T) {
	if !*long {
		t.Skip("it is slow, and runs with -long")
	}
	t.Parallel()
	folder, err := filepath.Abs("../../../shared/data/raytraced")
	check(t, err)
	if _, err := os.Stat(folder); err != nil {
		t.Skipf("the outside data is not beside this checkout: %v", err)
	}
	l, args := lab{t, t.TempDir()}, "--preset paper --read users=4,71,151,241 --data "+folder
	if lists, matrices := l.nmse(args), l.nmse(args+"/factory.mat"); math.Abs(lists-matrices) > 1e-6 || math.Abs(lists+11.6) > 1 {
		t.Errorf("%v dB from the lists and %v dB from the matrices, want about −11.6 from both", lists, matrices)
	}
	for _, file := range []string{"", "/factory.mat"} {
		s := open(t, 80, 24, strings.Fields(args+file)...)
		s.expect("users 4, 71")
		s.press("G")
		s.expect("error -11.8 dB", "not sparse on the DFT grid", "path-sbl")
	}
}

func TestBlameAgreesWithNumPy(t *testing.T) {
	l := newLab(t)
	got := l.run("sh", "-ec", `printf 'goto end\nsave s.npz\nblame\n' | rislab debug --algo sm-sbl`)
	want := l.run(python, "-c", `
import numpy as np
s = np.load("s.npz")
miss, energy, found = abs(s["H_hat"] - s["H"])**2, abs(s["H"])**2, s["support"] > 0
true = energy > 1e-20
for name, part in ("entries found", found & true), ("entries missed", ~found & true), ("false alarms", found & ~true), ("true zeros", ~found & ~true):
    print(f"{miss[part].sum() / miss.sum():.0%} in {name}")
for name, others in ("user", (0, 1)), ("column", (0, 2)):
    lost, held = miss.sum(others), energy.sum(others)
    for i in np.argsort(-lost)[:3]:
        print(f"{lost[i] / miss.sum():.0%} in {name} {i + 1} ({10 * np.log10(lost[i] / held[i]):.1f} dB)")
`)
	parts := strings.Split(strings.TrimSpace(want), "\n")
	if len(parts) != 10 || slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(got, part) }) {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

//go:build unix

package e2e

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// mine is least squares by a second rislab. It counts its runs, and hangs or crashes if a file says so.
const mine = "mine=sh mine.sh"

func programLab(t *testing.T) lab {
	t.Parallel()
	l := lab{t, t.TempDir()}
	l.write("mine.sh", `echo >>runs
		cp "$1" given.mat
		if test -e hang; then echo $$ >pid; exec sleep 600; fi
		if test -e crash; then echo 'ValueError: planted' >&2; exit 1; fi
		`+binary+` run --data "$1" --algo ls --out "$2"`)
	return l
}

func (l lab) expectRuns(want int) {
	l.Helper()
	if got := len(l.read("runs")); got != want {
		l.Errorf("the program has run %d times, want %d", got, want)
	}
}

func (l lab) refuses(want string, status int, args ...string) (stdout string) {
	l.Helper()
	out, problems, err := l.try(binary, args...)
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != status || !strings.Contains(problems, want) {
		l.Errorf("%q: %v, want status %d and %q in\n%s", args, err, status, want, problems)
	}
	return out
}

func TestAProgramSeesOurDrawsWithoutTheTruth(t *testing.T) {
	l := programLab(t)
	out := l.run(binary, "sweep", "--external", mine, "--algo", "mine,ls", "--vary", "pilots=10,20", "--trials", "2", "--out", "folder")
	if s := regexp.MustCompile(`(?:mine|ls) +2 +0 +(\S+)`).FindAllStringSubmatch(out, -1); len(s) != 4 || s[0][1] != s[1][1] || s[2][1] != s[3][1] || s[0][1] == s[2][1] {
		t.Error(out)
	}
	l.expectRuns(4)
	out, err := l.debug("step\nback\ngoto end\nparting\nset keep=1\nwhy\nset seed=5\nwhy\nset seed=2\nclaim nmse == final(\"mine\").nmse\nrerun\nwhy\ndiagnose\nwhy column", "--external", mine, "--algo", "mine,ls")
	if err != nil || !strings.Contains(out, "mine agrees with") {
		t.Errorf("%v\n%s", err, out)
	}
	l.expectRuns(4 + 3)
	if out, err := l.debug("fork support=truth", "--external", mine); err == nil || !strings.Contains(out, "computed outside rislab") {
		t.Errorf("%v\n%s", err, out)
	}
	if _, reading, _ := l.try(binary, "run", "--data", "given.mat", "--algo", "ds-omp,shift-sbl"); !strings.Contains(reading, "there is no H,") || strings.Contains(reading, "rislab:") {
		t.Error(reading)
	}

	l.write("crash", "")
	if out := l.refuses("mine exited with status 1: ValueError: planted", 1, "run", "--external", mine); !strings.Contains(out, "sm-sbl") {
		t.Errorf("the other results are lost:\n%s", out)
	}
	l.refuses("ValueError: planted", 1, "debug", "--external", mine)
	l.run(binary, "sweep", "--external", mine, "--algo", "mine,ls", "--vary", "pilots=10", "--trials", "1", "--out", "failed")
	if trials := l.read("failed/trials.csv"); !strings.Contains(trials, "ValueError: planted") {
		t.Error(trials)
	}
	l.write("hang", "")
	l.refuses("time limit of 50ms", 1, "run", "--external", mine, "--external-timeout", "50ms")
	for flag, want := range map[string]string{"mine": "NAME=COMMAND", "ls=true": "taken", "../x=true": "a name starts with"} {
		l.refuses(want, 2, "run", "--external", flag)
	}
}

func TestTheWorkbenchGoesOnBesideAProgram(t *testing.T) {
	l := programLab(t)
	l.write("hang", "")
	cmd := exec.Command(binary, "--external", mine, "--algo", "sm-sbl,mine")
	cmd.Env, cmd.Dir = colourful, l.folder
	s := start(t, 80, 24, cmd)
	hanging := func() (gone func() bool) {
		s.until("the program to start", func() bool { return strings.HasSuffix(l.read("pid"), "\n") })
		pid, err := strconv.Atoi(strings.TrimSpace(l.read("pid")))
		check(t, errors.Join(err, os.Remove(filepath.Join(l.folder, "pid"))))
		return func() bool {
			// Where nothing collects orphans, a killed one stays in the table as a zombie.
			state, _ := os.ReadFile("/proc/" + strconv.Itoa(pid) + "/stat")
			return syscall.Kill(pid, 0) != nil || strings.Contains(string(state), ") Z ")
		}
	}
	gone := hanging()
	s.expect("mine has been", "ELBO")
	s.press("nnnbw")
	s.expect("iteration 1", "in SM-SBL: estimate")
	s.press("\tH")
	s.expect("mine had not finished")
	s.press("\t")
	l.expectRuns(1)

	check(t, os.Rename(filepath.Join(l.folder, "hang"), filepath.Join(l.folder, "crash")))
	s.press(":set seed=3", enter)
	s.until("the stale run to be killed", gone)
	s.expect("ValueError: planted", "U runs it again")
	s.press("N")
	s.expect("New precisions", "exited with")

	check(t, os.Remove(filepath.Join(l.folder, "crash")))
	s.press("U\t")
	s.expect("mine: Step 1 of 1")
	s.press("l")
	s.expect("--external 'mine=sh mine.sh'")
	l.expectRuns(3)

	l.write("hang", "")
	s.press("U")
	gone = hanging()
	s.press("q")
	s.expectExit(0)
	s.until("the run to end with rislab", gone)
}

func TestNoFileCanStartAProgram(t *testing.T) {
	l := programLab(t)
	if out, err := l.debug("iterate\nsave a.run\nsave a.toml", "--external", mine); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	sweep := []string{"sweep", "--algo", "mine", "--vary", "pilots=10", "--trials", "1", "--out", "folder"}
	l.run(binary, append(sweep, "--external", mine)...)
	for _, name := range []string{"a.run", "a.toml", "folder/sweep.toml"} {
		if text := l.read(name); text == "" || strings.Contains(text, "mine.sh") {
			t.Errorf("%s:\n%s", name, text)
		}
	}
	const asks, key = "--external 'mine=COMMAND'", "external = \"" + mine + "\"\n"
	l.refuses(asks, 1, "debug", "--open", "a.run")
	l.refuses(asks, 2, sweep...)
	l.refuses(asks, 2, "sweep", "--definition", "folder/sweep.toml", "--out", "other")

	l.write("b.toml", key)
	l.refuses("external", 2, "run", "--scenario", "b.toml")
	l.write("b.run", key+strings.Replace(l.read("a.run"), "view = [", "view = ['external "+mine+"', 'rerun', ", 1))
	l.refuses(asks, 1, "debug", "--open", "b.run")
	l.write("sweep.toml", key+l.read("folder/sweep.toml"))
	l.refuses(`unknown key "external"`, 1, "sweep", "--definition", "sweep.toml", "--out", "other")
	l.write("named.toml", strings.Replace(l.read("folder/sweep.toml"), "'mine'", "'"+mine+"'", 1))
	l.refuses("unknown algorithm", 2, "sweep", "--definition", "named.toml", "--out", "other")
	// A lesson's setup is made of these commands.
	for _, line := range []string{"external " + mine, "set external=" + mine, "algo " + mine, "pane 2 " + mine, "fork external=" + mine, `print final("` + mine + `").nmse`, "rerun"} {
		if out, err := l.debug(line); err == nil {
			t.Errorf("%s is accepted:\n%s", line, out)
		}
	}
	for _, args := range [][]string{{"lesson", "--external", mine}, {"serve", "--listen", "127.0.0.1:0", "--external", mine}, {"--external", mine, "serve", "--listen", "127.0.0.1:0"}} {
		l.refuses("unknown flag", 2, args...)
	}
	l.expectRuns(2)

	if out, err := l.debug("claim iteration == 1", "--open", "a.run", "--external", mine); err != nil || out != "" {
		t.Errorf("%v\n%s", err, out)
	}
	l.run(binary, "sweep", "--definition", "folder/sweep.toml", "--out", "other", "--external", mine)
	l.expectRuns(4)
}

func TestNoVisitorCanStartAProgram(t *testing.T) {
	t.Parallel()
	s := serve(t)
	for _, command := range []string{"", "run", "debug"} {
		s.refuses(s.ssh("student", "--", command+" --external 'mine=touch started'"), "can't run a program")
	}
	s.refuses(s.ssh("student", "--", "sweep --external 'mine=touch started'"), "no files")
	cmd := s.ssh("student", "--", "debug")
	cmd.Stdin = strings.NewReader("rerun")
	s.refuses(cmd, "needs a local rislab")
	if _, err := os.Stat(filepath.Join(s.folder, "started")); err == nil {
		t.Error("a visitor has started a program")
	}
}

// TestThePagesFlagsForAProgram runs each flag of the page's table, with Octave in MATLAB's place.
func TestThePagesFlagsForAProgram(t *testing.T) {
	l := newLab(t)
	page, err := os.ReadFile("../../docs/your-algorithm.md")
	check(t, err)
	l.write("estimate.m", "function estimate(problem, result)\n  p = load(problem);\n  H_hat = zeros(16, 16, size(p.Y, 3));\n  save('-v7', result, 'H_hat');\nend\n")
	l.write("mine.py", "import shutil, sys\nshutil.copy('answer.mat', sys.argv[2])\n")
	l.run(binary, "run", "--algo", "ls", "--out", "answer.mat")
	flags := regexp.MustCompile("\\| `(--external ['\"]mine=.*)` \\|").FindAllStringSubmatch(string(page), -1)
	if len(flags) != 3 || !strings.Contains(flags[2][1], "matlab -batch") {
		t.Fatalf("the table has %q", flags)
	}
	for _, flag := range flags {
		l.run("sh", "-c", "rislab run --algo mine "+strings.Replace(flag[1], "matlab -batch", "octave-cli --norc --eval", 1))
	}
}

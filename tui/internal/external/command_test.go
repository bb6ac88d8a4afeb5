//go:build unix

package external

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

func program(t *testing.T, command string, limit time.Duration) *Program {
	p, err := New("mine="+command, limit, 0)
	must(t, err)
	t.Cleanup(p.Close)
	return p
}

func TestThePathsReachTheProgramAndNothingElse(t *testing.T) {
	bench(t)
	t.Setenv("RISLAB_RESULT", "left-from-a-trial-by-hand.mat")
	must(t, os.WriteFile("last.sh", []byte(`shift $(($# - 2)); test -s "$1" && test "$1" = "$RISLAB_PROBLEM" && cp answer.mat "$2" && echo solved`), 0o600))
	must(t, os.WriteFile("none.sh", []byte(`test $# = 0 && cp answer.mat "$RISLAB_RESULT" && echo solved`), 0o600))
	in := instance(t)
	for _, command := range []string{
		`sh last.sh >log`,
		`sh last.sh | tee log`,
		`sh last.sh 2>&1|grep -v 'a | b' | tee -a "log" >/dev/null`,
		`sh last.sh >log 'a | tee b'`,
		`cat answer.mat | sh last.sh >log`,
		`true | cat; sh last.sh >log`,
		`true | tee other && sh last.sh >log`,
		`sh last.sh >log MY_RISLAB_PROBLEM`,
		`sh last.sh "$RISLAB_PROBLEM" "${RISLAB_RESULT}" | awk 1 >log`,
		`sh none.sh <"$RISLAB_PROBLEM" >log`,
		`sh none.sh >log # reads RISLAB_RESULT`,
	} {
		must(t, os.WriteFile("log", nil, 0o600))
		err := solve(t.Context(), program(t, command, time.Minute), in)
		if log, _ := os.ReadFile("log"); err != nil || string(log) != "solved\n" {
			t.Errorf("%s: %v, and the log has %q", command, err, log)
		}
	}
}

func TestARevisionIgnoresThePathsOfTheUsersOwnShell(t *testing.T) {
	bench(t)
	revision := func(result string) string {
		t.Setenv("RISLAB_RESULT", result)
		revision, err := program(t, `estimate "$RISLAB_RESULT"`, time.Minute).revision()
		must(t, err)
		return revision
	}
	if revision("answer.mat") != revision("wide.mat") {
		t.Error("a sweep would run its trials again")
	}
}

func needs(t *testing.T, tool string) {
	if _, err := exec.LookPath(tool); err != nil {
		t.Skip(tool, " is not installed")
	}
}

func TestAnErrorIsNotLostBeforeItsStack(t *testing.T) {
	stacks, err := os.ReadFile("testdata/julia.txt")
	must(t, err)
	bench(t)
	matlabStack := strings.Repeat("Error in mine>step (line 12)\n    x = inner(y);\n\n", 5)
	in := instance(t)
	for output, want := range map[string]string{
		string(stacks): "ERROR: LoadError: MethodError: no method matching",
		"ERROR: DomainError\nStacktrace:\n" + strings.Repeat(" [1] f(::"+strings.Repeat("Matrix{", 300)+")\n", 30): "ERROR: DomainError\n",
		"Error using  * \nIncorrect dimensions.\n\n" + matlabStack:                                                 "Error using  *: Incorrect dimensions.\n",
		"step 3\nUnrecognized variable 'x'.\n\n" + matlabStack + "ERROR: MATLAB error Exit Status: 0x00000001\n":   "Unrecognized variable 'x'.\n",
		string(stacks) + "Traceback (most recent call last):\n  File \"a.py\"\nKeyError: 'Y'\n":                    "KeyError: 'Y'\n",
		"ERROR: a line of a log\n1\n2\n3\n4\n5\n6\nno luck\n":                                                      "no luck\n",
	} {
		must(t, os.WriteFile("output", []byte(output), 0o600))
		err := solve(t.Context(), script(t, "cat output >&2; exit 1", time.Minute, 0), in)
		if err == nil || !strings.HasPrefix(err.Error(), "exited with status 1: "+want) || strings.Count(err.Error(), "\n") > 15 {
			t.Errorf("want %q first, and few lines, in\n%v", want, err)
		}
	}
}

func TestOctavesErrorIsNotLostBeforeItsStack(t *testing.T) {
	needs(t, "octave-cli")
	bench(t)
	source := "1;\nfunction f0()\n  ones(2, 3) * ones(2, 3);\nend\n"
	for i := range 9 {
		source += fmt.Sprintf("function f%d()\n  f%d();\nend\n", i+1, i)
	}
	must(t, os.WriteFile("mine.m", []byte(source+"f9()\n"), 0o600))
	err := solve(t.Context(), program(t, "octave-cli --norc mine.m", time.Minute), instance(t))
	if err == nil || !strings.HasPrefix(err.Error(), "exited with status 1: error: operator *: nonconformant") || !strings.Contains(err.Error(), "f0 at line 3") {
		t.Error(err)
	}
}

func TestPythonsPrintsOutliveItsBeingStopped(t *testing.T) {
	needs(t, "python3")
	bench(t)
	t.Setenv("PYTHONUNBUFFERED", "")
	must(t, os.Unsetenv("PYTHONUNBUFFERED"))
	const prints = "import os, sys, time\nprint('a warning', file=sys.stderr)\nprint('iteration 17')\n"
	for _, end := range []string{"open('printed', 'w'); time.sleep(600)", "open('printed', 'w'); os.killpg(0, 9)"} {
		must(t, os.WriteFile("mine.py", []byte(prints+end), 0o600))
		var err error
		// On a busy machine, Python may need longer to come to its prints.
		for limit := 200 * time.Millisecond; os.Remove("printed") != nil && limit < time.Minute; limit *= 2 {
			err = solve(t.Context(), program(t, "python3 mine.py", limit), instance(t))
		}
		if !IsFailure(err) || !strings.HasSuffix(err.Error(), ": iteration 17\nIts output ends:\na warning\niteration 17") {
			t.Errorf("%s: %v", end, err)
		}
	}
}

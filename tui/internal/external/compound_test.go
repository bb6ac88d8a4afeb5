//go:build unix

package external

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

func TestThePathsPassOverAFilterHoweverItIsWritten(t *testing.T) {
	bench(t)
	tee, err := exec.LookPath("tee")
	must(t, err)
	must(t, os.WriteFile("mine.sh", []byte(`cp answer.mat "$2"`), 0o600))
	in := instance(t)
	for _, command := range []string{
		`sh mine.sh | tee log-$(date +%s).txt`,
		`sh mine.sh | tee "log"$(echo "(" | tr '(' a; echo $((1 + 2)) >/dev/null).txt`,
		"sh mine.sh | tee log-`date +%s | cut -c1-3`.txt",
		`sh mine.sh | ` + tee + ` log`,
		`sh mine.sh 2>&1 |` + tee + ` log | cat`,
		`cd . && sh mine.sh`,
		`echo $(true | cat) | sh mine.sh`,
	} {
		if err := solve(t.Context(), program(t, command, time.Minute), in); err != nil {
			t.Errorf("%s: %v", command, err)
		}
	}
}

func TestAnUnusableResultComesWithTheProgramsOutput(t *testing.T) {
	bench(t)
	must(t, os.WriteFile("mine.sh", []byte(`: >"$2"; echo 'IndexError: no' >&2`), 0o600))
	err := solve(t.Context(), program(t, "sh mine.sh", time.Minute), instance(t))
	if !IsFailure(err) || !strings.HasSuffix(err.Error(), "the file is empty; save or copy it again\nIts output ends:\nIndexError: no") {
		t.Error(err)
	}
}

func TestAFailureOfSeveralCommandsSaysWhichGotThePaths(t *testing.T) {
	bench(t)
	in := instance(t)
	for command, isTold := range map[string]bool{
		`false | env tee log`:            true,
		`true && false`:                  true,
		`true; true`:                     true,
		"true\nfalse":                    true,
		`true & false`:                   true,
		`true; false | tee log`:          true,
		`f() { true; false; }; f`:        false,
		`false`:                          false,
		`false 2>&1 | tee log`:           false,
		`false 'a; b' $(true | cat)`:     false,
		"false \\\n a":                   false,
		`true && false "$RISLAB_RESULT"`: false,
	} {
		err := solve(t.Context(), program(t, command, time.Minute), in)
		if !IsFailure(err) || strings.Contains(err.Error(), `"$RISLAB_PROBLEM" "$RISLAB_RESULT"`) != isTold {
			t.Errorf("%s: %v", command, err)
		}
	}
}

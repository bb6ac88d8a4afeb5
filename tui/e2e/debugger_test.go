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

// TestTheDebuggerPage types the commands of each worked example and expects its output, where … is anything.
func TestTheDebuggerPage(t *testing.T) {
	page, err := os.ReadFile("../../docs/debugger.md")
	check(t, err)
	examples := 0
	for section := range strings.SplitSeq(string(page), "\n## ") {
		if start := regexp.MustCompile("`rislab (debug --set [^`]*)`").FindStringSubmatch(section); start != nil {
			examples++
			typeExample(t, section, strings.Fields(start[1]))
		}
	}
	if examples < 2 {
		t.Errorf("the page has %d worked examples", examples)
	}
}

func typeExample(t *testing.T, section string, args []string) {
	var script, want string
	for _, block := range regexp.MustCompile("(?s)```console\n(.*?)```").FindAllStringSubmatch(section, -1) {
		for line := range strings.Lines(block[1]) {
			if typed, ok := strings.CutPrefix(line, "(rislab) "); ok {
				script += typed
			} else {
				want += strings.ReplaceAll(regexp.QuoteMeta(line), "…", ".*")
			}
		}
	}
	cmd := exec.Command(binary, args...)
	cmd.Env, cmd.Dir, cmd.Stdin = colourful, t.TempDir(), strings.NewReader(script)
	got, err := cmd.CombinedOutput()
	if err != nil || !strings.Contains(script, "fork") || !regexp.MustCompile("^"+want+"$").Match(got) {
		t.Errorf("%v; the output is not the page's:\n%s", err, got)
	}
}

func TestDebuggingByKeys(t *testing.T) {
	t.Parallel()
	s := open(t, 160, 48, "--set", "rules=printed", "--algo", "sm-sbl")
	s.expect("ELBO")
	s.press(">")
	s.expect("the support is empty")
	s.press("k", "size > 0", enter, "<")
	s.expect("Stopped at iteration", "by breakpoint 1")
	s.press("Ww")
	s.expect("k=2 n=5 m=3", "a supposed zero")
	s.press("Xrn", "f", "prec\t", "exact", enter, "x>")
	s.expect("Fork 1", "joined the support")
	s.press("w")
	s.expect("wrong way round")
	s.press("r", ":pane 1", enter, "f", "precision=exact order=support-first", enter, "G")
	s.expect("Fork 2", "-22.3 dB", "parts from SM-SBL", "finished")
	s.press("i", ":view diff\t", enter, "s", "fault.run", enter)
	s.expect("Saved the run")
	s.press("\x1b")
	s.expect("Converged in", "minus SM-SBL", "ELBO terms", "|μ|")
	frame := s.settled()
	s.press("q")
	s.expectExit(0)
	open(t, 160, 48, "--open", filepath.Join(s.cmd.Dir, "fault.run")).expectFrame("the saved frame", frame)
}

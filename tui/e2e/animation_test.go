//go:build unix

package e2e

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/charmbracelet/x/vt"
)

// playCast returns a recording's size, and what a window shows after each of its events.
func playCast(t *testing.T, cast string, width, height int) (size string, screens []string) {
	events := json.NewDecoder(strings.NewReader(cast))
	var header struct{ Width, Height int }
	check(t, events.Decode(&header))
	window := vt.NewEmulator(width, height)
	for events.More() {
		var text string
		check(t, events.Decode(&[]any{nil, nil, &text}))
		_, err := window.WriteString(text)
		check(t, err)
		screens = append(screens, window.String())
	}
	return fmt.Sprintf("%dx%d", header.Width, header.Height), screens
}

// inWorkbench types commands in a large window, and waits for each file that they save.
func (l lab) inWorkbench(script string, args ...string) {
	cmd := exec.Command(binary, args...)
	cmd.Env, cmd.Dir = colourful, l.folder
	s := start(l, 144, 46, cmd)
	s.expect("ELBO")
	for line := range strings.SplitSeq(script, "\n") {
		s.press(":", line, enter)
		if name, saves := strings.CutPrefix(line, "save "); saves {
			s.expect("to " + name)
		}
	}
	s.close()
}

func TestACastFitsAnOrdinaryWindow(t *testing.T) {
	t.Parallel()
	l, short := lab{t, t.TempDir()}, "--set=max_iterations=1"
	l.inWorkbench("save workbench.cast", short)
	for name, flag := range map[string]string{"debug.cast": short, "wide.cast": "--screen=120x24"} {
		if out, err := l.debug("save "+name, short, flag); err != nil {
			t.Fatal(err, out)
		}
	}
	for name, want := range map[string]string{"workbench.cast": "80x24", "debug.cast": "80x24", "wide.cast": "120x24"} {
		size, ordinary := playCast(t, l.read(name), 80, 24)
		_, roomy := playCast(t, l.read(name), 200, 60)
		if size != want || !strings.Contains(roomy[len(roomy)-1], "iteration 1") {
			t.Errorf("%s is %s:\n%s", name, size, roomy[len(roomy)-1])
		}
		// A recording that was asked to be wider is cut short, and only its last column is wrong.
		start := func(row string) string { return fmt.Sprintf("%-79.79s", row) }
		for i := range roomy {
			rows := strings.Split(ordinary[i]+strings.Repeat("\n", 60), "\n")
			for y, row := range strings.Split(roomy[i], "\n") {
				if start(rows[y]) != start(row) {
					t.Fatalf("%s shows\n%s\nand not\n%s", name, ordinary[i], roomy[i])
				}
			}
		}
	}
}

// The peak command finds the strongest entry, so a file must be the same with it and without it.
func TestASavedCursorStandsOnAPath(t *testing.T) {
	t.Parallel()
	l := lab{t, t.TempDir()}
	l.write("blind.sh", `cp "$1" blind.mat`)
	l.refuses("wrote no result", 1, "run", "--algo", "mine", "--external", "mine=sh blind.sh")
	for _, c := range []struct{ view, source string }{{"column", "--data=blind.mat"}, {"equation", "--preset=classroom"}} {
		args := []string{c.source, "--algo=sm-sbl", "--set=max_iterations=1"}
		script := "view " + c.view + "\nsave alone.gif\ngoto end\nsave alone.svg\npeak\nsave peak.gif\nsave peak.svg\ncursor 1 1 1\nsave corner.gif"
		if out, err := l.debug(script, append(args, "--screen=80x24")...); err != nil {
			t.Fatal(err, out)
		}
		if l.read("alone.gif") != l.read("peak.gif") || l.read("alone.svg") != l.read("peak.svg") || l.read("alone.gif") == l.read("corner.gif") {
			t.Errorf("in debug, view %s of %s has its cursor elsewhere", c.view, c.source)
		}
	}
	// Before its first step, a run without the truth has no entry that is not empty.
	l.inWorkbench("view column\nsave start.gif\ngoto end\npeak\ngoto 0\nsave end.gif", "--data=blind.mat", "--algo=sm-sbl", "--set=max_iterations=1")
	if l.read("start.gif") != l.read("end.gif") {
		t.Error("in the workbench, the cursor is elsewhere")
	}
}

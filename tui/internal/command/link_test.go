package command

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"
)

func TestAFoldedLineGivesTheShellItsArguments(t *testing.T) {
	args := []string{
		"--data", "/home/ann/" + strings.Repeat("it's a  long $PATH/实验/", 6) + "room.mat", "--set", "snr_db=5",
		"--read", `Y="a\b"`, "--read", "`id`!", "--algo", "sm-sbl,fm-sbl",
	}
	script := `rislab() { printf '%s\n' "$@"; }` + "\n"
	var want []string
	for width := 20; width <= 100; width++ {
		for row := range strings.SplitSeq(Env{Invocation: "rislab", Width: width}.CommandLine(args...), "\n") {
			if ansi.StringWidth(row) > width {
				t.Fatalf("%q is wider than %d", row, width)
			}
			script += row + "   \n" // as copied from a screen
		}
		want = append(want, args...)
	}
	for _, shell := range []string{"sh", "bash", "zsh"} {
		if _, err := exec.LookPath(shell); err != nil {
			continue
		}
		cmd := exec.Command(shell)
		cmd.Stdin = strings.NewReader(script)
		if out, err := cmd.CombinedOutput(); err != nil || !slices.Equal(strings.Split(strings.TrimSpace(string(out)), "\n"), want) {
			t.Errorf("%s: %v\n%.2000s", shell, err, out)
		}
	}
}

//go:build unix

package e2e

import (
	"os/exec"
	"testing"
)

func TestTheFormEditsAProgramsSetting(t *testing.T) {
	l := programLab(t)
	cmd := exec.Command(binary, "--external", mine, "--algo", "mine", "--set", "mine.damp=0.5")
	cmd.Env, cmd.Dir = colourful, l.folder
	s := start(t, 80, 24, cmd)
	runs := func(want int) { s.until("the program to run", func() bool { return len(l.read("runs")) == want }) }
	runs(1)
	s.press("e", up)
	s.expect("mine.damp", "as the variable damp")
	s.press(right)
	s.expect("‹0.6›")
	runs(2)
	s.press(":set mine.damp=", enter)
	runs(3)
	s.expect("save_sweeps")
}

//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"rislab/tui/internal/lessons"
)

// copyLine returns the command line under a heading as a mouse would select it: whole rows, with spaces at their ends.
func copyLine(v *terminal, heading string) string {
	v.expect(heading)
	v.settled()
	_, below, _ := strings.Cut(v.text(), heading)
	var copied string
	for i, row := range strings.Split(below, "\n")[1:] {
		if i > 0 && (!strings.HasPrefix(row, "   ") || strings.TrimSpace(row) == "") {
			break
		}
		copied += row + "  \n"
	}
	return copied
}

// paste runs a copied line in sh. The function only keeps the client away from the user's own configuration.
func (s *server) paste(line string) *terminal {
	client, err := exec.LookPath("ssh")
	check(s, err)
	cmd := exec.Command("sh", "-c", fmt.Sprintf(
		"ssh() { exec %s -F none -oBatchMode=yes -oStrictHostKeyChecking=no -oUserKnownHostsFile=known -oLogLevel=ERROR \"$@\"; }\n%s", client, line))
	cmd.Dir, cmd.Env = s.folder, colourful
	return start(s, 120, 30, cmd)
}

func TestTheSuggestedLineOpensTheSamePage(t *testing.T) {
	t.Parallel()
	folder, names := t.TempDir(), []string{"week 1", `Ann's "$HOME" \ week`, strings.Repeat("a long  name ", 8) + "2", "-x", "elbo", "paths"}
	var args []string
	for i, name := range names {
		path := filepath.Join(folder, name+".md")
		check(t, os.WriteFile(path, fmt.Appendf(nil, "---\nversion: 1\n---\n## First\nText.\n## Second of lesson %d\nText.\n", i), 0o600))
		args = append(args, "--lesson", path)
	}
	s := serve(t, args...)
	builtin := len(lessons.Builtin())
	for i := range names {
		title := fmt.Sprint("Second of lesson ", i)
		v := s.visit("student", 80, 24, "lesson", fmt.Sprint(builtin+i+1), "--page", "2")
		v.expect(title)
		v.press("l")
		line := copyLine(v, "This opens the same page:")
		t.Log(line)
		s.paste(line).expect(title)
	}
	s.visit("student", 80, 24, "lesson", "paths", "--page", "2").expect(fmt.Sprint("Second of lesson ", len(names)-1))
}

func TestAFoldedLineOpensTheSameScenario(t *testing.T) {
	t.Parallel()
	s := serve(t)
	v := s.visit("student", 80, 24, strings.Fields("--set snr_db=7 --set pilots=13 --set users=2 --set seed=77 --set keep=0.9 --set tolerance=0.01 --algo save,ls")...)
	v.expect("pilots      13")
	v.press("l")
	line := copyLine(v, "This opens the same scenario:")
	if t.Log(line); strings.Count(line, "\n") < 2 {
		t.Fatal("the line is not folded")
	}
	s.paste(line).expect("users        2", "pilots      13", "SNR       7 dB", "SAVE", "LS")
}

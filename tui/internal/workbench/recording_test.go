package workbench

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"rislab/tui/internal/command"
)

func TestOnlyEscGivesUpAnAnimation(t *testing.T) {
	for key, saved := range map[string]bool{"esc": false, "r": true} {
		d, folder := drive(t, 80, 24, Options{Env: command.Env{Files: command.Disk{}}}), t.TempDir()
		d.command("set max_iterations=2")
		d.rest()
		// The job is not started until the key has been pressed, so that it can't finish first.
		d.submit("save " + filepath.Join(folder, "run.cast"))
		d.schedule()
		d.keys(key)
		screen := d.rest().Plain()
		entries, err := os.ReadDir(folder)
		if err != nil || (len(entries) == 1) != saved || strings.Contains(screen, "given up") == saved {
			t.Errorf("after %s: %v, %v\n%s", key, entries, err, screen)
		}
	}
}

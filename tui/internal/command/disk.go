package command

import (
	"fmt"
	"os"

	"rislab/tui/internal/desk"
)

// Disk is the local file system.
type Disk struct{}

// Save implements Files.
func (Disk) Save(path string, f *desk.Frame, _ Env) (string, error) {
	return "the scenario", f.For.Scenario.Save(path)
}

// Fresh implements Files.
func (Disk) Fresh(stem, ending string) string {
	name := stem + ending
	for n := 2; ; n++ {
		if _, err := os.Lstat(name); err != nil {
			return name
		}
		name = fmt.Sprintf("%s-%d%s", stem, n, ending)
	}
}

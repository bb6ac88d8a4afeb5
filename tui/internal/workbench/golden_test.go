package workbench

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/screen"
)

var update = flag.Bool("update", false, "rewrite the golden screens")

// viewSetups give some views what they need.
var viewSetups = map[string][]string{"difference": {"goto 2", "fork keep=1"}, "aligned": {"algo shift-sbl"}, "directions": {"set grid=off", "algo path-sbl"},
	"own": {"open testdata/steps.toml", "algo h-hat"}}

// TestGoldenScreens keeps one screen of each view in colour, which cat shows, and one in ASCII.
func TestGoldenScreens(t *testing.T) {
	for _, v := range screen.Views() {
		for ending, terminal := range map[string]canvas.Terminal{".ansi": trueColour, ".txt": {ASCII: true}} {
			d := drive(t, 80, 24, Options{Terminal: terminal, Env: command.Env{Files: command.Disk{}}})
			d.enter(viewSetups[v.Name]...)
			d.enter("goto 4", "view "+v.Name)
			d.notice = screen.Notice{}
			got, path := d.rest().ANSI()+"\n", filepath.Join("testdata", "screens", v.Name+ending)
			if terminal.ASCII {
				got = d.rest().Plain()
			}
			if lack := v.Lacks(d.frame); lack != "" {
				t.Errorf("%s needs %s", v.Name, lack)
			}
			if *update {
				if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
					t.Fatal(err)
				}
			} else if want, err := os.ReadFile(path); err != nil || got != string(want) {
				t.Errorf("%s differs (%v); if it should, run go test ./tui/internal/workbench -run Golden -update\n%s", path, err, got)
			}
		}
	}
}

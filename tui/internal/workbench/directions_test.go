package workbench

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"rislab/algos"
	"rislab/tui/internal/command"
)

// marks counts each glyph inside the borders of the two planes.
func marks(screen string) (atBS, atSurface map[rune]int) {
	atBS, atSurface = map[rune]int{}, map[rune]int{}
	_, inside, _ := strings.Cut(screen, "┌")
	inside, _, _ = strings.Cut(inside, "└")
	for row := range strings.SplitSeq(inside, "\n") {
		cells := []rune(row)
		cells = cells[max(0, slices.Index(cells, '│')):]
		for x, glyph := range cells {
			if x < len(cells)/2 {
				atBS[glyph]++
			} else {
				atSurface[glyph]++
			}
		}
	}
	return atBS, atSurface
}

func TestFoundPathsEndOnTheTrueOnes(t *testing.T) {
	for _, shapes := range []string{"bs=4x4 ris=4x4", "bs=16x1 ris=1x16", "bs=2x8 ris=8x2"} {
		d := drive(t, 100, 40, Options{Terminal: trueColour})
		d.enter("set grid=off snr_db=40 pilots=16 bs_paths=2 ue_paths=2 common_paths=1 "+shapes, "algo path-sbl", "view directions")
		if _, atSurface := marks(d.rest().Plain()); atSurface['○'] != 2 || atSurface['#'] != 0 {
			t.Errorf("%s: at the start, two paths should be missing:\n%s", shapes, d.rest().Plain())
		}
		d.enter("goto end")
		atBS, atSurface := marks(d.rest().Plain())
		for _, plane := range []map[rune]int{atBS, atSurface} {
			if plane['○'] != 0 || plane['●'] != 0 || plane['#'] != 2 {
				t.Errorf("%s: at the end, two paths should be found and no others:\n%s", shapes, d.rest().Plain())
			}
		}
		d.sees("2 of 2 found")
	}
}

func TestPathsOnTheGridCoverGridPoints(t *testing.T) {
	for grid, dots := range map[string]int{"on": 12, "off": 16} {
		d := drive(t, 100, 40, Options{Terminal: trueColour})
		d.enter("set grid="+grid, "view directions")
		if atBS, _ := marks(d.rest().Plain()); atBS['○'] != 4 || atBS['·'] != dots {
			t.Errorf("grid=%s: %d paths and %d free grid points", grid, atBS['○'], atBS['·'])
		}
	}
}

func TestOnlyALeakIsCalledOffTheGridAndPathSBLIsOffered(t *testing.T) {
	for settings, want := range map[string][]string{
		"grid=off":                   {"off the grid", "Try path-sbl."},
		"scatter=1":                  {"Rayleigh", "Try path-sbl.", "!off the grid"},
		"grid=off gains=independent": {"!path-sbl"},
	} {
		d := drive(t, 80, 24, Options{Terminal: trueColour})
		d.enter("algo sm-sbl", "set "+settings, "goto end")
		d.sees(want...)
	}
}

func TestTheListOfAlgorithmsSaysWhichCanRun(t *testing.T) {
	for _, setup := range []string{"preset classroom", "open testdata/steps.toml"} {
		for i, a := range byFamily() {
			d := drive(t, 80, 24, Options{Terminal: trueColour, Env: command.Env{Files: command.Disk{}}})
			d.enter(setup, "algo ls")
			d.keys("a")
			d.modes.at(overlayLevel).(*list).Chosen = i
			rows := strings.Split(d.rest().Plain(), "\n")
			at := slices.IndexFunc(rows, func(row string) bool { return strings.Contains(row, "▸") })
			if at < 0 || !strings.Contains(rows[at], fmt.Sprint(" ", a.Name, " ")) {
				t.Fatalf("%s is not in sight:\n%s", a.Name, d.rest().Plain())
			}
			_, err := d.frame.Instance.Estimator(t.Context(), a.Name)
			if refused := strings.Contains(rows[at], "(needs "); refused != (err != nil) || !refused && !strings.Contains(rows[at], a.Summary[:min(40, len(a.Summary))]) {
				t.Errorf("%s: the list says %q, and the start gives %v", setup, rows[at], err)
			}
			if d.keys("enter"); err == nil && d.state.Panes[0].Algorithm != a.Name {
				t.Errorf("chose %s and got %s", a.Name, d.state.Panes[0].Algorithm)
			}
		}
	}
	if len(byFamily()) != len(algos.Algorithms()) {
		t.Error("the list is not whole")
	}
}

package sweep

import (
	"bytes"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rislab/algos"
)

// madeUp returns summaries in which each algorithm is so many dB above a line, and the trials are 1 dB apart.
func madeUp(p *Plan, offsets ...float64) []Summary {
	var outcomes []Outcome
	for _, task := range p.Tasks() {
		for algo, offset := range offsets {
			dB := offset - 10*float64(task.Point) + float64(task.Trial)
			outcomes = append(outcomes, Outcome{Task: task, Algo: algo, NMSE: math.Pow(10, dB/10), SumSE: -dB / 10})
		}
	}
	return p.Summarize(outcomes)
}

// describe lists the panels with their curves, and the first value of each.
func describe(p *Plan, summaries []Summary) (lines []string) {
	for _, n := range slices.Concat(p.panels(p.curves(summaries), summaries)...) {
		line := n.heading + ":"
		for _, s := range n.series {
			line += fmt.Sprintf(" %s %.1f;", s.label, s.samples[0].Mean)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestPanelsSeparateWhatWouldCrowd(t *testing.T) {
	d := Definition{Algo: []string{"sm-sbl", "fm-sbl", "fm-sbl rules=paper", "oracle", "shift-sbl"}, Vary: []string{"snr_db=0,10,20"}, Trials: 3}
	p := planOf(t, d)
	// The mean of 1, 2 and 3 dB as ratios is 2.08 dB.
	want := []string{
		"Mean under tuned rules: SM-SBL 5.1; FM-SBL 5.3; Oracle MMSE 2.1; Shift-SBL -7.9;",
		"Gap to the oracle: SM-SBL 3.0; FM-SBL 3.2;",
		"Median: SM-SBL 5.0; FM-SBL 5.2; Oracle MMSE 2.0; Shift-SBL -8.0;",
		"95th percentile: SM-SBL 5.9; FM-SBL 6.1; Oracle MMSE 2.9; Shift-SBL -7.1;",
		"Mean under paper rules: FM-SBL, paper rules 11.1; Oracle MMSE 2.1;",
	}
	if got := describe(p, madeUp(p, 3, 3.2, 9, 0, -10)); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	if got := describe(p, madeUp(p, 5, 10, 9, 0, -10)); strings.HasPrefix(got[1], "Gap") {
		t.Errorf("curves 5 dB apart have %s", got[1])
	}
	d.Plot = "sum_se"
	p = planOf(t, d)
	if got := describe(p, madeUp(p, 3, 4, 9, 0, -20)); got[1] != "Gap to the oracle: SM-SBL 0.3; FM-SBL 0.4;" {
		t.Errorf("the sum-SE has %s", got[1])
	}
	p = planOf(t, Definition{Algo: []string{"sm-sbl rules=paper", "oracle"}, Trials: 1})
	if got := describe(p, madeUp(p, 3, 0)); len(got) != 1 {
		t.Errorf("paper rules with nothing to stand apart from have %q", got)
	}
}

func TestTheGapsAreShownOnlyWhereTheySpreadTheCurves(t *testing.T) {
	p := planOf(t, Definition{Algo: []string{"sm-sbl", "vamp", "omp", "fmf-sbl", "oracle"}, Vary: []string{"snr_db=0,10,20"}, Trials: 1})
	summaries, stem := madeUp(p, 3, 2.5, 6, 20, 0), filepath.Join(t.TempDir(), "plot")
	if got := describe(p, summaries); got[1] != "Gap to the oracle: SM-SBL 3.0; VAMP 2.5; OMP 6.0;" {
		t.Errorf("with one curve far off: %s", got[1])
	}
	must(t, p.draw(stem, summaries))
	if svg, err := os.ReadFile(stem + ".svg"); !bytes.Contains(svg, []byte("FMF-SBL.</text>")) {
		t.Errorf("the caption does not name the curve that is left out: %v", err)
	}
	if got := describe(p, madeUp(p, 1, 90, 90, 90, 0)); len(got) != 1 {
		t.Errorf("gaps as wide as the errors have %q", got)
	}
}

func TestEveryAlgorithmHasItsColourAndItsOwnMarker(t *testing.T) {
	p := &Plan{Points: []Point{{}}}
	for _, a := range algos.Algorithms() {
		p.Algo = append(p.Algo, a.Name)
	}
	p.Algo = append(p.Algo, "sm-sbl rules=paper", "fm-sbl rules=paper", "save rules=paper")
	curves, seen := p.curves(p.Summarize(nil)), map[marker]string{}
	for i, c := range curves {
		name, _ := split(p.Algo[i])
		a, _ := algos.Lookup(name)
		if ink := uint32(c.ink.R)<<16 | uint32(c.ink.G)<<8 | uint32(c.ink.B); ink != a.Definition().Color || seen[c.marker] != "" {
			t.Errorf("%s has the colour %06x, and the marker of %q", c.label, ink, seen[c.marker])
		}
		if seen[c.marker] = c.label; i > 0 && c.dashes == nil || strings.Contains(c.label, "(") {
			t.Errorf("%q would cover the curves before it, or holds a remark", c.label)
		}
	}
	if seen[circle] != "SM-SBL" || seen[cross] != "FM-SBL" {
		t.Errorf("the circle is %s, and the cross %s", seen[circle], seen[cross])
	}
}

func TestTheCaptionGivesWhatIsNotVaried(t *testing.T) {
	p := planOf(t, Definition{Preset: "paper", Set: []string{"snr_db=-5", "noise=estimate"}, Algo: []string{"sbl max_iterations=50", "shift-sbl"}, Vary: []string{"pilots=60,80"}, Trials: 3})
	const want = "M = 64 antennas, N = 128 elements, K = 4 users, SNR −5 dB, 20 base station paths, 40 paths per user, 10 common paths, paths on the grid, " +
		"tuned rules, noise=estimate. Means of 3 trials; bands are 95% intervals. SBL has at most 50 iterations. Shift-SBL is not the paper's."
	if got := strings.ReplaceAll(p.caption(madeUp(p, 0, 0), nil), "\u00a0", " "); got != want {
		t.Error(got)
	}
}

func TestAPlotIsOneColumnWideAndKnownAgain(t *testing.T) {
	p, stem := planOf(t, Definition{Algo: []string{"ls"}, Trials: 1}), filepath.Join(t.TempDir(), "plot")
	must(t, p.draw(stem, madeUp(p, 0)))
	for ending, mark := range map[string]string{".png": "pHYs\x00\x00\x2e\x23", ".svg": `width="252pt"`, ".pdf": "/MediaBox [0 0 252.00 "} {
		content, err := os.ReadFile(stem + ending)
		if must(t, err); !bytes.Contains(content, []byte(mark)) || !isPlot(stem+ending) {
			t.Errorf("the %s lacks %q, or is not recognised", ending, mark)
		}
	}
	// Saved by another program, it is the user's.
	picture, saved := readPNG(t, stem+".png"), &bytes.Buffer{}
	must(t, png.Encode(saved, picture))
	if must(t, os.WriteFile(stem+".png", saved.Bytes(), 0o600)); picture.Bounds().Dx() != 1050 || isPlot(stem+".png") {
		t.Errorf("the PNG is %d pixels wide, or is recognised without its marks", picture.Bounds().Dx())
	}
}

func TestAPlotByPassCountsTheStepsOfEachIteration(t *testing.T) {
	d := Definition{Set: []string{"max_iterations=2"}, Algo: []string{"fm-sbl cg_steps=3", "save save_sweeps=5", "save rules=paper"}, Trials: 1, Plot: "nmse_by_pass"}
	p, folder := planOf(t, d), t.TempDir()
	summaries, err := p.RunIn(t.Context(), Job{Folder: folder})
	must(t, err)
	table, err := os.ReadFile(filepath.Join(folder, "iterations.csv"))
	must(t, err)
	for i, c := range p.curves(summaries) {
		want, last := []float64{6, 10, 2}[i], p.samples(c, nil)[1]
		if last.x != want || !strings.Contains(string(table), fmt.Sprintf("%s,%g,%v", d.Algo[i], want, summaries[i].NMSE.Mean)) {
			t.Errorf("%s ends after %g passes, in\n%s", c.label, last.x, table)
		}
	}
	for _, variant := range []string{"fm-sbl", "save", "sm-sbl cg_steps=3"} {
		d.Algo = []string{variant}
		if _, err := d.Plan(); err == nil || !strings.Contains(err.Error(), "fixed number of passes") {
			t.Errorf("%s: %v", variant, err)
		}
	}
}

package sweep

import (
	"encoding/csv"
	"encoding/xml"
	"fmt"
	"image/color"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// table returns a figure's header, and its rows with the numbers to nine digits.
func (b *bench) table(f Figure) (header string, rows []string) {
	b.Helper()
	_, err := f.Write(b.folder, filepath.Join(b.folder, "figure.csv"))
	must(b, err)
	cells, err := csv.NewReader(strings.NewReader(b.read("figure.csv"))).ReadAll()
	must(b, err)
	for _, row := range cells[1:] {
		values := []any{row[0]}
		for _, cell := range row[1:] {
			v, err := strconv.ParseFloat(cell, 64)
			must(b, err)
			values = append(values, v)
		}
		rows = append(rows, rowOf(values...))
	}
	return strings.Join(cells[0], ","), rows
}

func rowOf(values ...any) string {
	return fmt.Sprintf("%v"+strings.Repeat(" %.9g", len(values)-1), values...)
}

func (b *bench) expectTable(f Figure, header string, rows ...string) {
	b.Helper()
	if gotHeader, gotRows := b.table(f); gotHeader != header || !slices.Equal(gotRows, rows) {
		b.Errorf("%+v gives\n%s\n%q, want\n%s\n%q", f, gotHeader, gotRows, header, rows)
	}
}

func TestAFigureHasTheChosenCurvesOfWhatIsStored(t *testing.T) {
	b := newBench(t)
	d := small("mine,ls", 3, "snr_db=10,0")
	d.Set = append(d.Set, "mine.damp=0.5")
	b.expect(12, d)
	first := b.summaries
	b.expect(12, small("oracle,ls", 3, "snr_db=10,0,5"))
	last, runs, nan := b.summaries, mine.runs, math.NaN()
	mine.revision = "edited since"

	b.expectTable(Figure{}, "snr_db,Oracle MMSE,LS",
		rowOf(0, last[2].NMSE.Mean, last[3].NMSE.Mean), rowOf(5, last[4].NMSE.Mean, last[5].NMSE.Mean), rowOf(10, last[0].NMSE.Mean, last[1].NMSE.Mean))
	b.expectTable(Figure{Algo: []string{"LS", "mine"}, Labels: []string{"Mine=UAMP-SBL (proposed) ρ=2"}, Metric: "sum_se", XLimits: "5:"}, "snr_db,LS,UAMP-SBL (proposed) ρ=2",
		rowOf(5, last[5].SumSE.Mean, nan), rowOf(10, last[1].SumSE.Mean, first[0].SumSE.Mean))
	b.expectTable(Figure{Algo: []string{"ls"}, Vary: []string{"snr_db=5.0"}, Intervals: true}, "snr_db,LS,LS ci95", rowOf(5, last[5].NMSE.Mean, last[5].NMSE.Margin))
	b.expectTable(Figure{Algo: []string{"ls"}, XLimits: ":0", Metric: "nmse_db_median"}, "snr_db,LS", rowOf(0, last[3].Median))
	if mine.runs != runs {
		t.Errorf("drawing has run the program %d times", mine.runs-runs)
	}
}

func TestAFigureOfAGridHasACurveForEachValueThatMatters(t *testing.T) {
	b := newBench(t)
	b.expect(4+2+2, small("mine,sm-sbl rules=paper keep=0.8,sm-sbl", 1, "snr_db=0,9", "mine.k=1,2"))
	labels := []string{"mine mine.k=2=Two", "sm-sbl rules=paper keep=0.8=keep=0.8"}
	if header, _ := b.table(Figure{Labels: labels}); header != "snr_db,Mine; k=1,Two,keep=0.8,SM-SBL" {
		t.Errorf("the header is %s", header)
	}
	s := b.summaries
	b.expectTable(Figure{Algo: []string{"mine", "sm-sbl"}, Vary: []string{"snr_db=9"}}, "mine.k,Mine,SM-SBL",
		rowOf(1, s[6].NMSE.Mean, s[8].NMSE.Mean), rowOf(2, s[9].NMSE.Mean, s[11].NMSE.Mean))
}

func TestAFigureNeedsNoDataFile(t *testing.T) {
	b := newBench(t)
	path, _ := realisations(t)
	b.expect(4, Definition{Data: path, Set: []string{"max_iterations=2"}, Algo: []string{"sm-sbl"}, Vary: []string{"rules=tuned,paper"}, Trials: 2, Plot: "nmse_by_iteration"})
	must(t, os.Remove(path))
	s := b.summaries
	b.expectTable(Figure{Labels: []string{"sm-sbl=A"}}, "iteration,A; rules=tuned,A; rules=paper",
		rowOf(1, s[0].Curve[0].Mean, s[1].Curve[0].Mean), rowOf(2, s[0].NMSE.Mean, s[1].NMSE.Mean))
	b.expectTable(Figure{Metric: "nser"}, "rules,SM-SBL", rowOf("tuned", s[0].NSER.Mean), rowOf("paper", s[1].NSER.Mean))
}

func TestAReleasedFolderIsDrawnAsItIs(t *testing.T) {
	b := released(t)
	before := b.read("sweep.toml")
	_, rows := b.table(Figure{Algo: []string{"oracle"}})
	if b.read("sweep.toml") != before {
		t.Error("drawing has changed the folder")
	}
	b.expect(8, b.definition())
	if want := []string{rowOf(10, b.summaries[1].NMSE.Mean), rowOf(20, b.summaries[3].NMSE.Mean)}; !slices.Equal(rows, want) {
		t.Errorf("got %q, want %q", rows, want)
	}
}

func TestALabelStaysText(t *testing.T) {
	const label = `<b>&amp; "x", \input{y} 5% #1 σ²`
	b := newBench(t)
	b.expect(2, small("ls", 1, "snr_db=0,9"))
	f := Figure{Labels: []string{"ls=" + label + "\x1b"}}
	_, err := f.Write(b.folder, filepath.Join(b.folder, "figure.svg"))
	must(t, err)
	var picture struct {
		Texts []string `xml:"g>text"`
	}
	if must(t, xml.Unmarshal([]byte(b.read("figure.svg")), &picture)); picture.Texts[0] != label || strings.Contains(b.read("figure.svg"), "trial") {
		t.Errorf("the SVG has %q", picture.Texts)
	}
	for label, want := range map[string]string{label: `<b>&amp; 'x'; input(y) 5 percent no. 1 σ²`, "=1+1": "'=1+1", `\-1`: "'-1", `^\^5c`: "^5c"} {
		if header, _ := b.table(Figure{Labels: []string{"ls=" + label}}); header != "snr_db,"+want {
			t.Errorf("%s is headed %s", label, header)
		}
	}
}

// Least squares falls by 40 dB here, so its line would cross the legend and the numbers under the axis.
func TestLimitsCutACurveAtTheFrame(t *testing.T) {
	b := newBench(t)
	b.expect(6, small("ls", 3, "snr_db=0,40"))
	middle, path := (b.summaries[0].NMSE.Mean+b.summaries[1].NMSE.Mean)/2, filepath.Join(b.folder, "figure.png")
	_, err := Figure{YLimits: fmt.Sprintf("%g:%g", middle-1, middle+1)}.Write(b.folder, path)
	must(t, err)
	picture := readPNG(t, path)
	size, inked := picture.Bounds().Size(), map[int]bool{}
	for y := range size.Y {
		for x := size.X / 4; x < size.X; x++ {
			if c := color.NRGBAModel.Convert(picture.At(x, y)).(color.NRGBA); c.R != c.B {
				inked[y] = true
			}
		}
	}
	// At 300 dpi, the legend and the axis's text each take more than 60 pixels.
	if size.X != 1050 || size.Y > 900 || !inked[size.Y/2] || inked[60] || inked[size.Y-60] {
		t.Errorf("the picture is %v, with colour in %d rows", size, len(inked))
	}
}

func TestAFigureThatCannotBeIsRefusedWithTheCure(t *testing.T) {
	b := newBench(t)
	b.expect(6, small("ls,sbl", 1, "tolerance=0.0001,0.001,0.1"))
	must(t, os.WriteFile(filepath.Join(b.folder, "own.csv"), []byte("tolerance,LS\n0.1,-3.5\n"), 0o600))
	for want, c := range map[string]struct {
		Figure
		name string
	}{
		"must end in .pdf":               {Figure{}, "a.eps"},
		"own.csv is there already":       {Figure{}, "own.csv"},
		`no trial of "omp"`:              {Figure{Algo: []string{"omp"}}, "a.pdf"},
		"list each algorithm once":       {Figure{Algo: []string{"ls", "LS"}}, "a.pdf"},
		"one of the curves: ls, sbl":     {Figure{Labels: []string{"omp=A"}}, "a.pdf"},
		`would have the label "SBL"`:     {Figure{Labels: []string{"ls=SBL"}}, "a.pdf"},
		"a name of its own":              {Figure{Labels: []string{"ls=tolerance"}}, "a.csv"},
		`no metric "kl": choose from`:    {Figure{Metric: "kl"}, "a.pdf"},
		"no curve has a value of nser":   {Figure{Metric: "nser"}, "a.pdf"},
		"with the lower first":           {Figure{YLimits: "0:-30"}, "a.pdf"},
		"must be above zero":             {Figure{XLimits: "0:1"}, "a.pdf"},
		"no curve lies within":           {Figure{YLimits: "100:"}, "a.pdf"},
		`not vary "pilots", but toleran`: {Figure{Vary: []string{"pilots=4"}}, "a.pdf"},
	} {
		if _, err := c.Write(b.folder, filepath.Join(b.folder, c.name)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := (Figure{}).Write(t.TempDir(), filepath.Join(b.folder, "a.pdf")); err == nil || !strings.Contains(err.Error(), "no sweep has run") {
		t.Errorf("an empty folder: %v", err)
	}
}

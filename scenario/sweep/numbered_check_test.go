package sweep

import (
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// untabled returns a folder as a shard of version 2 leaves it. Each outcome is stored as alter leaves it.
func untabled(t *testing.T, d Definition, alter func(*Outcome)) *bench {
	b := newBench(t)
	d.Set = append(slices.Clone(d.Set), noSafeguards)
	p := planOf(t, d)
	file, err := p.record(Job{})
	must(t, err)
	file.Version, file.Programs = 2, nil
	must(t, file.write(recordPath(b.folder)))
	var lines []byte
	for _, o := range runAll(t, p) {
		alter(&o)
		line := fmt.Appendf(nil, "%d %d %d %g %g %g %g %d %q %q |", o.Point, o.Trial, o.Algo, o.NMSE, o.NSER, o.SumSE, o.Seconds, o.Iterations, o.Stop, o.Failure)
		for _, v := range o.Curve {
			line = fmt.Appendf(line, " %g", v)
		}
		lines = fmt.Appendf(lines, "%08x %s\n", crc32.ChecksumIEEE(line), line)
	}
	must(t, os.Mkdir(journalOf(b.folder), 0o700))
	must(t, os.WriteFile(filepath.Join(journalOf(b.folder), "a.log"), lines, 0o600))
	return b
}

func unaltered(*Outcome) {}

func (b *bench) contents() string {
	paths, err := filepath.Glob(filepath.Join(b.folder, "*"))
	must(b, err)
	journals, err := journalFiles(b.folder)
	must(b, err)
	return fmt.Sprint(paths, journals, b.read("sweep.toml"))
}

func TestAnEditOfAnOlderFolderWithoutTablesIsRefused(t *testing.T) {
	grid := small("ls,sm-sbl", 3, "snr_db=10,20,30", "pilots=3,4")
	curves := small("sm-sbl", 2, "snr_db=0")
	curves.Plot = "nmse_by_iteration"
	for _, c := range []struct {
		Definition
		old, new, want string
	}{
		{grid, "10,20,30", "0,10,20,30", "gives an NMSE of"},
		{grid, "10,20,30", "20,30", "gives an NMSE of"},
		{grid, "10,20,30", "10,21,30", "snr_db=21"},
		{grid, "3,4", "3,5", "pilots=5"},
		{grid, "'sm-sbl'", "'oracle'", `of "oracle snr_db=`},
		{small("ls,sbl", 2, "max_iterations=1,2"), "=1,2", "=1,50", `"sbl max_iterations=50"`},
		{small("ls", 1, "snr_db=10,20"), "10,20", "0,10,20", "gives an NMSE of"},
		{small("ls", 2, "snr_db=0:0.1:30"), "=0,", "=-5,0,", "gives an NMSE of"},
		{curves, "nmse_by", "nser_by", "gives a curve that starts at"},
	} {
		b := untabled(t, c.Definition, unaltered)
		b.edit(c.old, c.new)
		before := b.contents()
		if _, err := b.sweep(b.definition()); err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), "Undo the edit") {
			t.Errorf("%s for %s: %v", c.new, c.old, err)
		}
		if b.contents() != before {
			t.Errorf("%s for %s has changed the folder", c.new, c.old)
		}
		b.edit(c.new, c.old)
		if _, err := b.sweep(b.definition()); err != nil {
			t.Errorf("after undoing %s: %v", c.new, err)
		}
	}
}

func TestARefusedOlderFolderCanBeRunAgain(t *testing.T) {
	const converted, again = 4, 4
	b := released(t)
	must(t, os.Remove(filepath.Join(b.folder, "trials.csv")))
	b.edit("'ls', 'oracle'", "'omp'")
	if _, err := b.sweep(b.definition()); err == nil || !strings.Contains(err.Error(), "add --rerun omp") {
		t.Fatal(err)
	}
	b.expect(converted+again, b.definition(), "omp")
}

func TestAnOlderFolderIsNotRefusedWithoutClearEvidence(t *testing.T) {
	double := func(o *Outcome) { o.NMSE *= 2 }
	usual := small("ls", 3, "snr_db=10,20")
	for name, c := range map[string]struct {
		Definition
		alter  func(*Outcome)
		warned bool
	}{
		"rounding":           {usual, func(o *Outcome) { o.NMSE *= 1 + 1e-5 }, false},
		"some runs astray":   {usual, func(o *Outcome) { o.NMSE *= float64(4 - o.Trial) }, false},
		"failures":           {usual, func(o *Outcome) { o.NMSE, o.Failure = 0, "the disk is full" }, false},
		"a program":          {small("mine", 3, "snr_db=10,20"), double, false},
		"a single trial":     {small("ls", 1, "snr_db=10"), double, true},
		"slow trials":        {usual, func(o *Outcome) { o.NMSE, o.Seconds = 1, 3600 }, true},
		"ties for one pilot": {Definition{Algo: []string{"ts-omp"}, Vary: []string{"pilots=1"}, Trials: 3}, double, true},
	} {
		b := untabled(t, c.Definition, c.alter)
		if _, err := b.sweep(b.definition()); err != nil || strings.Contains(b.warnings, "could be checked") != c.warned || mine.runs > 6 {
			t.Errorf("%s: %v, with the warnings %q", name, err, b.warnings)
		}
	}
}

func TestAnOlderFolderIsCheckedAsItRanAndNotAsItGoesOn(t *testing.T) {
	b := untabled(t, small("ls", 2, "snr_db=10,20"), unaltered)
	d := small("oracle", 2, "snr_db=10", "pilots=5,6")
	d.Set = append(d.Set, "pilots=5")
	if _, err := b.sweep(d); err != nil || strings.Contains(b.warnings, "could be checked") {
		t.Errorf("%v, with the warnings %q", err, b.warnings)
	}
}

func TestAnOlderFolderIsCheckedThoughItsDataLeavesParametersUnknown(t *testing.T) {
	path, _ := realisations(t)
	b := untabled(t, Definition{Data: path, Algo: []string{"ls"}, Vary: []string{"keep=1"}, Trials: 2}, unaltered)
	b.edit("['ls']", "['sbl']")
	if _, err := b.sweep(b.definition()); err == nil || !strings.Contains(err.Error(), "Undo the edit") {
		t.Errorf("%v, with the warnings %q", err, b.warnings)
	}
}

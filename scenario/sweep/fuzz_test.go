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

func planOf(t testing.TB, d Definition) *Plan {
	t.Helper()
	p, err := d.Plan()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// FuzzVary holds that accepted axes give the same points once stored, which resuming relies on.
func FuzzVary(f *testing.F) {
	for _, seed := range [][2]string{
		{"snr_db=0:5:20", ""}, {"keep=0.1:0.1:0.3", "rules=tuned,paper"}, {"ris=4x4,8×2", "PILOTS=8:12"}, {"snr_db=5:−1e-3:4.99", ""}, {"seed=1:2:3:4", "=:"}, {"tolerance=0:1e-300:1e-299", ""},
	} {
		f.Add(seed[0], seed[1])
	}
	f.Fuzz(func(t *testing.T, first, second string) {
		vary := slices.DeleteFunc([]string{first, second}, func(axis string) bool { return axis == "" })
		for _, text := range vary {
			if axis, _ := parseAxis(text); len(axis.Values) > 30 {
				return // only slower
			}
		}
		p, err := Definition{Algo: []string{"ls"}, Trials: 1, Vary: vary}.Plan()
		if err != nil {
			return
		}
		if again := planOf(t, p.Definition); !slices.EqualFunc(p.Points, again.Points, func(a, b Point) bool { return a.Scenario == b.Scenario }) {
			t.Errorf("%q is stored as %q, and read as %q", vary, p.Vary, again.Vary)
		}
	})
}

// FuzzDefinition holds that no error names a Go type, and that any title can be stored and folded.
func FuzzDefinition(f *testing.F) {
	for _, seed := range []string{"version = 1\ntitle = \"σ² \\u0007 误\"\nalgo = ['ls']\nvary = []\ntrials = 2", `trials = "2"`, "[algo]\nset = [[1]]", "trials = 99999999999999999999", "plot = 'a'\nplot = 'b'"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		d, err := Parse(text)
		if err != nil && strings.Contains(err.Error(), "sweep.stored") && !strings.Contains(text, "stored") {
			t.Error(err)
		}
		if title, _ := d.drawnTitle(); strings.Count(title, "\n") >= mostTitleLines || strings.ContainsAny(title, "\x00\a\x1b\uffff") {
			t.Errorf("%q is drawn as %q", d.Title, title)
		}
	})
}

// FuzzJournal gives lines of both formats a right checksum, as the fuzzer never would, and also stores them without.
func FuzzJournal(f *testing.F) {
	const subject = "ls rules=tuned snr_db=5 curve=nmse\t"
	for _, seed := range []string{
		`1 1 0 0.0066 0.14 5.07 0.015 20 "converged" "" | 0.5 0.1`,
		"0 1 0 NaN NaN NaN NaN 0 \"\" \"a | b\" |\n0 2 0 +Inf 0 0 0 -1 \"\" \"\" | 1e308",
		"0 1 0 1 1 1 1 1 \"\" \"\" | 1 2\n0 2 0 1 1 1 1 1 \"\" \"\" |",
		`2 0 -1 1 1 1 1 1 "" "" |`,
		subject + "1\t0.1\tNaN\t5\t0.01\t2\t\"converged\"\t\"\"\t\t0.5\t0.1\tend",
		subject + "2\tNaN\tNaN\tNaN\tNaN\t0\t\"\"\t\"full\"\toutside\tend\n" + subject + "0",
	} {
		f.Add(seed)
	}
	p := planOf(f, Definition{Algo: []string{"ls", "sbl"}, Trials: 2, Vary: []string{"snr_db=0,5"}, Plot: "nmse_by_iteration"})
	folder := f.TempDir()
	c, err := p.claim(f.Context(), Job{Folder: folder})
	must(f, err)
	f.Fuzz(func(t *testing.T, text string) {
		var content []byte
		for line := range strings.SplitSeq(text, "\n") {
			content = fmt.Appendf(content, "%08x %s\n%08[1]x\t%s\n%[2]s\n", crc32.ChecksumIEEE([]byte(line)), line)
		}
		must(t, os.WriteFile(filepath.Join(journalOf(folder), "a.log"), content, 0o600))
		for _, source := range []trialSource{trialsIn(folder), numbered{folder: folder, plan: p, subjects: c.subjects}.each} {
			_, err := p.findMissing(source, c.subjects, p.share(Job{}, true))
			must(t, err)
			table, err := p.collect(source, c.subjects)
			must(t, err)
			summaries := p.summarize(table)
			for row, s := range summaries {
				if len(s.Outcomes)+s.Failed != len(table[row]) {
					t.Errorf("%d of %d outcomes are summarised", len(s.Outcomes)+s.Failed, len(table[row]))
				}
			}
			p.curves(summaries)
		}
	})
}

package sweep

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"rislab/algos"
	"rislab/scenario"
)

// tiny is a problem that takes microseconds.
var tiny = []string{"bs=2x2", "ris=2x2", "users=1", "bs_paths=1", "ue_paths=1", "common_paths=0", "pilots=4"}

// mine is the state of a program that these tests register. It gives least squares' result.
var mine struct {
	sync.Mutex
	revision string
	fault    error
	runs     int
	onRun    func()
}

var registerMine = sync.OnceValue(func() error {
	ls, _ := algos.Lookup("ls")
	d := ls.Definition()
	d.Name, d.Title, d.External = "mine", "Mine", true
	d.Revision = func() (string, error) {
		mine.Lock()
		defer mine.Unlock()
		return mine.revision, nil
	}
	d.Start = func(ctx context.Context, in algos.Setup) (algos.Iterate, error) {
		mine.Lock()
		defer mine.Unlock()
		if mine.runs++; mine.onRun != nil {
			mine.onRun()
		}
		if mine.fault != nil {
			return nil, mine.fault
		}
		return ls.Definition().Start(ctx, in)
	}
	return algos.Register(d)
})

// bench is a folder, and what the last sweep in it has done.
type bench struct {
	*testing.T
	folder    string
	summaries []Summary
	warnings  string
}

func newBench(t *testing.T) *bench {
	must(t, registerMine())
	mine.revision, mine.fault, mine.runs, mine.onRun = "first", nil, 0, nil
	return &bench{T: t, folder: t.TempDir()}
}

// sweep runs the algorithms as the only shard, which draws nothing, and returns how many trials it has added to the journal.
func (b *bench) sweep(d Definition, rerun ...string) (added int, err error) {
	count := func() (lines int) {
		must(b, trialsIn(b.folder)(func(string, Outcome) { lines++ }))
		return lines
	}
	before := count()
	b.warnings = ""
	b.summaries, err = planOf(b, d).RunIn(b.Context(), Job{Folder: b.folder, Shard: 1, Shards: 1, Rerun: rerun, Warn: func(w string) { b.warnings += w }})
	return count() - before, err
}

// expect checks that a sweep runs so many trials, and gives the numbers that the plan gives without a folder.
func (b *bench) expect(runs int, d Definition, rerun ...string) {
	b.Helper()
	if added, err := b.sweep(d, rerun...); err != nil || added != runs {
		b.Fatalf("%+v ran %d trials, want %d: %v", d, added, runs, err)
	}
	d.Trials = len(b.summaries[0].Outcomes) + b.summaries[0].Failed
	p := planOf(b, d)
	for i, want := range p.Summarize(runAll(b.T, p)) {
		if got := b.summaries[i]; got.Failed != want.Failed || len(got.Outcomes) != len(want.Outcomes) || math.Abs(got.NMSE.Mean-want.NMSE.Mean) > 1e-6 {
			b.Errorf("%+v: summary %d has %v of %d trials, want %v of %d", d, i, got.NMSE, len(got.Outcomes), want.NMSE, len(want.Outcomes))
		}
	}
}

func runAll(t *testing.T, p *Plan) (all []Outcome) {
	must(t, p.Run(t.Context(), p.Tasks(), 1, func(outcomes []Outcome) error {
		all = append(all, outcomes...)
		return nil
	}))
	return all
}

func (b *bench) edit(old, new string) {
	b.Helper()
	const name = "sweep.toml"
	text := b.read(name)
	if !strings.Contains(text, old) {
		b.Fatalf("%s lacks %q:\n%s", name, old, text)
	}
	must(b, os.WriteFile(filepath.Join(b.folder, name), []byte(strings.Replace(text, old, new, 1)), 0o600))
}

func (b *bench) read(name string) string {
	text, err := os.ReadFile(filepath.Join(b.folder, name))
	must(b, err)
	return string(text)
}

func (b *bench) definition() Definition {
	d, err := Read(recordPath(b.folder))
	must(b, err)
	return d
}

func small(algorithms string, trials int, vary ...string) Definition {
	return Definition{Set: slices.Clone(tiny), Algo: strings.Split(algorithms, ","), Vary: vary, Trials: trials}
}

func TestAFolderRunsOnlyWhatIsNewAndKeepsWhatWasDropped(t *testing.T) {
	b := newBench(t)
	b.expect(6, small("ls", 3, "snr_db=10,20"))
	b.expect(3, small("ls", 3, "snr_db=0,10,20"))
	b.expect(9, small("oracle,ls", 3, "snr_db=20,0,10"))
	b.expect(0, small("oracle", 3, "snr_db=10"))
	b.expect(0, small("ls,oracle", 2, "snr_db=0:10:20"))
	if got := len(b.summaries[0].Outcomes); got != 3 {
		t.Errorf("asking for fewer trials has left %d of 3", got)
	}
	b.expect(3, small("ls,sbl", 1, "snr_db=0:10:20"))
	if got := len(b.summaries[0].Outcomes); got != 1 {
		t.Errorf("ls has %d trials, beside a curve with one", got)
	}
	b.expect(9, small("ls", 3, "pilots=4,5", "snr_db=0:10:20"))
	if _, err := b.sweep(small("ls", 3, "users=1,2")); err == nil || !strings.Contains(err.Error(), "vary is [pilots snr_db] there and [users] here") {
		t.Errorf("another axis: %v", err)
	}
}

func TestAnEditedOrLostRecordGivesNoTrialAnotherName(t *testing.T) {
	b := newBench(t)
	b.expect(4, small("ls", 2, "snr_db=10,20"))
	b.edit("vary = ['snr_db=10,20']", "# For chapter 3.\nVary = [\"snr_db=0:10:20\"] # 0 is new")
	b.expect(2, b.definition())
	b.expect(6, small("ls,omp", 2, "snr_db=0:10:20"))
	if text := b.read("sweep.toml"); !strings.Contains(text, "algo = ['ls', 'omp']\n# For chapter 3.\nvary = ['snr_db=0,10,20'] # 0 is new\n") {
		t.Errorf("the comments are not in their places:\n%s", text)
	}
	must(t, os.Remove(recordPath(b.folder)))
	b.expect(4, small("oracle", 2, "snr_db=10,20"))
	b.expect(0, small("ls", 2, "snr_db=10,20"))
}

func TestAProgramsTrialsAreThoseOfOneVersionAndItsSettings(t *testing.T) {
	b := newBench(t)
	d := small("mine,ls", 2, "snr_db=0,10")
	b.expect(8, d)
	mine.revision = "second"
	if b.expect(4, d); !strings.Contains(b.warnings, "The command of mine") {
		t.Errorf("the warnings are %q", b.warnings)
	}
	mine.revision = "first"
	b.expect(0, d)
	b.expect(4, d, "Mine")
	b.expect(0, d)
	d.Set = append(d.Set, "mine.damp=0.5")
	b.expect(4, d)
	d.Vary = append(d.Vary, "mine.damp=0.25:0.25:0.75")
	b.expect(8, d)
	// A rerun covers the points that are not in the sweep at the time.
	b.expect(2, small("mine", 2, "snr_db=0"), "mine")
	b.expect(2, small("mine", 2, "snr_db=0,10"))
}

func TestAProgramThatChangesDuringTheSweepIsNotAveraged(t *testing.T) {
	b := newBench(t)
	d := small("mine", 6, "snr_db=0")
	mine.onRun = func() {
		if mine.runs == 4 {
			mine.revision = "second"
		}
	}
	if _, err := b.sweep(d); err == nil || !strings.Contains(err.Error(), "mine has changed during the sweep") || len(b.summaries[0].Outcomes) > 3 {
		t.Fatalf("%d trials are kept: %v", len(b.summaries[0].Outcomes), err)
	}
	b.expect(6, d)

	p := planOf(t, d)
	outcomes := runAll(t, p)
	mine.revision = "third"
	if err := p.Store(t.Context(), b.folder, outcomes); err == nil || !strings.Contains(err.Error(), "mine has changed since") {
		t.Errorf("storing trials of another version: %v", err)
	}
}

func TestOnlyAFailureThatMayPassIsTriedAgain(t *testing.T) {
	b := newBench(t)
	d := small("mine,h-hat", 2, "snr_db=0") // h-hat always fails without a data file
	mine.fault = fmt.Errorf("found the disk full: %w", algos.ErrOutside)
	if _, err := b.sweep(d); err == nil || !strings.Contains(err.Error(), "lacks 2 of its runs") || !strings.Contains(err.Error(), "disk full") || b.summaries[0].Failed != 2 {
		t.Fatalf("%v, with %+v", err, b.summaries)
	}
	mine.fault = errors.New("has a bug")
	b.expect(2, d)
	mine.fault = nil
	b.expect(2, d)
	b.expect(0, d)
}

func TestDataThatChangesIsAnotherSubject(t *testing.T) {
	b := newBench(t)
	path := filepath.Join(t.TempDir(), "problem.npz")
	write := func(seed string) {
		s, err := scenario.Load(scenario.Source{Set: append([]string{seed}, tiny...)})
		must(t, err)
		in, err := s.Build()
		must(t, err)
		must(t, in.Export(path))
	}
	d := Definition{Data: path, Algo: []string{"ls"}, Vary: []string{"keep=1"}, Trials: 1}
	write("seed=1")
	b.expect(1, d)
	write("seed=2")
	if _, err := b.sweep(d); err == nil || !strings.Contains(err.Error(), "the data's checksum is") {
		t.Errorf("other data: %v", err)
	}
	must(t, os.Remove(recordPath(b.folder)))
	b.expect(1, d)
}

func TestOfTwoExperimentsStartedTogetherOneIsRefused(t *testing.T) {
	for range 20 {
		folder := filepath.Join(t.TempDir(), "new")
		var problems [2]error
		var both sync.WaitGroup
		for i := range problems {
			d := small("ls", 1, "snr_db=0")
			d.Set = append(d.Set, fmt.Sprint("seed=", i))
			p := planOf(t, d)
			both.Go(func() { _, problems[i] = p.claim(t.Context(), Job{Folder: folder}) })
		}
		both.Wait()
		if (problems[0] == nil) == (problems[1] == nil) || !strings.Contains(errors.Join(problems[:]...).Error(), "seed is") {
			t.Fatalf("got %v", problems)
		}
	}
}

// The spelling is part of the format: with any other, no stored trial would be found.
func TestSubjectsKeepTheirSpelling(t *testing.T) {
	newBench(t)
	p := planOf(t, Definition{
		Preset: "off-grid", Set: []string{"seed=7", "mine.damp=0.50"}, Algo: []string{"sm-sbl rules=paper keep=0.8", "mine"}, Vary: []string{"snr_db=5.0"}, Trials: 1, Plot: "kl_by_iteration",
	})
	got, err := p.subjects(provenance{strings.Repeat("ab", 32), []string{"Y = rx"}, map[string]string{"mine": "r1"}, map[string]string{"mine": "0001-X"}})
	const data = ` data=abababababababababababababababab read="Y=rx" `
	want := []string{
		"sm-sbl rules=paper grid=off keep=0.8 seed=7 snr_db=5" + data + "curve=kl",
		"mine rules=tuned grid=off mine.damp=0.5 seed=7 snr_db=5" + data + "revision=r1 rerun=0001-X curve=kl",
	}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

// released is a folder that release 6eeeec6 made with its tables, by:
// rislab sweep --algo ls,oracle --vary snr_db=10,20 --trials 2.
func released(t *testing.T) *bench {
	b := newBench(t)
	must(t, os.CopyFS(b.folder, os.DirFS(filepath.Join("testdata", "version2-tables"))))
	return b
}

func TestAReleasedFolderGrows(t *testing.T) {
	const converted = 8
	b := released(t)
	old := b.read("sweep.toml")
	b.expect(converted+2, Definition{Algo: []string{"oracle"}, Vary: []string{"snr_db=0,10,20"}, Trials: 2})
	// An editor that had the old file open saves it again, changed.
	must(t, os.WriteFile(recordPath(b.folder), []byte(strings.Replace(old, "10,20", "0,10,20", 1)), 0o600))
	must(t, os.Remove(filepath.Join(b.folder, "trials.csv")))
	b.expect(2, b.definition())
}

func TestAReleasedFoldersTrialsGetNoOtherNames(t *testing.T) {
	for edit, want := range map[[2]string]string{
		{"10,20", "0,10,20"}:                  `it has "ls snr_db=0" where trials.csv has "ls snr_db=10"`,
		{"'ls', 'oracle'", "'oracle', 'sbl'"}: `it has "oracle snr_db=10" where trials.csv has "ls snr_db=10"`,
	} {
		b := released(t)
		b.edit(edit[0], edit[1])
		_, drawing := Figure{}.Write(b.folder, filepath.Join(t.TempDir(), "a.csv"))
		_, sweeping := b.sweep(b.definition())
		if !strings.Contains(fmt.Sprint(drawing), want) || !strings.Contains(fmt.Sprint(sweeping), want) {
			t.Errorf("%q: %v\n%v", edit, drawing, sweeping)
		}
	}
	b := released(t)
	must(t, errors.Join(os.Remove(recordPath(b.folder)), os.Remove(filepath.Join(b.folder, "trials.csv"))))
	if b.expect(4, Definition{Algo: []string{"sbl"}, Vary: []string{"snr_db=10,20"}, Trials: 2}); !strings.Contains(b.warnings, "are not used") {
		t.Errorf("the warnings are %q", b.warnings)
	}
}

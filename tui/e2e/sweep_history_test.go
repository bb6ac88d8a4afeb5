//go:build unix

package e2e

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestAnyHistoryOfAFolderEndsInAFreshFoldersNumbers makes random changes to one sweep, and runs each in a random way.
// The seeds are fixed, so -run 'AnyHistory/seed=7$' repeats a history, but for the moments of its kills.
func TestAnyHistoryOfAFolderEndsInAFreshFoldersNumbers(t *testing.T) {
	t.Parallel()
	seeds, steps := 2, 5
	if *long {
		seeds, steps = 30, 12
	}
	for seed := range seeds {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			t.Parallel()
			h := newHistory(t, uint64(seed))
			ways := []func(){h.straight, h.byEditing, h.killed, h.inShards, h.besideAnother, h.afterLosingFiles, h.afterAFault, h.afterAnImportChanges}
			for range steps {
				h.wanted = h.changed(h.wanted)
				ways[h.IntN(len(ways))]()
			}
		})
	}
}

// experiment is what the user wants of a sweep.
type experiment struct {
	algorithms, snrs []string
	trials           int
	pilots           int // the one change that makes another experiment
	keeps            bool
	setting, flag    int // of the program
}

func (e experiment) lists() (set, vary []string) {
	set = []string{fmt.Sprint("pilots=", e.pilots), fmt.Sprint("mine.k=", e.setting)}
	vary = []string{"snr_db=" + strings.Join(e.snrs, ",")}
	if e.keeps {
		vary = append(vary, "keep=0.6,1")
	}
	return set, vary
}

func (e experiment) external() string { return fmt.Sprint("--external=mine=sh mine.sh ", e.flag) }

func (e experiment) args(folder string) []string {
	args := []string{"sweep", "--json", e.external(), "--algo", strings.Join(e.algorithms, ","), "--trials", strconv.Itoa(e.trials), "--out", folder}
	set, vary := e.lists()
	for _, assignment := range set {
		args = append(args, "--set", assignment)
	}
	for _, axis := range vary {
		args = append(args, "--vary", axis)
	}
	return args
}

// history is a folder named "f", and what its user has done.
type history struct {
	lab
	*rand.Rand
	wanted experiment
	pilots int // of the folder's record, or 0 while it has none
	fresh  int // how many other folders there are
}

func newHistory(t *testing.T, seed uint64) *history {
	h := &history{lab: lab{t, t.TempDir()}, Rand: rand.New(rand.NewPCG(seed, 0))}
	h.wanted = experiment{algorithms: []string{"mine", "ls"}, snrs: []string{"10", "20"}, trials: 2, pilots: 12}
	h.editProgram()
	h.write("import", "0")
	if seed%3 == 1 {
		check(t, os.CopyFS(h.path("f"), os.DirFS("../../scenario/sweep/testdata/version2-tables")))
		h.pilots = 12
		h.straight() // until then its sweep.toml may not be edited
	}
	return h
}

func (h *history) path(name string) string { return filepath.Join(h.folder, name) }

// editProgram writes one whose choice among our estimators depends on its text, its argument, its import and its problem's bytes, with the setting.
func (h *history) editProgram() {
	h.write("mine.sh", fmt.Sprintf(`set -- "$2" "$3" $(((%d + $1 + $(cat import) + $(cksum <"$2" | cut -d' ' -f1)) %% 3))
		case $3 in 0) algo=ls;; 1) algo=omp;; 2) algo=ds-omp;; esac
		exec %s run --data "$1" --algo $algo --out "$2"`, h.IntN(3), binary))
}

func (h *history) someOf(all ...string) []string {
	h.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:1+h.IntN(3)]
}

func (h *history) changed(e experiment) experiment {
	if h.pilots != 0 {
		e.pilots = h.pilots
	}
	for range 1 + h.IntN(2) {
		switch h.IntN(10) {
		case 0, 1:
			e.algorithms = h.someOf("mine", "ls", "oracle", "sm-sbl max_iterations=3")
		case 2, 3:
			e.snrs = h.someOf("0", "10", "20", "30")
		case 4:
			e.trials = 1 + h.IntN(3)
		case 5:
			e.keeps = !e.keeps
		case 6:
			e.setting = h.IntN(3)
		case 7:
			e.flag = h.IntN(3)
		case 8:
			h.editProgram()
		case 9:
			e.pilots = 25 - e.pilots
		}
	}
	return e
}

// process is a rislab that has been started.
type process struct {
	*exec.Cmd
	out, problems bytes.Buffer
}

func (h *history) start(args []string, env ...string) *process {
	p := &process{Cmd: exec.Command(binary, args...)}
	// A killed rislab leaves its temporary folders.
	p.Dir, p.Stdout, p.Stderr, p.Env = h.folder, &p.out, &p.problems, slices.Concat(os.Environ(), []string{"TMPDIR=" + h.folder}, env)
	h.Logf("%q", args[2:])
	check(h.T, p.Start())
	return p
}

func (p *process) status() int {
	_ = p.Wait() // the status tells
	return p.ProcessState.ExitCode()
}

// accepted checks that a sweep has ended well, or was refused for a true reason that it names.
func (h *history) accepted(e experiment, p *process) bool {
	h.Helper()
	status := p.status()
	if h.pilots != 0 && h.pilots != e.pilots {
		if want := fmt.Sprintf("pilots is %d there and %d here", h.pilots, e.pilots); status != 2 || !strings.Contains(p.problems.String(), want) {
			h.Fatalf("status %d, want a refusal with %q in\n%s", status, want, &p.problems)
		}
		return false
	}
	if status != 0 {
		h.Fatalf("status %d:\n%s", status, &p.problems)
	}
	h.pilots = e.pilots
	return true
}

// points returns a sweep's summaries without their times.
func (h *history) points(p *process) []map[string]any {
	var printed struct{ Points []map[string]any }
	check(h.T, json.Unmarshal(p.out.Bytes(), &printed))
	for _, point := range printed.Points {
		delete(point, "seconds")
	}
	return printed.Points
}

// conclude checks a sweep's numbers against those of a fresh folder, and returns them unless it was refused.
func (h *history) conclude(e experiment, p *process) []map[string]any {
	h.Helper()
	if !h.accepted(e, p) {
		return nil
	}
	got := h.points(p)
	e.trials = max(e.trials, int(got[0]["trials"].(float64))) // asking for fewer takes nothing away
	h.fresh++
	fresh := h.start(append(e.args(fmt.Sprint("fresh", h.fresh)), "--shard", "1/1"))
	if fresh.status() != 0 || fmt.Sprint(got) != fmt.Sprint(h.points(fresh)) || got[0]["nmse_db"] == nil {
		h.Fatalf("got\n%v\nand a fresh folder gives\n%s%s", got, &fresh.out, &fresh.problems)
	}
	return got
}

func (h *history) table(name string) (header []string, rows [][]string) {
	rows, err := csv.NewReader(strings.NewReader(h.read(name))).ReadAll()
	check(h.T, err)
	return rows[0], rows[1:]
}

// shows reports whether the folder's summary and its figure have the numbers that were printed.
func (h *history) shows(points []map[string]any) bool {
	h.run(binary, "plot", "f", "--out", "figure.csv")
	var printed, summarised, drawn []float64
	number := func(cell string) float64 {
		v, err := strconv.ParseFloat(cell, 64)
		check(h.T, err)
		return v
	}
	for _, point := range points {
		printed = append(printed, point["nmse_db"].(float64))
	}
	header, rows := h.table("f/summary.csv")
	for _, row := range rows {
		summarised = append(summarised, number(row[slices.Index(header, "nmse_db")]))
	}
	_, rows = h.table("figure.csv")
	for _, row := range rows {
		for _, cell := range row[1:] {
			drawn = append(drawn, number(cell))
		}
	}
	slices.Sort(drawn)
	return slices.Equal(printed, summarised) && slices.Equal(slices.Sorted(slices.Values(printed)), drawn) && !slices.ContainsFunc(drawn, math.IsNaN)
}

func (h *history) finish(args ...string) {
	h.Helper()
	if points := h.conclude(h.wanted, h.start(args)); points != nil && !h.shows(points) {
		h.Fatalf("it printed\n%v\nbut the folder has\n%s\n%s", points, h.read("f/summary.csv"), h.read("figure.csv"))
	}
}

func (h *history) straight() { h.finish(h.wanted.args("f")...) }

func (h *history) byEditing() {
	if h.pilots == 0 {
		h.straight()
		return
	}
	text := h.read("f/sweep.toml")
	set, vary := h.wanted.lists()
	for key, value := range map[string]any{"set": set, "vary": vary, "algo": h.wanted.algorithms, "trials": h.wanted.trials} {
		literal, err := json.Marshal(value)
		check(h.T, err)
		text = regexp.MustCompile(`(?m)^`+key+` = .*$`).ReplaceAllLiteralString(text, fmt.Sprintf("%s = %s # by hand", key, literal))
	}
	h.write("f/sweep.toml", text)
	h.finish("sweep", "--json", h.wanted.external(), "--definition", "f/sweep.toml", "--out", "f")
}

// kill ends a sweep at a random moment, and tears the last line of a journal as a full disk would.
func (h *history) kill(p *process) {
	time.Sleep(time.Duration(h.IntN(150)) * time.Millisecond)
	_ = p.Process.Kill() // it may have ended
	p.status()
	torn := int64(h.IntN(40))
	if paths, _ := filepath.Glob(h.path("f/journal/2*.trials")); paths != nil {
		info, err := os.Stat(paths[len(paths)-1])
		check(h.T, err)
		check(h.T, os.Truncate(paths[len(paths)-1], max(0, info.Size()-torn)))
	}
}

// killed goes on with another sweep than the one that was killed, half of the time.
func (h *history) killed() {
	h.kill(h.start(h.wanted.args("f")))
	if h.pilots == 0 && h.read("f/sweep.toml") != "" {
		h.pilots = h.wanted.pilots
	}
	if h.IntN(2) == 0 {
		h.wanted = h.changed(h.wanted)
	}
	h.straight()
}

func (h *history) inShards() {
	var shards []*process
	for i := range 2 + h.IntN(2) { // of three, one may never run
		shards = append(shards, h.start(append(h.wanted.args("f"), "--shard", fmt.Sprintf("%d/3", i+1))))
	}
	for _, shard := range shards {
		h.accepted(h.wanted, shard)
	}
	h.straight()
}

func (h *history) besideAnother() {
	both := []experiment{h.wanted, h.changed(h.wanted)}
	if h.IntN(2) == 0 {
		check(h.T, os.RemoveAll(h.path("f")))
		h.pilots = 0
	}
	started := []*process{h.start(both[0].args("f")), h.start(both[1].args("f"))}
	// In a new folder, either may be the first.
	if status := started[0].status(); status != 0 && h.pilots == 0 {
		slices.Reverse(both)
		slices.Reverse(started)
	}
	first, second := h.conclude(both[0], started[0]), h.conclude(both[1], started[1])
	// Two sweeps that differ only in their trials both write the tables, with as many as they find.
	if both[0].trials == both[1].trials && (first != nil || second != nil) && !h.shows(first) && !h.shows(second) {
		h.Fatalf("the tables are those of neither sweep:\n%s\n%s", h.read("f/summary.csv"), h.read("figure.csv"))
	}
}

func (h *history) afterLosingFiles() {
	paths, _ := filepath.Glob(h.path("f/*.*"))
	for _, path := range paths {
		check(h.T, os.Remove(path))
	}
	h.pilots = 0
	h.straight()
}

// withProgram makes the sweep one that is accepted, and that has the program in it.
func (h *history) withProgram() {
	if h.pilots != 0 {
		h.wanted.pilots = h.pilots
	}
	if !slices.Contains(h.wanted.algorithms, "mine") {
		h.wanted.algorithms = append(slices.Clip(h.wanted.algorithms), "mine")
	}
}

func (h *history) afterAFault() {
	h.withProgram()
	h.write("mine.sh", h.read("mine.sh")+fmt.Sprint(" # ", h.fresh)) // so that it has to run
	if p := h.start(h.wanted.args("f"), "TMPDIR=nowhere"); p.status() != 1 || !strings.Contains(p.problems.String(), "needs a temporary folder") {
		h.Fatalf("status %d:\n%s", p.ProcessState.ExitCode(), &p.problems)
	}
	h.pilots = h.wanted.pilots
	h.straight()
}

// afterAnImportChanges kills the rerun once it has begun, and resumes without the flag.
func (h *history) afterAnImportChanges() {
	h.withProgram()
	h.write("import", fmt.Sprint(h.read("import"), "+1"))
	marks := func() int {
		paths, _ := filepath.Glob(h.path("f/journal/*.rerun"))
		return len(paths)
	}
	before := marks()
	p := h.start(append(h.wanted.args("f"), "--rerun", "mine"))
	for deadline := time.Now().Add(time.Minute); marks() == before && time.Now().Before(deadline); {
		time.Sleep(time.Millisecond)
	}
	h.kill(p)
	h.straight()
}

func TestASweepGoesOnWhileItsProgramWritesAFileThatItsCommandNames(t *testing.T) {
	t.Parallel()
	h := newHistory(t, 0)
	h.write("trace.csv", "")
	h.write("tracing.sh", `echo run >>"$1"; shift; exec sh mine.sh 0 "$@"`)
	sweep := func(command string, more ...string) string {
		p := h.start(append([]string{"sweep", "--json", "--algo", "mine", "--vary", "snr_db=10,20", "--trials", "3", "--external", "mine=" + command}, more...))
		if p.status() != 0 {
			t.Fatalf("%s %v:\n%s", command, more, &p.problems)
		}
		return fmt.Sprint(h.points(p))
	}
	const tracing = "sh tracing.sh trace.csv"
	sweep(tracing, "--out", "traced", "--shard", "1/2")
	if got, want := sweep(tracing, "--out", "traced"), sweep("sh mine.sh 0", "--out", "plain"); got != want {
		t.Errorf("got\n%s\nand without the trace\n%s", got, want)
	}
}

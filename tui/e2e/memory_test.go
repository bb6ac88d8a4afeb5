//go:build unix

package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"rislab/scenario"
)

func TestEveryPresetAndLessonWorksOnADefaultServer(t *testing.T) {
	t.Parallel()
	s := serve(t)
	script := "algo sm-sbl,fm-sbl\n"
	for _, p := range scenario.Presets() {
		script += "preset " + p.Name + "\n"
	}
	debug := s.ssh("student", "--", "debug")
	debug.Stdin = strings.NewReader(script + "preset sparse\nalgo sm-sbl,ds-omp\nfork keep=1\nstep\n")
	const all = "run --preset sparse --algo all --set max_iterations=1"
	commands := []*exec.Cmd{debug, s.ssh("student", "--", all+" --set pilots=8")}
	if *long {
		commands = append(commands, s.ssh("student", "--", all), s.ssh("student", "--", "lesson --check"))
	}
	for _, cmd := range commands {
		if out, err := cmd.CombinedOutput(); err != nil || strings.Contains(string(out), "left out") {
			t.Errorf("%v: %v\n%s", cmd.Args, err, out)
		}
	}
}

func TestAVisitorsLimitCountsEveryPane(t *testing.T) {
	t.Parallel()
	s := serve(t, "--max-problem-mb", "64")
	const sizes = "bs=1x1 bs_paths=1 users=130 ris=18x18"
	flags, huge := "--set "+strings.ReplaceAll(sizes, " ", " --set "), "ris=64x64 bs=64x64 users=64"
	refuses := func(line, script, want string) {
		t.Helper()
		cmd := s.ssh("student", "--", line)
		cmd.Stdin = strings.NewReader(script)
		out, err := cmd.CombinedOutput()
		if text := string(out); err == nil || !strings.Contains(text, want) || !strings.Contains(text, "allows 64: ") || strings.Contains(text, "GOMEMLIMIT") {
			t.Errorf("%s with %q: %v, want a refusal with %q:\n%s", line, script, err, want, out)
		}
	}
	refuses("run --algo shift-sbl "+flags, "", "lower bs, ris, users or pilots")
	refuses("--algo shift-sbl "+flags, "", "lower bs")
	refuses("run --set "+strings.ReplaceAll(huge, " ", " --set "), "", "your own machine")
	refuses("debug", "set "+huge, "line 1")
	refuses("debug", "preset sparse", "line 1")
	refuses("debug", "set users=40\nalgo sm-sbl,fm-sbl,save,shift-sbl", "line 2")
	refuses("debug", "set users=40\npane 2 sbl\npane 3 save\npane 4 shift-sbl", "show fewer panes")
	refuses("debug", "set users=40\nfork keep=1\nfork keep=0.9\nfork keep=0.8", "show fewer panes")
	out, err := s.ssh("student", "--", "run --algo all --set max_iterations=1 "+flags).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "left out: shift-sbl") {
		t.Errorf("--algo all should leave out what does not fit: %v\n%s", err, out)
	}
}

var (
	neededMiB = regexp.MustCompile(`needs about (\d+) MiB`)
	peakKiB   = regexp.MustCompile(`VmHWM:\s*(\d+)`)
)

// The limit is raised to each need that a refusal names, until the command is admitted.
func TestTheProcessStaysWithinTheMemoryThatItAsksFor(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("the peak resident size is read from /proc")
	}
	run := func(limit int, line, script string) (out []byte, peak int, err error) {
		cmd := exec.Command(binary, strings.Fields(line)...)
		cmd.Dir, cmd.Stdin, cmd.Env = t.TempDir(), strings.NewReader(script), append(os.Environ(), "GOMAXPROCS=2", "GOMEMLIMIT="+strconv.Itoa(limit)+"MiB")
		var text bytes.Buffer
		cmd.Stdout, cmd.Stderr = &text, &text
		check(t, cmd.Start())
		done := make(chan error)
		go func() { done <- cmd.Wait() }()
		// The peak in the child's rusage would start from this test's own size.
		for {
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // it may have ended
			if match := peakKiB.FindSubmatch(status); match != nil {
				kib, _ := strconv.Atoi(string(match[1])) // it is digits
				peak = kib >> 10
			}
			select {
			case err := <-done:
				return text.Bytes(), peak, err
			case <-time.After(2 * time.Millisecond):
			}
		}
	}
	const program = 30 // MiB of code and of the runtime, which no estimate counts
	const sizes = " --set users=16 --set bs=16x16 --set max_iterations=8 --set tolerance=0"
	for line, script := range map[string]string{
		"run --algo sm-sbl,ls --out x.npz --trace x.csv" + sizes: "",
		"debug" + sizes: "fork keep=1\nfork keep=0.9\nfork keep=0.8\ngoto end\nwhere\n",
	} {
		for limit := 20; ; limit++ {
			out, peak, err := run(limit, line, script)
			if need := neededMiB.FindSubmatch(out); need != nil {
				limit, _ = strconv.Atoi(string(need[1])) // it is digits
				continue
			}
			if t.Logf("%s: %d MiB of %d", line, peak, limit); err != nil || peak > limit+program || peak < limit/5 {
				t.Errorf("the peak does not match the estimate: %v\n%s", err, out)
			}
			break
		}
	}
}

//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestWorkbench(t *testing.T) {
	for _, size := range [][2]int{{80, 24}, {160, 48}} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			t.Parallel()
			s := open(t, size[0], size[1])
			s.expect("True channel", "SM-SBL", "FM-SBL", "ELBO", "KL", "no estimate yet", "space play", "q quit")

			s.press("nnnn")
			s.expect("iteration 2", "The E-step moved")
			before := s.settled()
			s.press("n")
			s.expect("Support test")
			s.press("b")
			s.expectFrame("the frame seen before", before)

			s.press("e", right, right)
			s.expect("17 dB", "iteration 2", "from -40 to 80")
			s.press(down, "0", enter)
			s.expect("Refused", "‹12›")
			s.press(up, "15", enter, "e")
			s.expectFrame("the frame of the first scenario", before)

			s.resize(30, 8)
			s.expect("too small")
			s.resize(size[0]+13, size[1]+5)
			s.expect("ELBO")
			s.resize(size[0], size[1])
			s.expectFrame("no debris", before)

			s.press("++++ ")
			s.expect("finished", "The errors are alike")
			s.press("s", "my run.toml", enter)
			s.expect("Saved")
			_, err := os.Stat(filepath.Join(s.cmd.Dir, "my run.toml"))
			check(t, err)
			s.press("q")
			s.expectExit(0)
		})
	}
}

func (s *terminal) click(text string) {
	for y, line := range strings.Split(s.text(), "\n") {
		if before, _, ok := strings.Cut(line, text); ok {
			s.press(fmt.Sprintf("\x1b[<0;%[1]d;%[2]dM\x1b[<0;%[1]d;%[2]dm", len([]rune(before))+1, y+1))
			return
		}
	}
	s.Fatalf("no %q to click", text)
}

func TestMouseAndSignal(t *testing.T) {
	t.Parallel()
	s := open(t, 80, 24)
	s.expect("n step", "pilots")
	s.click("n step")
	s.expect("The first E-step")
	s.click("pilots")
	s.expect("‹12›")
	s.click("2›")
	s.expect("‹13›")
	check(t, s.cmd.Process.Signal(syscall.SIGTERM))
	s.expectExit(0)
}

func TestPlainTerminals(t *testing.T) {
	t.Parallel()
	for environ, forbidden := range map[string]string{
		"TERM=xterm-256color LANG=C":                  `[^\x00-\x7f]`,
		"TERM=xterm-256color LANG=C.UTF-8 NO_COLOR=1": `\x1b\[(\d+;)*(3[0-8]|4[0-8]|9\d)(;\d+)*m`,
		"TERM=xterm LANG=C.UTF-8":                     `[34]8;[25];`,
		"TERM=xterm-256color LANG=C.UTF-8":            `[34]8;2;`,
	} {
		cmd := exec.Command(binary)
		cmd.Env = strings.Fields(environ)
		s := start(t, 80, 24, cmd)
		s.expect("True channel", "SM-SBL", "FM-SBL", "ELBO", "KL")
		s.press("G")
		s.expect("The errors are alike")
		for _, view := range []string{"support", "error", "column", "magnitude"} {
			s.press("v")
			s.expect("The view " + view + ":")
		}
		s.press("?")
		s.expect("Keys")
		s.press("qq")
		s.expectExit(0)
		if found := regexp.MustCompile(forbidden).FindString(read(s, s.raw.String)); found != "" {
			t.Errorf("%s: wrote %q", environ, found)
		}
	}
}

func TestOutsideCasesOnScreen(t *testing.T) {
	if !*long {
		t.Skip("it is slow, and runs with -long")
	}
	t.Parallel()
	for file, nmse := range map[string]string{"paper-size.mat": "-21.2 dB", "pathloss.mat": "-15.5 dB"} {
		path, err := filepath.Abs("../../../shared/data/cases/" + file)
		check(t, err)
		if _, err := os.Stat(path); err != nil {
			t.Skipf("the outside data is not beside this checkout: %v", err)
		}
		s := open(t, 80, 24, "--data", path)
		s.press("nn")
		s.expect(file, "Support test")
		s.press("G")
		s.expect("finished", nmse)
	}
}

func reportQuantiles(b *testing.B, times []time.Duration) {
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2].Seconds()*1e3, "median-ms")
	b.ReportMetric(times[len(times)*95/100].Seconds()*1e3, "p95-ms")
}

// BenchmarkFirstFrame times from starting the process to the panes on the screen.
func BenchmarkFirstFrame(b *testing.B) {
	var times []time.Duration
	for b.Loop() {
		began := time.Now()
		s := open(b, 80, 24)
		s.expect("True channel", "ELBO")
		times = append(times, time.Since(began))
		s.close()
	}
	reportQuantiles(b, times)
}

// BenchmarkKeyWhileComputing times from a key to its frame while the paper preset runs on.
func BenchmarkKeyWhileComputing(b *testing.B) {
	s := open(b, 80, 24, "--preset", "paper", "--set", "tolerance=0", "--set", "max_iterations=100000")
	s.expect("ELBO")
	s.press(":cursor 1 1 1", enter)
	s.expect("m=1")
	var times []time.Duration
	for i := 0; b.Loop(); i++ {
		time.Sleep(time.Duration(20+i%17) * time.Millisecond)
		began := time.Now()
		s.press([]string{right, left}[i%2])
		s.expect([]string{"m=2", "m=1"}[i%2])
		times = append(times, time.Since(began))
	}
	reportQuantiles(b, times)
}

// BenchmarkKnob times from a turn of the SNR at the paper preset to the first new maps, at the end of a run and at its fifth iteration.
func BenchmarkKnob(b *testing.B) {
	titles := regexp.MustCompile(`error (-?\d+\.\d) dB`)
	for _, step := range []string{"end", "5"} {
		b.Run(step, func(b *testing.B) {
			s := open(b, 80, 24, "--preset", "paper")
			s.expect("ELBO")
			s.press(":goto "+step, enter, "e")
			var times []time.Duration
			for i := 0; b.Loop(); i++ {
				time.Sleep(1500 * time.Millisecond) // until the runs have ended
				errors, began := fmt.Sprint(titles.FindAllString(s.text(), -1)), time.Now()
				s.press([]string{right, left}[i%2])
				for fmt.Sprint(titles.FindAllString(s.text(), -1)) == errors && time.Since(began) < time.Minute {
					time.Sleep(time.Millisecond)
				}
				times = append(times, time.Since(began))
			}
			reportQuantiles(b, times)
		})
	}
}

// peakMegabytes returns the largest resident size of a process so far.
func peakMegabytes(b *testing.B, pid int) (megabytes float64) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		b.Skip("needs Linux's /proc")
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	_, err = fmt.Sscan(rest, &megabytes)
	check(b, err)
	return megabytes * 1024 / 1e6
}

// BenchmarkBrowsing walks back through 100 iterations of the paper preset.
func BenchmarkBrowsing(b *testing.B) {
	for b.Loop() {
		s := open(b, 160, 48, "--preset", "paper", "--set", "tolerance=0")
		s.press("G")
		for iteration := 100; iteration > 0; iteration-- {
			s.expect(fmt.Sprintf("iteration %d ", iteration))
			s.press("B")
		}
		b.ReportMetric(peakMegabytes(b, s.cmd.Process.Pid), "peak-MB")
	}
}

func TestQuittingWaitsForASave(t *testing.T) {
	t.Parallel()
	s := open(t, 80, 24, "--preset", "paper")
	s.expect("ELBO")
	s.press("Gs", "last.run", enter, "q")
	s.expectExit(0)
	_, err := os.Stat(filepath.Join(s.cmd.Dir, "last.run"))
	check(t, err)
}

func TestHelpAndErrorsAskTheTerminalNothing(t *testing.T) {
	t.Parallel()
	for arg, want := range map[string]string{"--help": "--preset", "--nonsense": "unknown flag"} {
		s := open(t, 100, 60, arg)
		s.expect(want)
		if raw := read(s, s.raw.String); strings.Contains(raw, "\x1b]11;?") {
			t.Errorf("%s wrote %q", arg, raw)
		}
	}
}

// In GBK the second byte of 學 is W.
func TestAChineseCharacterIsNoKey(t *testing.T) {
	t.Parallel()
	local, remote := exec.Command(binary), serve(t).ssh("student", "-t", "--")
	for _, cmd := range []*exec.Cmd{local, remote} {
		cmd.Env = []string{"TERM=xterm-256color", "LANG=zh_CN.GBK"}
		s := start(t, 80, 24, cmd)
		s.expect("ELBO")
		s.press("\x8cW")
		if s.expect("input method"); strings.Contains(s.text(), "k=") {
			t.Errorf("W has moved the cursor:\n%s", s.text())
		}
		s.press("\xa3\xbf") // a full-width ?
		s.expect("find anything else")
		s.press("q", "q")
		s.expectExit(0)
	}
}

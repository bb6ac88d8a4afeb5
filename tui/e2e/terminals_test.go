//go:build unix

package e2e

import (
	"encoding/base64"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/mattn/go-runewidth"
)

const ctrlC, ctrlL, ctrlO, ctrlZ, escape = "\x03", "\x0c", "\x0f", "\x1a", "\x1b"

// everywhere runs a test on the local workbench and on a visit.
func everywhere(t *testing.T, test func(*testing.T, *exec.Cmd), args ...string) {
	t.Parallel()
	t.Run("local", func(t *testing.T) {
		cmd := exec.Command(binary, args...)
		cmd.Env, cmd.Dir = colourful, t.TempDir()
		test(t, cmd)
	})
	t.Run("ssh", func(t *testing.T) { test(t, serve(t).ssh("student", append([]string{"-t", "--"}, args...)...)) })
}

// inside returns the command as run by another program, or skips the test without it.
func inside(t *testing.T, cmd *exec.Cmd, program string, args ...string) *exec.Cmd {
	if _, err := exec.LookPath(program); err != nil {
		t.Skip(program + " is not installed")
	}
	outer := exec.Command(program, slices.Concat(args, cmd.Args)...)
	outer.Dir, outer.Env = cmd.Dir, append(slices.Clip(cmd.Env), "PATH="+os.Getenv("PATH"))
	return outer
}

// socketFolder has a short name, since a socket's path is limited.
func socketFolder(t *testing.T) string {
	folder, err := os.MkdirTemp("", "mux")
	check(t, err)
	t.Cleanup(func() { _ = os.RemoveAll(folder) })
	return folder
}

func (s *terminal) tracksMouse() bool {
	raw := read(s, s.raw.String)
	return strings.LastIndex(raw, "\x1b[?1002h") > strings.LastIndex(raw, "\x1b[?1002l")
}

func (s *terminal) expectClipboard(suffix string) {
	s.Helper()
	request := regexp.MustCompile(`\x1b\]52;c;([^\a]*)\a`)
	s.until("OSC 52", func() bool { return request.MatchString(read(s, s.raw.String)) })
	line, err := base64.StdEncoding.DecodeString(request.FindStringSubmatch(read(s, s.raw.String))[1])
	if err != nil || !strings.HasSuffix(string(line), suffix) || strings.Contains(string(line), "\n") {
		s.Errorf("copied %q, %v", line, err)
	}
}

// backgrounds returns the background of every cell between the first row and the message.
func (s *terminal) backgrounds() (colors [][3]uint32) {
	for y := 1; y < s.emulator.Height()-3; y++ {
		for x := range s.emulator.Width() {
			var rgb [3]uint32
			if cell := s.emulator.CellAt(x, y); cell != nil && cell.Style.Bg != nil {
				rgb[0], rgb[1], rgb[2], _ = cell.Style.Bg.RGBA()
			}
			colors = append(colors, rgb)
		}
	}
	return colors
}

func TestGNUScreen(t *testing.T) {
	// Maps of four entries have runs of one colour that are long enough to be erased instead of written.
	args := strings.Fields("--set ris=2x1 --set bs=2x1 --set bs_paths=1 --set ue_paths=1 --set common_paths=0")
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		plain := exec.Command(binary, args...)
		plain.Env = []string{"TERM=xterm-256color", "LANG=C.UTF-8"}
		folder := socketFolder(t)
		check(t, os.WriteFile(filepath.Join(folder, "rc"), []byte("autodetach off\n"), 0o600))
		cmd = inside(t, cmd, "screen", "-c", filepath.Join(folder, "rc"), "-T", "screen-256color")
		cmd.Env = append(cmd.Env, "SCREENDIR="+folder)
		want, s := start(t, 120, 30, plain), start(t, 120, 30, cmd)
		for _, v := range []*terminal{want, s} {
			v.expect("ELBO")
			v.press("G")
			v.expect("finished")
		}
		want.settled()
		s.until("the maps that xterm shows", func() bool { return slices.Equal(read(s, s.backgrounds), read(want, want.backgrounds)) })
		s.press("e")
		s.expect("esc done")
		s.press(escape)
		s.expect("e edit")
		s.press("l")
		s.expectClipboard("--set common_paths=0")
		s.press("q")
		check(t, cmd.Wait())
	}, args...)
}

func TestTmux(t *testing.T) {
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		socket := filepath.Join(socketFolder(t), "s")
		t.Cleanup(func() { _ = exec.Command("tmux", "-S", socket, "kill-server").Run() })
		s := start(t, 80, 25, inside(t, cmd, "tmux", "-S", socket, "-f", os.DevNull, "new-session"))
		s.expect("ELBO")
		check(t, exec.Command("tmux", "-S", socket, "send-keys", "e", "KP2", "KP5", "KPEnter").Run())
		s.expect("25 dB")
	})
}

func TestTheKeypadInApplicationMode(t *testing.T) {
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		s := start(t, 80, 24, cmd)
		s.expect("ELBO")
		s.press("e", "\x1bOm\x1bOr\x1bOu\x1bOn\x1bOu\x1bOM") // - 2 5 . 5 Enter
		s.expect("-25.5 dB")
	})
}

func TestCtrlLRepaints(t *testing.T) {
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		s := start(t, 80, 24, cmd)
		s.expect("ELBO")
		s.press("G")
		s.expect("The errors are alike")
		s.press(":go")
		s.until("the command line", func() bool { return strings.Contains(s.text(), "\n :go") })
		frame := s.settled()
		_, err := s.tty.WriteString("\x1b[5;1H\x1b[1;41mBroadcast message")
		check(t, err)
		s.expect("Broadcast")
		s.press(ctrlL)
		s.expectFrame("the frame without the message", frame)
	})
}

func TestSuspendingAndSIGQUIT(t *testing.T) {
	t.Parallel()
	shell := exec.Command("sh", "-i")
	shell.Dir, shell.Env = t.TempDir(), append(slices.Clip(colourful), "PS1=ready> ", "PATH="+os.Getenv("PATH"))
	s := start(t, 80, 24, shell)
	s.expect("ready>")
	s.press("sh -c 'echo $$ >pid; exec ", binary, "'\r")
	s.expect("ELBO")
	text, err := os.ReadFile(filepath.Join(shell.Dir, "pid"))
	check(t, err)
	pid, err := strconv.Atoi(strings.TrimSpace(string(text)))
	check(t, err)
	t.Cleanup(func() {
		if t.Failed() {
			_ = syscall.Kill(pid, syscall.SIGKILL)
		}
	})
	expectShell := func(prompts int) {
		s.until("the shell", func() bool { return !read(s, s.emulator.IsAltScreen) && strings.Count(s.text(), "ready>") == prompts })
		if s.tracksMouse() || read(s, s.emulator.CursorHidden) {
			t.Error("the mouse or the cursor is not restored")
		}
	}
	for i, stop := range []func(){func() { s.press(ctrlZ) }, func() { check(t, syscall.Kill(pid, syscall.SIGTSTP)) }} {
		stop()
		expectShell(i + 2)
		s.press("fg\r")
		s.expect("ELBO")
		s.press("N")
		s.expect("iteration " + strconv.Itoa(i+1))
		s.until("the mouse", s.tracksMouse)
	}
	check(t, syscall.Kill(pid, syscall.SIGQUIT))
	expectShell(4)
	// The shell reads a line that ends in a carriage return only if the terminal is no longer raw.
	s.press("echo status $?\r")
	s.expect("status 0")
}

func TestCtrlZWithoutAShellSaysSo(t *testing.T) {
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		s := start(t, 80, 24, cmd)
		s.expect("ELBO")
		s.press(ctrlZ)
		s.expect("not suspended")
		s.press("q")
		s.expectExit(0)
	})
}

func TestWideAmbiguousCharactersAreAvoided(t *testing.T) {
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		s := start(t, 80, 24, cmd)
		s.expect("ELBO", "─")
		measure := regexp.MustCompile(`\r\x1b\[(\d+)C([^\x1b]+)\x1b\[6n`).FindStringSubmatch(read(s, s.raw.String))
		if measure == nil {
			t.Fatal("no width was measured")
		}
		// The emulator has no such mode, so the test answers as a terminal in it would.
		narrow, wide := &runewidth.Condition{}, &runewidth.Condition{EastAsianWidth: true}
		column, _ := strconv.Atoi(measure[1])
		s.press("\x1b[1;", strconv.Itoa(1+column+wide.StringWidth(measure[2])), "R", "G")
		s.expect("The errors are alike")
		s.until("only narrow characters", func() bool { text := s.text(); return wide.StringWidth(text) == narrow.StringWidth(text) })
	})
}

func TestTheLinuxConsole(t *testing.T) {
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		cmd.Env = []string{"TERM=linux", "LANG=C.UTF-8"}
		s := start(t, 80, 24, cmd)
		s.expect("ELBO")
		s.press("G")
		s.expect("The errors are alike", "│")
		s.press("q")
		s.expectExit(0)
		if found := regexp.MustCompile(`[▀▓◆◇\x{303}\x{2800}-\x{28ff}]|\x1b\]`).FindString(read(s, s.raw.String)); found != "" {
			t.Errorf("wrote %q", found)
		}
	})
}

func TestQuittingAVisitAtOnceLeavesNothingForTheShell(t *testing.T) {
	t.Parallel()
	s := start(t, 80, 24, inside(t, serve(t).ssh("student", "-t", "--"), "sh", "-c", `"$@"; echo ended; head -n 1 | od -An -c`, "sh"))
	// The terminal answers late, as over a slow link.
	s.mu.Lock()
	s.press("q")
	time.Sleep(700 * time.Millisecond)
	s.mu.Unlock()
	s.expect("ended")
	s.press(enter)
	s.expect(`\n`)
	if _, left, _ := strings.Cut(s.text(), "ended"); strings.TrimSpace(left) != `\n` {
		t.Errorf("the shell read:%s", left)
	}
}

func TestTheLinkIsCopiedAndTheMouseFreed(t *testing.T) {
	args := strings.Fields("--set snr_db=5 --set pilots=9 --set seed=99 --set users=2 --set grid=off --set keep=1")
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		s := start(t, 80, 24, cmd)
		s.expect("ELBO")
		s.until("the mouse", s.tracksMouse)
		s.press("l")
		s.expectClipboard("--set keep=1")
		s.press(ctrlO)
		s.until("a free mouse", func() bool { return !s.tracksMouse() })
		s.expect("now selects text", "--set keep=1")
		s.press(ctrlO)
		s.until("the mouse", s.tracksMouse)
	}, args...)
}

func TestNoMouse(t *testing.T) {
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		s := start(t, 80, 24, cmd)
		s.expect("ELBO")
		if strings.Contains(read(s, s.raw.String), "\x1b[?1002h") {
			t.Error("the mouse was taken")
		}
	}, "--no-mouse")
}

func TestKeysAreHeardAfterALongPaste(t *testing.T) {
	everywhere(t, func(t *testing.T, cmd *exec.Cmd) {
		s := start(t, 80, 24, cmd)
		s.expect("ELBO")
		s.press("\x1b[200~", strings.Repeat("q\n", 5<<19), "\x1b[201~", "N")
		s.expect("iteration 1")
		s.press(strings.Repeat("8", 5<<20), ctrlC) // as from a terminal that does not bracket it
		s.expectExit(0)
	})
}

//go:build unix

package e2e

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/charmbracelet/x/term"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// patience only bounds a test that is failing anyway.
const patience = 2 * time.Minute

const (
	up, down, right, left = "\x1b[A", "\x1b[B", "\x1b[C", "\x1b[D"
	enter                 = "\r"
)

// terminal is a program on a pseudo-terminal, seen through an emulator.
type terminal struct {
	testing.TB
	cmd         *exec.Cmd
	master, tty *os.File
	modes       *term.State
	changed     chan struct{}

	mu       sync.Mutex
	emulator *vt.Emulator
	raw      bytes.Buffer
}

var colourful = []string{"TERM=xterm-256color", "COLORTERM=truecolor", "LANG=C.UTF-8"}

// open starts the workbench in a folder of its own.
func open(t testing.TB, width, height int, args ...string) *terminal {
	cmd := exec.Command(binary, args...)
	cmd.Env, cmd.Dir = colourful, t.TempDir()
	return start(t, width, height, cmd)
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t testing.TB, width, height int, cmd *exec.Cmd) *terminal {
	master, tty, err := pty.Open()
	check(t, err)
	s := &terminal{TB: t, cmd: cmd, master: master, tty: tty, emulator: vt.NewEmulator(width, height), changed: make(chan struct{}, 1)}
	s.resize(width, height)
	s.modes, err = term.GetState(tty.Fd())
	check(t, err)
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = tty, tty, tty, &syscall.SysProcAttr{Setsid: true, Setctty: true}
	check(t, cmd.Start())
	go func() { _, _ = io.Copy(master, s.emulator) }() // its answers to queries
	go func() { _, _ = io.Copy(s, master) }()
	t.Cleanup(s.close)
	return s
}

func (s *terminal) close() {
	_, _ = s.cmd.Process.Kill(), s.cmd.Wait()
	_, _ = s.tty.Close(), s.master.Close()
}

func (s *terminal) Write(p []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	select {
	case s.changed <- struct{}{}:
	default:
	}
	s.raw.Write(p)
	return s.emulator.Write(p)
}

func (s *terminal) resize(width, height int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.emulator.Resize(width, height)
	check(s, pty.Setsize(s.master, &pty.Winsize{Cols: uint16(width), Rows: uint16(height)}))
}

func (s *terminal) press(keys ...string) {
	_, err := s.master.WriteString(strings.Join(keys, ""))
	check(s, err)
}

// read calls a method of the emulator, or of the raw output.
func read[T any](s *terminal, method func() T) T {
	s.mu.Lock()
	defer s.mu.Unlock()
	return method()
}

func (s *terminal) text() string { return read(s, s.emulator.String) }

func (s *terminal) until(what string, holds func() bool) {
	s.Helper()
	for deadline := time.After(patience); !holds(); {
		select {
		case <-s.changed:
		case <-time.After(100 * time.Millisecond): // the condition may be about more than the screen
		case <-deadline:
			s.Fatalf("waiting for %s, the screen is:\n%s", what, s.text())
		}
	}
}

// expect waits until all the texts are on the screen.
func (s *terminal) expect(texts ...string) {
	s.Helper()
	s.until(strings.Join(texts, " and "), func() bool {
		screen := s.text()
		for _, text := range texts {
			if !strings.Contains(screen, text) {
				return false
			}
		}
		return true
	})
}

// settled returns the screen with its colours, once it has stopped changing.
func (s *terminal) settled() string {
	for {
		select {
		case <-s.changed:
		case <-time.After(300 * time.Millisecond):
			return read(s, s.emulator.Render)
		}
	}
}

func (s *terminal) expectFrame(what, frame string) {
	s.Helper()
	s.until(what, func() bool { return read(s, s.emulator.Render) == frame })
}

// expectExit waits for the program to end, and checks that it restored the terminal.
func (s *terminal) expectExit(status int) {
	s.Helper()
	_ = s.cmd.Wait()
	if got := s.cmd.ProcessState.ExitCode(); got != status {
		s.Fatalf("exit status %d, want %d:\n%s", got, status, s.text())
	}
	s.until("the main screen and the cursor", func() bool { return !read(s, s.emulator.IsAltScreen) && !read(s, s.emulator.CursorHidden) })
	modes, err := term.GetState(s.tty.Fd())
	check(s, err)
	if raw := read(s, s.raw.String); !reflect.DeepEqual(modes, s.modes) || strings.LastIndex(raw, "\x1b[?1002h") > strings.LastIndex(raw, "\x1b[?1002l") {
		s.Error("the terminal is left raw, or reporting the mouse")
	}
}

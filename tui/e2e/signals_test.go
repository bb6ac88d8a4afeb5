//go:build unix

package e2e

import (
	"bufio"
	"net"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestASweepOutlivesAHangUpOnlyUnderNohup(t *testing.T) {
	t.Parallel()
	for _, launcher := range []string{"nohup", "env"} {
		l := lab{t, t.TempDir()}
		// The program hangs up on the sweep in the middle of its first trial.
		l.write("mine.sh", `kill -HUP "$(cat pid)"; `+binary+` run --data "$1" --algo ls --out "$2"`)
		out, problems, err := l.try("sh", "-c", `echo $$ >pid; exec "$@"`, "sh",
			launcher, binary, "sweep", "--external", mine, "--algo", "mine", "--vary", "pilots=10", "--trials", "3", "--out", "folder")
		finished := err == nil && regexp.MustCompile(`mine +3 +0 `).MatchString(out)
		testsIgnoreIt := exec.Command("sh", "-c", "kill -HUP $$").Run() == nil
		if finished != (launcher == "nohup" || testsIgnoreIt) {
			t.Errorf("under %s: %v\n%s%s", launcher, err, out, problems)
		}
	}
}

func TestAServerOutlivesAHangUpUnderNohup(t *testing.T) {
	t.Parallel()
	cmd := exec.Command("nohup", binary, "serve", "--listen", "127.0.0.1:0", "--host-key", "host")
	cmd.Dir = t.TempDir()
	out, err := cmd.StdoutPipe()
	check(t, err)
	check(t, cmd.Start())
	t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	banner, err := bufio.NewReader(out).ReadString('\n')
	check(t, err)
	for range 3 {
		check(t, cmd.Process.Signal(syscall.SIGHUP))
		time.Sleep(50 * time.Millisecond)
		conn, err := net.Dial("tcp", strings.Fields(banner)[2])
		check(t, err)
		greeting, err := bufio.NewReader(conn).ReadString('\n')
		if check(t, conn.Close()); !strings.HasPrefix(greeting, "SSH-2.0-rislab") {
			t.Fatalf("%q, %v", greeting, err)
		}
	}
	check(t, cmd.Process.Signal(syscall.SIGTERM))
	check(t, cmd.Wait())
}

func TestTheWorkbenchEndsAtAHangUpThatItsShellIgnores(t *testing.T) {
	t.Parallel()
	cmd := exec.Command("sh", "-c", `trap '' HUP; exec "$0"`, binary)
	cmd.Env = colourful
	s := start(t, 80, 24, cmd)
	s.expect("ELBO")
	check(t, cmd.Process.Signal(syscall.SIGHUP))
	s.until("the main screen", func() bool { return !read(s, s.emulator.IsAltScreen) })
	s.expectExit(0)
}

func TestCtrlCEndsAVisitorsCommand(t *testing.T) {
	t.Parallel()
	l := lab{t, t.TempDir()}
	l.write("quick.md", "---\nversion: 1\n---\n## One page\nIt claims nothing.\n")
	s := serve(t, "--max-iterations", "100000", "--lesson", filepath.Join(l.folder, "quick.md"))
	for command, begun := range map[string]string{
		"run --preset paper --algo sbl,sm-sbl --set tolerance=0 --set max_iterations=100000": "sbl",
		"lesson --check quick shift paths failures":                                          "quick: ok",
	} {
		v := s.visit("student", 80, 24, command)
		v.expect(begun)
		v.press("x\x03")
		v.expect("rislab: interrupted")
		v.expectExit(1)
	}
	v := s.visit("student", 80, 24, "run --algo ls")
	v.expectExit(0)
	v.expect("NMSE")
}

//go:build unix

package e2e

import (
	"bufio"
	"bytes"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// server is rislab serve on a free port of the loopback, with no TERM or locale of its own.
type server struct {
	testing.TB
	cmd          *exec.Cmd
	folder, port string
	log          bytes.Buffer
}

func serve(t testing.TB, args ...string) *server {
	if _, err := exec.LookPath("ssh"); err != nil {
		t.Skip("the OpenSSH client is not installed")
	}
	s := &server{TB: t, folder: t.TempDir()}
	for _, name := range []string{"teacher", "student", "stranger"} {
		check(t, exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", filepath.Join(s.folder, name)).Run())
	}
	s.launch(append([]string{"serve", "--listen", "127.0.0.1:0", "--host-key", "host"}, args...))
	return s
}

// launch starts the server's process, and waits until it listens.
func (s *server) launch(args []string) {
	cmd := exec.Command(binary, args...)
	s.cmd, cmd.Dir, cmd.Env, cmd.Stderr = cmd, s.folder, []string{}, &s.log
	out, err := cmd.StdoutPipe()
	check(s, err)
	check(s, cmd.Start())
	s.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	line, err := bufio.NewReader(out).ReadString('\n')
	check(s, err)
	_, s.port, err = net.SplitHostPort(strings.Fields(line)[2])
	check(s, err)
}

// ssh returns the real client, with a key. Options end at the first "--".
func (s *server) ssh(key string, args ...string) *exec.Cmd {
	split := slices.Index(args, "--")
	cmd := exec.Command("ssh", slices.Concat(
		[]string{"-F", "none", "-p", s.port, "-i", key, "-oIdentitiesOnly=yes", "-oBatchMode=yes", "-oStrictHostKeyChecking=no", "-oUserKnownHostsFile=known", "-oLogLevel=ERROR", "-oSendEnv=LANG COLORTERM"},
		args[:split], []string{"127.0.0.1"}, args[split:])...)
	cmd.Dir, cmd.Env = s.folder, colourful
	return cmd
}

func (s *server) visit(key string, width, height int, args ...string) *terminal {
	return start(s, width, height, s.ssh(key, append([]string{"-t", "--"}, args...)...))
}

func (s *server) refuses(cmd *exec.Cmd, want string) {
	s.Helper()
	if out, err := cmd.CombinedOutput(); err == nil || !strings.Contains(string(out), want) {
		s.Errorf("%v: %v, want a refusal with %q:\n%s", cmd.Args, err, want, out)
	}
}

func TestAVisitLooksLikeTheLocalWorkbench(t *testing.T) {
	t.Parallel()
	s := serve(t)
	visitor, local := s.visit("student", 100, 30, "--set", "snr_db=5"), open(t, 100, 30, "--set", "snr_db=5")
	for _, v := range []*terminal{visitor, local} {
		v.expect("5 dB", "ELBO")
		v.press("NNNv")
		v.resize(80, 24)
		v.press("Vn")
		v.expect("iteration 4", "The E-step moved")
	}
	visitor.expectFrame("the local frame", local.settled())
	visitor.press("s")
	visitor.expect("no files can be saved", "--set snr_db=5")
	visitor.press("q")
	visitor.expectExit(0)
	visitor.expect("This takes you back:", "127.0.0.1 -- --set snr_db=5")

	tourist := s.visit("student", 80, 24)
	tourist.expect("t tour")
	tourist.press("t")
	tourist.expect("reflecting surface", "pauses the tour")
	tourist.press("]")
	tourist.expect("Too few measurements")

	lesson := s.visit("student", 80, 24, "lesson", "elbo")
	lesson.expect("A score that needs no truth")
	check(t, s.cmd.Process.Signal(syscall.SIGTERM))
	lesson.expectExit(1)
	lesson.expect("shutting down")
	check(t, s.cmd.Wait())
	if info, err := os.Stat(filepath.Join(s.folder, "host")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the host key: %v, %v", info, err)
	}
}

func TestAClass(t *testing.T) {
	t.Parallel()
	s := serve(t, "--presenter-keys", "teacher.pub")
	student := s.visit("student", 80, 24, "follow")
	student.expect("waiting for the presenter")
	teacher := s.visit("teacher", 160, 48, "present", "iteration")
	teacher.expect("1 following")
	teacher.press("]N")
	student.expect("The E-step", "M-step: precision", "following")

	student.press("oNN")
	student.expect("iteration 3", "on your own")
	teacher.expect("0 following", "iteration 1,")
	student.press("j")
	student.expect("iteration 1,")

	teacher.close()
	student.expect("waiting for the presenter", "The E-step")
	teacher = s.visit("teacher", 80, 24, "present", "iteration")
	teacher.expect("The E-step", "iteration 1,", "1 following")
	teacher.press("N")
	student.expect("iteration 2")
	s.refuses(s.ssh("student", "-tt", "--", "present"), "--presenter-keys")
}

func TestWhatAVisitorCannotDo(t *testing.T) {
	t.Parallel()
	s := serve(t, "--authorized-keys", "student.pub")
	if out, err := s.ssh("student", "-l", "eve\u009b2J", "--", "run", "--json", "--set", "seed=1").Output(); err != nil || !bytes.Contains(out, []byte(`"nmse_db"`)) {
		t.Errorf("run --json: %v\n%s", err, out)
	}
	s.refuses(s.ssh("stranger", "--", "list"), "Permission denied")
	for line, want := range map[string]string{
		"--preset paper": "add -t", "run --data host": "no files", "run --scenario host": "no files", "run --out x.mat": "no files",
		"run --trace x.csv": "no files", "lesson elbo --export x.html": "no files", "--open host": "no files", "lesson ./host": "unknown lesson", "serve": "unknown command", "figures": "no files", "plot .": "no files", "follow": "nobody can present",
		"sh -c id": "rislab:", "\x1b[2J": "unknown command", "run --preset sparse --set users=200": "--max-problem-mb", "run --set max_iterations=5000": "--max-iterations",
	} {
		s.refuses(s.ssh("student", "--", line), want)
	}
	for line, want := range map[string]string{"save x.toml": "no files can be saved", "save x.gif": "no files can be saved", "open host": "no files can be opened", "fork max_iterations=5000": "--max-iterations"} {
		cmd := s.ssh("student", "--", "debug")
		cmd.Stdin = strings.NewReader(line)
		s.refuses(cmd, want)
	}
	// Forwarding is tried only towards this same server.
	s.refuses(s.ssh("student", "-W", "127.0.0.1:"+s.port, "--"), "forwarding failed")
	s.refuses(s.ssh("student", "-oExitOnForwardFailure=yes", "-R", "0:127.0.0.1:"+s.port, "--", "list"), "forwarding failed")
	s.refuses(s.ssh("student", "-s", "--", "sftp"), "subsystem request failed")

	check(t, s.cmd.Process.Signal(syscall.SIGTERM))
	check(t, s.cmd.Wait())
	if log := s.log.String(); strings.ContainsAny(log, "\x1b\u009b") || !strings.Contains(log, `\x1b[2J`) {
		t.Errorf("the log:\n%q", log)
	}
	if written, _ := filepath.Glob(filepath.Join(s.folder, "x.*")); written != nil {
		t.Errorf("a visitor wrote %v", written)
	}
}

func TestLimits(t *testing.T) {
	t.Parallel()
	s := serve(t, "--max-per-address", "1", "--max-window", "90x24")
	first := s.visit("student", 80, 24)
	first.expect("ELBO")
	s.refuses(s.ssh("student", "--", "list"), "--max-per-address")
	first.resize(200, 50)
	first.expect("at most 90x24")

	s = serve(t, "--idle", "300ms", "--login-timeout", "2s")
	idle := s.visit("student", 80, 24, "--set", "snr_db=7")
	idle.expectExit(1)
	idle.expect("without a key", "--set snr_db=7")
	silent, err := net.Dial("tcp", "127.0.0.1:"+s.port)
	check(t, err)
	_, err = new(bytes.Buffer).ReadFrom(silent) // until the server hangs up
	check(t, err)

	s.refuses(exec.Command(binary, "serve", "--listen", "0.0.0.0:0", "--host-key", filepath.Join(s.folder, "host")), "--public")
}

func TestTheSystemdUnit(t *testing.T) {
	if _, err := exec.LookPath("systemd-analyze"); err != nil {
		t.Skip("systemd-analyze is not installed")
	}
	unit, err := os.ReadFile("../../docs/rislab.service")
	check(t, err)
	path := filepath.Join(t.TempDir(), "rislab.service")
	check(t, os.WriteFile(path, bytes.ReplaceAll(unit, []byte("/usr/bin/rislab"), []byte(binary)), 0o644))
	if out, err := exec.Command("systemd-analyze", "verify", path).CombinedOutput(); err != nil || bytes.Contains(out, []byte("rislab")) {
		t.Errorf("%v\n%s", err, out)
	}
}

func TestTheOperatorsDataAndLessons(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	data, lesson := filepath.Join(folder, "room.mat"), filepath.Join(folder, "ours.md")
	check(t, exec.Command(binary, "generate", "--set", "pilots=9", "--out", data).Run())
	check(t, os.WriteFile(lesson, []byte("---\nversion: 1\n---\n## Our own page\nWith {{pilots}} pilots.\n"), 0o600))
	s := serve(t, "--data", data, "--lesson", lesson)
	v := s.visit("student", 80, 24, "--set", "keep=1")
	v.expect("room.mat", "pilots       9")
	v.press("l")
	v.expect("127.0.0.1 -- --set keep=1")
	s.visit("student", 80, 24, "lesson", "ours").expect("Our own page", "With 12 pilots")
}

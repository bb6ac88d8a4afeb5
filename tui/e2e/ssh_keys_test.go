//go:build unix

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// keyFile makes a key, and a key file with a line for it after each of the options.
func keyFile(t *testing.T, file string, options ...string) (key string) {
	if _, err := exec.LookPath("ssh-keygen"); err != nil {
		t.Skip("the OpenSSH client is not installed")
	}
	key = filepath.Join(t.TempDir(), "key")
	check(t, exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key).Run())
	public, err := os.ReadFile(key + ".pub")
	check(t, err)
	text, _ := os.ReadFile(file) // it is missing at first
	for _, option := range options {
		text = fmt.Appendf(text, "%s %s", option, public)
	}
	check(t, os.WriteFile(file, text, 0o600))
	return key
}

func TestKeyOptionsAreEnforced(t *testing.T) {
	t.Parallel()
	const all, noTerminal, denied = "", "PTY allocation request failed", "Permission denied"
	file, wants := filepath.Join(t.TempDir(), "keys"), map[string][2]string{}
	for lines, want := range map[string]string{
		"restrict": noTerminal, "No-Pty": noTerminal, "pty,restrict": noTerminal, "restrict,pty": all,
		`no-port-forwarding,NO-X11-forwarding,permitopen="127.0.0.1:1"`: all,
		`expiry-time="20200101"`: denied, `Expiry-Time="29990101Z"`: all,
		`from="127.0.0.0/8"`: all, `from="127.*,!127.0.0.1"`: denied,
		`from="::1" from="127.0.0.?",no-pty pty`: noTerminal, // three lines, of which the second applies
	} {
		wants[keyFile(t, file, strings.Fields(lines)...)] = [2]string{lines, want}
	}
	s := serve(t, "--authorized-keys", file)
	for key, c := range wants {
		out, err := s.ssh(key, "-tt", "--", "list").CombinedOutput()
		if (err == nil) != (c[1] == all) || !strings.Contains(string(out), c[1]) {
			t.Errorf("%s: %v, want %q:\n%.300s", c[0], err, c[1], out)
		}
		if c[1] != noTerminal {
			continue
		}
		// Without -t the client goes on after the refusal, and so shows the reason.
		start(t, 200, 24, s.ssh(key, "--")).expect("use run, debug or list")
		if out, err := s.ssh(key, "--", "list").CombinedOutput(); err != nil {
			t.Errorf("%s, without a terminal: %v\n%s", c[0], err, out)
		}
	}
}

func TestAPresentersOptionsAreEnforcedOnAnOpenServer(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "keys")
	expired, elsewhere, restricted, good := keyFile(t, file, `expiry-time="20200101"`), keyFile(t, file, `from="::1"`), keyFile(t, file, "restrict"), keyFile(t, file, `restrict,pty,from="127.0.0.1"`)
	s := serve(t, "--presenter-keys", file)
	s.refuses(s.ssh(expired, "-tt", "--", "present"), "--presenter-keys")
	s.refuses(s.ssh(elsewhere, "-tt", "--", "present"), "--presenter-keys")
	s.refuses(s.ssh(restricted, "-tt", "--", "present"), "PTY allocation request failed")
	s.visit(good, 80, 24, "present").expect("0 following")
}

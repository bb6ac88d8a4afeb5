package sshd

import (
	"context"
	"crypto/ed25519"
	"io"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

func TestAPresenterGetsIntoAFullServer(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	newKey := func() ssh.Signer {
		_, key, err := ed25519.GenerateKey(nil)
		must(err)
		signer, err := ssh.NewSignerFromKey(key)
		must(err)
		return signer
	}
	teacher, student, folder := newKey(), newKey(), t.TempDir()
	keys := filepath.Join(folder, "teacher.pub")
	must(os.WriteFile(keys, ssh.MarshalAuthorizedKey(teacher.PublicKey()), 0o600))
	for flag, limits := range map[string][2]int{"--max-visitors": {1, 100}, "--max-per-address": {100, 1}} {
		s, err := Listen(Config{
			Listen: "127.0.0.1:0", HostKey: filepath.Join(folder, "host"), PresenterKeys: keys, Visitors: limits[0], PerAddress: limits[1],
			Login: time.Minute, Idle: time.Minute, Log: slog.New(slog.DiscardHandler),
		})
		must(err)
		go func() {
			_ = s.Serve(t.Context(), func(ctx context.Context, v *Visit) int {
				_, _ = io.WriteString(v.Err, "welcome")
				<-ctx.Done()
				return 0
			})
		}()
		// visit stays until the test ends, and returns the server's first words.
		visit := func(key ssh.Signer) string {
			client, err := ssh.Dial("tcp", s.Addr().String(), &ssh.ClientConfig{Auth: []ssh.AuthMethod{ssh.PublicKeys(key)}, HostKeyCallback: ssh.InsecureIgnoreHostKey()})
			must(err)
			t.Cleanup(func() { _ = client.Close() })
			session, err := client.NewSession()
			must(err)
			out, err := session.StderrPipe()
			must(err)
			must(session.Start(""))
			words := make([]byte, 200)
			n, err := out.Read(words)
			must(err)
			return string(words[:n])
		}
		if first, second := visit(student), visit(student); first != "welcome" || !strings.Contains(second, flag+" is 1") {
			t.Fatalf("%q and %q", first, second)
		}
		// These are students who have yet to answer ssh's question about the host key.
		for range 2 * queue {
			waiting, err := net.Dial("tcp", s.Addr().String())
			must(err)
			t.Cleanup(func() { _ = waiting.Close() })
			_, _ = waiting.Read(make([]byte, 1)) // until the server has taken it or turned it away
		}
		for i := range presenterPlaces + 1 {
			if got := visit(teacher); (got == "welcome") != (i < presenterPlaces) {
				t.Fatalf("with %s, the presenter's visit %d: %s", flag, i+1, got)
			}
		}
		if got := s.visits.total(); got != 1+presenterPlaces {
			t.Errorf("%d visits", got)
		}
	}
}

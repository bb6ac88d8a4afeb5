package sshd

import (
	"context"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

func TestAPanicEndsOnlyItsOwnVisit(t *testing.T) {
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = log.Close() }()
	s, err := Listen(Config{
		Listen: "127.0.0.1:0", HostKey: filepath.Join(t.TempDir(), "key"), Visitors: 2, PerAddress: 2,
		Login: time.Minute, Idle: time.Minute, Log: slog.New(slog.NewTextHandler(log, nil)),
	})
	if err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = s.Serve(t.Context(), func(_ context.Context, v *Visit) int {
			_, _ = io.WriteString(v.Out, v.Args[1]) // out of range for a single word
			return 0
		})
	}()
	for _, c := range [][2]string{{"boom", "an internal error"}, {"say hello", "hello"}} {
		client, err := ssh.Dial("tcp", s.Addr().String(), &ssh.ClientConfig{HostKeyCallback: ssh.InsecureIgnoreHostKey()})
		if err != nil {
			t.Fatal(err)
		}
		session, err := client.NewSession()
		if err != nil {
			t.Fatal(err)
		}
		if out, err := session.CombinedOutput(c[0]); !strings.Contains(string(out), c[1]) || (err == nil) != (c[1] == "hello") {
			t.Errorf("%s: %q, %v", c[0], out, err)
		}
		_ = client.Close()
	}
	if text, err := os.ReadFile(log.Name()); !strings.Contains(string(text), "(server_test.go:") {
		t.Errorf("the log lacks the stack: %s, %v", text, err)
	}
}

//go:build unix

package e2e

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/crypto/ssh"
)

// client is a visitor who only scans the output, and so leaves the cores to the server.
type client struct {
	keys     io.Writer
	out      io.Reader
	received atomic.Int64
	awaited  string        // at first the server's address, which l shows
	seen     chan struct{} // signalled when the output holds that
}

func (s *server) connect(key, command string) *client {
	pem, err := os.ReadFile(filepath.Join(s.folder, key))
	check(s, err)
	signer, err := ssh.ParsePrivateKey(pem)
	check(s, err)
	conn, err := ssh.Dial("tcp", "127.0.0.1:"+s.port, &ssh.ClientConfig{Auth: []ssh.AuthMethod{ssh.PublicKeys(signer)}, HostKeyCallback: ssh.InsecureIgnoreHostKey()})
	check(s, err)
	s.Cleanup(func() { _ = conn.Close() })
	session, err := conn.NewSession()
	check(s, err)
	c := &client{awaited: "127.0", seen: make(chan struct{}, 1)}
	c.keys, err = session.StdinPipe()
	check(s, err)
	c.out, err = session.StdoutPipe()
	check(s, err)
	check(s, session.RequestPty("xterm-256color", 24, 80, ssh.TerminalModes{ssh.IUTF8: 1}))
	check(s, session.Start(command))
	return c
}

func (c *client) Write(p []byte) (int, error) {
	if c.received.Add(int64(len(p))); bytes.Contains(p, []byte(c.awaited)) && len(c.seen) == 0 {
		c.seen <- struct{}{}
	}
	return len(p), nil
}

func (c *client) watch() *client {
	go func() { _, _ = io.Copy(c, c.out) }()
	return c
}

func (c *client) press(keys string) { _, _ = io.WriteString(c.keys, keys) }

func (c *client) await(b testing.TB, since time.Time) time.Duration {
	select {
	case <-c.seen:
	case <-time.After(patience):
		b.Error("no frame came")
	}
	return time.Since(since)
}

// BenchmarkVisitors has 50 visitors play for 8 seconds and press keys, beside one
// who computes the largest problem allowed.
func BenchmarkVisitors(b *testing.B) {
	for b.Loop() {
		s := serve(b)
		s.connect("student", "run --preset paper --algo all --set tolerance=0 --set max_iterations=1000").watch()
		var clients []*client
		for range 50 {
			clients = append(clients, s.connect("student", "").watch())
		}
		time.Sleep(time.Second)
		var group sync.WaitGroup
		times := make([]time.Duration, 20*len(clients))
		for i, c := range clients {
			group.Go(func() {
				time.Sleep(time.Duration(i) * 7 * time.Millisecond)
				c.press(" ")
				for round := range 20 {
					time.Sleep(190 * time.Millisecond)
					began := time.Now()
					c.press("l")
					times[20*i+round] = c.await(b, began)
					time.Sleep(190 * time.Millisecond)
					c.press("9") // no key of ours, so it only clears the message
				}
			})
		}
		group.Wait()
		reportQuantiles(b, times)
		b.ReportMetric(peakMegabytes(b, s.cmd.Process.Pid), "peak-MB")
	}
}

// BenchmarkFollowers times a presenter's key to each of 200 followers' frames.
// One more follower reads nothing, and has first been sent more than its SSH window holds.
func BenchmarkFollowers(b *testing.B) {
	for b.Loop() {
		s := serve(b, "--presenter-keys", "teacher.pub")
		teacher := s.connect("teacher", "present").watch()
		s.connect("student", "follow")
		for witness := s.connect("student", "follow").watch(); witness.received.Load() < 3<<20; time.Sleep(20 * time.Millisecond) {
			teacher.press("v")
		}
		teacher.press(":view magnitude\r")
		var clients []*client
		for range 200 {
			clients = append(clients, s.connect("student", "follow").watch())
		}
		time.Sleep(2 * time.Second)
		before := clients[0].received.Load()
		const steps = 30
		for range steps {
			teacher.press("n")
			time.Sleep(500 * time.Millisecond)
		}
		b.ReportMetric(float64(clients[0].received.Load()-before)/steps, "bytes/step")
		var times []time.Duration
		for range 5 {
			began := time.Now()
			teacher.press("l")
			for _, c := range clients {
				times = append(times, c.await(b, began))
			}
			teacher.press("9")
			time.Sleep(time.Second)
		}
		reportQuantiles(b, times)
		b.ReportMetric(peakMegabytes(b, s.cmd.Process.Pid), "peak-MB")
	}
}

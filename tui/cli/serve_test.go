package cli

import (
	"bufio"
	"context"
	"io"
	"math/rand/v2"
	"net"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/goleak"
	"golang.org/x/crypto/ssh"
)

// dropIn starts a visit, and cuts the connection after the given time, wherever it has got to.
func dropIn(address, line string, stay time.Duration) (arrived bool) {
	conn, err := net.Dial("tcp", address)
	if err != nil {
		return false
	}
	cut := make(chan struct{})
	time.AfterFunc(stay, func() {
		_ = conn.Close()
		close(cut)
	})
	defer func() { <-cut }()
	c, channels, requests, err := ssh.NewClientConn(conn, address, &ssh.ClientConfig{HostKeyCallback: ssh.InsecureIgnoreHostKey()})
	if err != nil {
		return false
	}
	session, err := ssh.NewClient(c, channels, requests).NewSession()
	if err != nil {
		return false
	}
	keys, err := session.StdinPipe()
	if err != nil || session.RequestPty("xterm-256color", 24, 80, nil) != nil || session.Start(line) != nil {
		return false
	}
	_, err = io.WriteString(keys, "n v")
	return err == nil
}

func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the second empties the pools
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestDroppedConnectionsLeaveNothingBehind(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	c := localConsole()
	banner, out := io.Pipe()
	c.out, c.err = out, io.Discard
	root := c.root()
	root.SetArgs([]string{"serve", "--listen", "127.0.0.1:0", "--host-key", filepath.Join(t.TempDir(), "key")})
	go func() { _ = out.CloseWithError(root.ExecuteContext(ctx)) }()
	line, err := bufio.NewReader(banner).ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	address, lines := strings.Fields(line)[2], []string{"", "follow", "lesson elbo", "--preset paper", "run --preset paper", "debug"}
	time.Sleep(10 * time.Millisecond)
	goroutines := goleak.IgnoreCurrent()
	settle := func() {
		for tries := 0; goleak.Find(goroutines) != nil && tries < 20; tries++ {
		}
		goleak.VerifyNone(t, goroutines)
	}
	for _, line := range lines {
		dropIn(address, line, 150*time.Millisecond) // fills what is made once
	}
	settle()
	heap := liveHeap()

	var group sync.WaitGroup
	arrivals := make(chan bool, 500)
	for worker := range uint64(5) {
		group.Go(func() {
			random := rand.New(rand.NewPCG(worker, 1))
			for range 100 {
				if dropIn(address, lines[random.IntN(len(lines))], time.Duration(random.ExpFloat64()*40e6)) {
					arrivals <- true
				}
			}
		})
	}
	group.Wait()
	settle()
	grown := liveHeap() - heap
	t.Logf("%d of 500 got as far as a visit; the heap grew by %d bytes", len(arrivals), grown)
	if len(arrivals) == 0 || grown > 1<<20 {
		t.Error("want some visits, and no more than the runtime's own growth")
	}
}

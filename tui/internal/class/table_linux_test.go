package class

import (
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

// limitFiles makes a write beyond a size stop short and fail, as it does on a full disk.
func limitFiles(t *testing.T, size int) (lift func()) {
	var before syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &before))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: uint64(size), Max: before.Max}))
	lift = func() { check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &before)) }
	t.Cleanup(lift)
	return lift
}

func TestAFullDiskTearsNoRowAndLosesNoVote(t *testing.T) {
	// The long row puts the limit above every other file of this process.
	before := headerLine + "2026-01-05T10:00:09Z,vote,surface,3," + strings.Repeat("x", 1<<20) + ",1,1,,4,false\n"
	s := serve(t, filesWith(t, before, ""))
	lift := limitFiles(t, len(before)+30)
	s.vote("a", 2)
	s.vote("b", 3)
	if read(t, s.Results) != before || !strings.Contains(s.Trouble().Results, "file too large") {
		t.Fatalf("a torn row, or no word of it: %+v", s.Trouble())
	}

	restarted := s.afterKill()
	if err := restarted.stop(); err == nil || !strings.Contains(err.Error(), "lacks 2 of its rows, which the next start adds") {
		t.Error(err)
	}
	lift()
	serve(t, restarted.Files).holds("1/1/4 1/2/16 1/3/768")
	s.vote("c", 1)
	if s.holds("1/1/4 1/2/16 1/3/768 1/4/4"); s.Trouble() != (Trouble{}) {
		t.Error(s.Trouble())
	}
}

func TestResultsCanGoToAPipe(t *testing.T) {
	out, in, err := os.Pipe()
	check(t, err)
	f := filesWith(t, "", "")
	f.Results = fmt.Sprint("/dev/fd/", in.Fd())
	s := serve(t, f)
	s.vote("a", 2)
	check(t, s.stop())
	check(t, in.Close())
	if text, err := io.ReadAll(out); err != nil || !strings.HasPrefix(string(text), "time,event,") || !strings.HasSuffix(string(text), ",1,1,,16,true\n") {
		t.Errorf("%v: %s", err, text)
	}
}

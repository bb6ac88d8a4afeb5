package class

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

// Files say where a class is kept.
type Files struct {
	Saved   string // who the students are, and the votes of the last hours
	Results string // the table of results, or ""
	Names   bool   // whether the two files get the students' names
	Log     *slog.Logger
}

// Trouble says why the files of a class can't be written. It is zero while they can.
type Trouble struct{ Results, Saved string }

// ErrInUse is the refusal to keep a class that a running server keeps.
var ErrInUse = errors.New("is in use by another server")

const (
	// checkEvery is how often a failed write is tried again, and the results are checked for others' changes.
	checkEvery = time.Second
	// handover is longer than a server takes to shut down.
	handover = 4 * time.Second
)

// keeper writes a class to its files. Changes that come while it writes share the next write.
type keeper struct {
	Files
	class  *Class
	table  *table // nil without results
	notify func()

	mu      sync.Mutex
	saved   int // the number of the class's edits that have been written, or tried
	trouble Trouble
	closed  bool
}

// Keep takes up the class that the files hold, and from then on writes each change to them before that change returns.
// Call it before anybody joins. notify is called when the Trouble changes. stop fails if results are left unwritten.
func (c *Class) Keep(f Files, notify func()) (stop func() error, err error) {
	lock, err := takeLock(f.Saved)
	if err != nil {
		return nil, err
	}
	k := &keeper{Files: f, class: c, notify: notify}
	if err := k.open(); err != nil {
		return nil, errors.Join(err, lock.Close())
	}
	ctx, cancel := context.WithCancel(context.Background())
	go k.watch(ctx)
	return sync.OnceValue(func() error {
		cancel()
		return errors.Join(k.close(), lock.Close())
	}), nil
}

// Trouble returns what is wrong with the files now.
func (c *Class) Trouble() Trouble {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.trouble
}

// takeLock keeps two servers from giving out the same numbers. Where the file system allows no lock, it goes on without.
func takeLock(path string) (*flock.Flock, error) {
	ctx, cancel := context.WithTimeout(context.Background(), handover)
	defer cancel()
	lock := flock.New(path + ".lock")
	if _, err := lock.TryLockContext(ctx, 50*time.Millisecond); errors.Is(err, context.DeadlineExceeded) {
		return nil, fmt.Errorf("%s %w", path, ErrInUse)
	}
	return lock, nil
}

func (k *keeper) open() error {
	s, err := readSaved(k.Saved)
	if err != nil {
		return err
	}
	if k.Results != "" {
		if k.table, err = openTable(k.Results, k.Log); err != nil {
			return err
		}
		k.table.rows = s.Unwritten
	}
	k.class.restore(s)
	k.class.keeper = k
	k.write(true)
	return nil
}

func (k *keeper) watch(ctx context.Context) {
	ticker := time.NewTicker(checkEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			k.check()
		case <-ctx.Done():
			return
		}
	}
}

func (k *keeper) check() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.write(k.trouble.Saved != "")
}

// saveUpTo returns once that many of the class's edits have been written, or tried.
func (k *keeper) saveUpTo(edits int) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.saved < edits {
		k.write(true)
	}
}

// write brings the results up to date, and then the saved class if it is outdated. In that order,
// a server that dies between the two leaves no vote on a screen that the results lack.
func (k *keeper) write(outdated bool) {
	if k.closed {
		return
	}
	results, edits := k.class.takeResults()
	outdated = outdated || edits > k.saved
	var trouble Trouble
	var unwritten []result
	if k.table != nil {
		waited := len(k.table.unwritten())
		k.table.rows = append(k.table.rows, results...)
		trouble.Results = describe(k.Results, k.table.write())
		unwritten = k.table.unwritten()
		outdated = outdated || len(unwritten) != waited
		k.class.skipNumbersTo(k.table.highest)
	}
	if outdated {
		text, err := k.class.encode(k.Names, unwritten)
		if err == nil {
			err = writeSaved(k.Saved, text)
		}
		trouble.Saved = describe(k.Saved, err)
	}
	k.saved = edits
	k.report(trouble)
}

func (c *Class) takeResults() (results []result, edits int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	results, c.results = c.results, nil
	return results, c.edits
}

// skipNumbersTo keeps new students from the numbers that the results have for others.
func (c *Class) skipNumbersTo(highest int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.enrolled = max(c.enrolled, highest)
}

// describe returns the file and the cause of a failure, or "" for none.
func describe(path string, err error) string {
	if err == nil {
		return ""
	}
	if problem, ok := errors.AsType[*fs.PathError](err); ok {
		err = problem.Err
	}
	return fmt.Sprintf("can't write %s: %s", path, strings.TrimPrefix(err.Error(), "can't write "+path+": "))
}

func (k *keeper) report(trouble Trouble) {
	if trouble == k.trouble {
		return
	}
	k.trouble = trouble
	if trouble == (Trouble{}) {
		k.Log.Info("the class is being saved again")
	} else {
		k.Log.Error("the class is not being saved", "results", trouble.Results, "students", trouble.Saved)
	}
	k.class.mu.Lock()
	k.class.trouble = trouble
	k.class.mu.Unlock()
	k.notify()
}

// close writes for the last time. Results that neither file could take go to the log.
func (k *keeper) close() error {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.write(true)
	k.closed = true
	if k.table == nil {
		return nil
	}
	err := k.table.close()
	unwritten := k.table.unwritten()
	if len(unwritten) == 0 {
		return err
	}
	if k.trouble.Saved == "" {
		return fmt.Errorf("%s; it lacks %d of its rows, which the next start adds from %s", k.trouble.Results, len(unwritten), k.Saved)
	}
	for _, r := range unwritten {
		k.Log.Error("a result was not recorded", "row", strings.TrimSpace(r.line(columnCount)))
	}
	return fmt.Errorf("%s; it lacks %d of its rows, which are in the log", k.trouble.Results, len(unwritten))
}

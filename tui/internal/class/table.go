package class

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"rislab/scenario/files"
)

// mostRecalled bounds the written rows that a table could put back.
const mostRecalled = 50_000

// table is the file of results. Others may edit, replace or remove it at any time, so it is opened
// by its name for each addition, and read again whenever it is not as it was left.
type table struct {
	path   string
	log    *slog.Logger
	stream *os.File // a pipe or a device, which is opened once and never read

	rows    []result // of this server's run
	written int      // how many of those the file has
	highest int      // the highest student's number that the file has been seen to hold

	left   fs.FileInfo // the file as it was last read or written, or nil
	width  int         // its columns, which include any that somebody has added
	prefix string      // what it needs before another row: the header, or the end of its last line
}

// IsStream reports whether a path names a pipe, a device or a descriptor, beside which no file can be kept.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	folder := filepath.Dir(path)
	return err == nil && (!info.Mode().IsRegular() || folder == "/dev" || folder == "/dev/fd" || strings.HasPrefix(folder, "/proc/"))
}

func openForAdding(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
}

func openTable(path string, log *slog.Logger) (*table, error) {
	f, err := openForAdding(path)
	if err != nil {
		return nil, fmt.Errorf("can't write the results: %w", err)
	}
	t := &table{path: path, log: log, width: columnCount}
	if !IsStream(path) {
		_, _, err := t.read()
		return t, errors.Join(err, f.Close())
	}
	t.stream = f
	if info, err := f.Stat(); err != nil || info.Size() == 0 {
		t.prefix = headerLine
	}
	return t, nil
}

func (t *table) close() error {
	if t.stream == nil {
		return nil
	}
	return t.stream.Close()
}

func (t *table) unwritten() []result { return t.rows[t.written:] }

// write gives the file the rows that it lacks. After a failure the file has only whole rows, and a later call tries again.
func (t *table) write() error {
	if t.stream != nil {
		return t.addTo(t.stream)
	}
	if info, err := os.Stat(t.path); err == nil && t.isAsLeft(info) && len(t.unwritten()) == 0 {
		return nil
	}
	f, info, err := t.openWhole()
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // Sync has reported what matters
	if err := t.addTo(f); err != nil {
		t.left = nil
		_ = os.Truncate(t.path, info.Size()) // if a torn row stays, the next reading sets it aside
		return err
	}
	t.left, err = f.Stat()
	return err
}

func (t *table) isAsLeft(info fs.FileInfo) bool {
	return t.left != nil && os.SameFile(info, t.left) && info.Size() == t.left.Size() && info.ModTime().Equal(t.left.ModTime())
}

// openWhole opens the file, once it is known what rows it has and that none is torn.
func (t *table) openWhole() (*os.File, fs.FileInfo, error) {
	const attempts = 3 // mending replaces the file, and so may an editor
	for range attempts {
		f, err := openForAdding(t.path)
		if err != nil {
			return nil, nil, err
		}
		info, err := f.Stat()
		if err == nil && t.isAsLeft(info) {
			return f, info, nil
		}
		if err := errors.Join(err, f.Close()); err != nil {
			return nil, nil, err
		}
		if err := t.catchUp(); err != nil {
			return nil, nil, err
		}
		t.left = info
	}
	return nil, nil, errors.New("another program keeps changing it")
}

// read returns what the file holds, and whether that had to be mended.
func (t *table) read() (c contents, mended bool, err error) {
	if !IsResults(t.path) {
		return c, false, fmt.Errorf("its first line is no longer %s: undo that change, or move the file away", strings.TrimSpace(headerLine))
	}
	text, err := os.ReadFile(t.path)
	if err != nil {
		return c, false, err
	}
	c = parse(string(text))
	for _, r := range c.rows {
		if number, err := strconv.ParseInt(wholePart(r[studentColumn]), 10, 32); err == nil {
			t.highest = max(t.highest, int(number))
		}
	}
	return c, c.text != string(text), nil
}

// catchUp reads a file that somebody else has written, and mends it.
func (t *table) catchUp() error {
	c, mended, err := t.read()
	if err != nil {
		return err
	}
	if mended {
		if err := t.setAside(c.torn); err != nil {
			return err
		}
		if err := files.WriteBytes(t.path, []byte(c.text)); err != nil {
			return err
		}
	}
	t.width, t.prefix = c.width, c.prefix()
	if kept := countKept(t.rows[:t.written], c.rows); kept < t.written {
		t.log.Warn("the results were replaced by a file that lacks the latest rows, so those are added again", "file", t.path, "rows", t.written-kept)
		t.written = kept
	}
	return nil
}

// countKept returns the length of ours up to the last row that the file still has. Later rows came while an editor
// held its own copy. An earlier one that is missing was deleted on purpose.
func countKept(ours, inFile []result) (kept int) {
	unmatched := map[result]int{}
	for _, r := range inFile {
		unmatched[r.identity()]++
	}
	for i, r := range ours {
		if unmatched[r.identity()] > 0 {
			unmatched[r.identity()]--
			kept = i + 1
		}
	}
	return kept
}

// setAside keeps torn rows in a file beside the results.
func (t *table) setAside(torn []string) error {
	if len(torn) == 0 {
		return nil
	}
	f, err := openForAdding(t.path + ".torn")
	if err != nil {
		return err
	}
	_, err = f.WriteString(strings.Join(torn, "\n") + "\n")
	if err := errors.Join(err, f.Close()); err != nil {
		return err
	}
	t.log.Warn("the results had torn rows, which are set aside", "file", f.Name(), "rows", len(torn))
	return nil
}

func (t *table) addTo(f *os.File) error {
	text := []byte(t.prefix)
	for _, r := range t.unwritten() {
		text = append(text, r.line(t.width)...)
	}
	if len(text) == 0 {
		return nil
	}
	if _, err := f.Write(text); err != nil {
		return err
	}
	if t.stream == nil {
		if err := f.Sync(); err != nil {
			return err
		}
	}
	t.rows = t.rows[max(0, len(t.rows)-mostRecalled):]
	t.written, t.prefix = len(t.rows), ""
	return nil
}

// line returns the result as a line of a table with at least our columns.
func (r result) line(width int) string {
	var line strings.Builder
	_ = csv.NewWriter(&line).WriteAll([][]string{slices.Concat(r[:], make([]string, width-columnCount))}) // a Builder can't fail
	return line.String()
}

package sweep

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
	"unique"

	"rislab/algos"
)

// A journal is a file to which one process appends its trials, so that processes need no lock for
// them, even across machines. Each line has a checksum of its rest, a subject and an outcome,
// with tabs between the fields. A line torn by a kill or a full disk is ignored, and run again.
type journal struct {
	folder string
	file   *os.File
}

const (
	journalEnding = ".trials"
	outsideMark   = "outside"
)

func journalOf(folder string) string { return filepath.Join(folder, "journal") }

func (j *journal) append(lines []byte) (err error) {
	if j.file == nil {
		// Journals are read in the order of their names, and a later failure replaces an earlier one.
		name := time.Now().UTC().Format("20060102-150405.000-") + rand.Text() + journalEnding
		if j.file, err = os.OpenFile(filepath.Join(j.folder, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return err
		}
	}
	_, err = j.file.Write(lines)
	return err
}

func (j *journal) close() error {
	if j.file == nil {
		return nil
	}
	return errors.Join(j.file.Sync(), j.file.Close())
}

// appendLine adds a trial's line to others.
func appendLine(lines []byte, subject string, o Outcome) []byte {
	var mark string
	if o.Outside {
		mark = outsideMark
	}
	line := fmt.Appendf(nil, "%s\t%d\t%g\t%g\t%g\t%g\t%d\t%q\t%q\t%s", subject, o.Trial, o.NMSE, o.NSER, o.SumSE, o.Seconds, o.Iterations, o.Stop, o.Failure, mark)
	for _, v := range o.Curve {
		line = fmt.Append(line, "\t", v)
	}
	// The last word keeps an editor that trims line ends from spoiling the checksum.
	line = append(line, "\tend"...)
	return fmt.Appendf(lines, "%08x\t%s\n", crc32.ChecksumIEEE(line), line)
}

// checked returns the rest of a line that starts with its checksum and the separator.
func checked(line, separator string) (rest string, ok bool) {
	sum, rest, _ := strings.Cut(line, separator)
	want, err := strconv.ParseUint(sum, 16, 32)
	return rest, err == nil && uint32(want) == crc32.ChecksumIEEE([]byte(rest))
}

// parseLine returns a line's subject, and its outcome without a point or an algorithm.
func parseLine(line string) (subject string, o Outcome, ok bool) {
	const fixedFields = 10
	rest, ok := checked(line, "\t")
	fields := strings.Split(rest, "\t")
	if !ok || len(fields) <= fixedFields {
		return "", o, false
	}
	var r fieldReader
	o.Trial = r.count(fields[1])
	o.NMSE, o.NSER, o.SumSE, o.Seconds = r.number(fields[2]), r.number(fields[3]), r.number(fields[4]), r.number(fields[5])
	o.Iterations = r.count(fields[6])
	o.Stop, o.Failure = algos.Stop(r.text(fields[7])), r.text(fields[8])
	o.Outside = fields[9] == outsideMark
	for _, field := range fields[fixedFields : len(fields)-1] {
		o.Curve = append(o.Curve, r.number(field))
	}
	return fields[0], o, r.err == nil && o.Trial >= 1 && o.Trial < seedsPerSweep
}

// fieldReader reads a line's fields, and remembers whether any was bad.
type fieldReader struct{ err error }

func (r *fieldReader) count(field string) int {
	v, err := strconv.Atoi(field)
	r.err = errors.Join(r.err, err)
	return v
}

func (r *fieldReader) number(field string) float64 {
	v, err := strconv.ParseFloat(field, 64)
	r.err = errors.Join(r.err, err)
	return v
}

// text returns a copy that trials share, so that it does not keep its whole line in memory.
func (r *fieldReader) text(field string) string {
	v, err := strconv.Unquote(field)
	r.err = errors.Join(r.err, err)
	return unique.Make(v).Value()
}

// trialSource calls visit for each stored trial, whatever its subject.
type trialSource func(visit func(subject string, o Outcome)) error

// trialsIn returns the trials in a folder's journals.
func trialsIn(folder string) trialSource {
	return func(visit func(string, Outcome)) error {
		paths, err := journalFiles(folder)
		for _, path := range paths {
			err = errors.Join(err, eachLine(path, func(line string) {
				if subject, o, ok := parseLine(line); ok {
					visit(subject, o)
				}
			}))
		}
		return err
	}
}

// journalFiles returns the files in a folder's journal, in the order of their names.
func journalFiles(folder string) (paths []string, err error) {
	entries, err := os.ReadDir(journalOf(folder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	for _, entry := range entries {
		// Backup and sync programs leave folders and links here.
		path := filepath.Join(journalOf(folder), entry.Name())
		if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
			continue
		}
		paths = append(paths, path)
	}
	return paths, err
}

// eachLine reads a file a line at a time, since a journal may be larger than the memory.
func eachLine(path string, visit func(line string)) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil // a sync program has removed its file again
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // it was only read
	for source := bufio.NewReader(file); ; {
		line, err := source.ReadString('\n')
		visit(strings.TrimRight(line, "\r\n"))
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

package sweep

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A journal is a file to which one process appends its outcomes, so that
// processes need no lock, even across machines. Each line starts with a checksum
// of the rest: a line torn by a kill or a full disk is ignored, and run again.
type journal struct {
	folder string
	file   *os.File
}

const lineFormat = "%d %d %d %g %g %g %g %d %q %q"

func (j *journal) append(outcomes []Outcome) (err error) {
	if j.file == nil {
		if j.file, err = os.OpenFile(filepath.Join(j.folder, rand.Text()+".log"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return err
		}
	}
	var lines []byte
	for _, o := range outcomes {
		line := fmt.Appendf(nil, lineFormat, o.Point, o.Trial, o.Algo, o.NMSE, o.NSER, o.SumSE, o.Seconds, o.Iterations, o.Stop, o.Failure)
		line = append(line, " |"...)
		for _, v := range o.Curve {
			line = fmt.Append(line, " ", v)
		}
		lines = fmt.Appendf(lines, "%08x %s\n", crc32.ChecksumIEEE(line), line)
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

func parseLine(text []byte) (o Outcome, ok bool) {
	sum, line, _ := bytes.Cut(text, []byte(" "))
	if string(sum) != fmt.Sprintf("%08x", crc32.ChecksumIEEE(line)) {
		return o, false
	}
	_, err := fmt.Sscanf(string(line), lineFormat, &o.Point, &o.Trial, &o.Algo, &o.NMSE, &o.NSER, &o.SumSE, &o.Seconds, &o.Iterations, &o.Stop, &o.Failure)
	for field := range strings.FieldsSeq(string(line[bytes.LastIndexByte(line, '|')+1:])) {
		v, bad := strconv.ParseFloat(field, 64)
		o.Curve, err = append(o.Curve, v), errors.Join(err, bad)
	}
	return o, err == nil
}

// readJournals returns every outcome of the plan that some journal holds, once each and in order.
func (p *Plan) readJournals(folder string) ([]Outcome, error) {
	entries, err := os.ReadDir(folder)
	var all []Outcome
	for _, entry := range entries {
		// Backup and sync programs leave folders and links here, and remove their files again.
		path := filepath.Join(folder, entry.Name())
		if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
			continue
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		for line := range bytes.Lines(text) {
			if o, ok := parseLine(bytes.TrimRight(line, "\r\n")); ok && min(o.Point, o.Algo, o.Trial-1) >= 0 && o.Point < len(p.Points) && o.Algo < len(p.Algo) {
				all = append(all, o)
			}
		}
	}
	sortOutcomes(all)
	return slices.CompactFunc(all, func(a, b Outcome) bool { return a.Task == b.Task && a.Algo == b.Algo }), err
}

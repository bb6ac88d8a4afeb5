package files

import (
	"bufio"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"strconv"
)

// WriteCSV is Write for a table.
func WriteCSV(path string, rows [][]string) error {
	return Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

// Columns returns the names in a table's first row, or nil unless the whole file is one table.
func Columns(path string) []string {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()
	// The reader holds a whole line, and a stranger's file may be one long line.
	const longestHeader = 4096
	source := bufio.NewReaderSize(f, longestHeader)
	if head, _ := source.Peek(longestHeader); !bytes.Contains(head, []byte("\n")) {
		return nil
	}
	table := csv.NewReader(source)
	names, err := table.Read()
	for err == nil {
		_, err = table.Read()
	}
	if !errors.Is(err, io.EOF) {
		return nil
	}
	return names
}

// Cells formats numbers for a table with all their digits, and leaves those that are not finite empty.
func Cells(values ...float64) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			texts[i] = strconv.FormatFloat(v, 'g', -1, 64)
		}
	}
	return texts
}

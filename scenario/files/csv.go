package files

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
)

// WriteCSV is Write for a table.
func WriteCSV(path string, rows [][]string) error {
	return Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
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

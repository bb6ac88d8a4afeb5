package class

import (
	"encoding/csv"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
)

const byteOrderMark = "\ufeff"

var (
	headerLine = header.line(columnCount)
	// rowStart matches the beginning of a row as rislab writes it, and tornStart what is left of one however early it was cut.
	rowStart  = regexp.MustCompile(`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ,(vote|solved),`)
	tornStart = regexp.MustCompile(`^(\d{4}-\d\d-\d\dT|\d[\d-]{0,9}$)`)
)

// contents is a file of results, less the damage that a full disk or a missing line end has done to it.
type contents struct {
	text  string
	width int
	rows  []result
	torn  []string // the parts of rows that were taken out of the text
}

// IsResults reports whether a file starts with the columns of a class's results, or was cut short in them.
func IsResults(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	const longestHeader = 4096
	head, err := io.ReadAll(io.LimitReader(f, longestHeader))
	first, _, _ := strings.Cut(string(head), "\n")
	names := cellsOf(first)
	return err == nil && (strings.HasPrefix(headerLine, string(head)) || len(names) >= columnCount && result(names) == header)
}

func readAll(text string) ([][]string, error) {
	return csv.NewReader(strings.NewReader(strings.TrimPrefix(text, byteOrderMark))).ReadAll()
}

// cellsOf returns the cells of one line, or nil if it has none or leaves a quotation open.
func cellsOf(line string) []string {
	if rows, err := readAll(line); err == nil && len(rows) == 1 {
		return rows[0]
	}
	return nil
}

// isWhole reports whether the cells reach to the end of true or false.
func isWhole(cells []string) bool {
	if len(cells) != columnCount {
		return len(cells) > columnCount
	}
	isCutFrom := func(word string) bool {
		return cells[rightColumn] != word && strings.HasPrefix(word, cells[rightColumn])
	}
	return !isCutFrom("true") && !isCutFrom("false")
}

// parse reads the text of a file for which IsResults holds.
func parse(text string) contents {
	first, _, _ := strings.Cut(text, "\n")
	if len(first) < len(headerLine)-1 {
		return contents{width: columnCount}
	}
	all, err := readAll(text)
	if err != nil || hasFusedRows(text) || !strings.HasSuffix(text, "\n") && !isWhole(all[len(all)-1]) {
		return mend(text)
	}
	c := contents{text: text, width: max(columnCount, len(all[0]))}
	for _, cells := range all[1:] {
		c.add(cells)
	}
	return c
}

func (c *contents) add(cells []string) {
	var r result
	copy(r[:], cells)
	c.rows = append(c.rows, r)
}

// mend parts rows that share a line, and takes out those that are torn. Lines that somebody else wrote stay as they are.
func mend(text string) contents {
	var c contents
	var kept strings.Builder
	for _, line := range records(text) {
		pieces := splitFused(line)
		for i, piece := range pieces {
			bare := strings.TrimRight(piece, "\r\n")
			cells := cellsOf(bare)
			if c.width == 0 {
				c.width = max(columnCount, len(cells))
			}
			c.add(cells)
			if !isWhole(cells) && tornStart.MatchString(bare) {
				c.torn = append(c.torn, bare)
				c.rows[len(c.rows)-1][timeColumn] = "" // its student's number is taken, but it stands for no result
				continue
			}
			kept.WriteString(piece)
			if i < len(pieces)-1 {
				kept.WriteString("\n")
			}
		}
	}
	c.text = kept.String()
	return c
}

// records splits text into lines, but keeps together those of a row that has a line break within a cell.
func records(text string) (all []string) {
	for line := range strings.Lines(text) {
		if last := len(all) - 1; last >= 0 && strings.Count(all[last], `"`)%2 == 1 && !rowStart.MatchString(line) {
			all[last] += line
		} else {
			all = append(all, line)
		}
	}
	return all
}

func hasFusedRows(text string) bool {
	return slices.ContainsFunc(rowStart.FindAllStringIndex(text, -1), func(match []int) bool { return !strings.HasSuffix(text[:match[0]], "\n") })
}

// splitFused cuts a line before each further row that starts in it.
func splitFused(line string) []string {
	var pieces []string
	for _, match := range slices.Backward(rowStart.FindAllStringIndex(line, -1)) {
		if match[0] > 0 {
			pieces = append(pieces, line[match[0]:])
			line = line[:match[0]]
		}
	}
	pieces = append(pieces, line)
	slices.Reverse(pieces)
	return pieces
}

// prefix returns what the text needs before another row.
func (c contents) prefix() string {
	switch {
	case c.text == "":
		return headerLine
	case !strings.HasSuffix(c.text, "\n"):
		return "\n"
	}
	return ""
}

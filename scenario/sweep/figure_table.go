package sweep

import (
	"encoding/csv"
	"errors"
	"io"
	"maps"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"rislab/scenario/files"
)

// writeTable writes a row for each place on the horizontal axis and a column for each curve, and
// then one for each curve's interval if those are wanted. No cell needs quotes, which pgfplots does not know.
func (d *drawing) writeTable(path string) error {
	name, spell := d.plan.horizontal()
	header := []string{name}
	for _, s := range d.panel.series {
		column := columnName(s.label)
		if column != s.label {
			d.note("The column of %q is named %q, so that pgfplots and spreadsheets read it as text.", s.label, column)
		}
		header = append(header, column)
	}
	curves := len(d.panel.series)
	for i := 0; d.Intervals && i < curves; i++ {
		header = append(header, header[1+i]+" ci95")
	}
	for i, column := range header {
		if column == "" || slices.Contains(header[:i], column) {
			return refuse("each column needs a name of its own, and %.60q is not one: change the label", column)
		}
	}
	rows := map[float64][]string{}
	for i, s := range d.panel.series {
		for _, e := range s.samples {
			if rows[e.x] == nil {
				rows[e.x] = slices.Repeat([]string{wideCell(math.NaN())}, len(header))
				rows[e.x][0] = spell(e.x)
			}
			rows[e.x][1+i] = wideCell(e.Mean)
			if d.Intervals {
				rows[e.x][1+curves+i] = wideCell(e.Margin)
			}
		}
	}
	table := [][]string{header}
	for _, x := range slices.Sorted(maps.Keys(rows)) {
		table = append(table, rows[x])
	}
	return files.WriteCSV(path, table)
}

// horizontal returns the name of the horizontal axis, and how to write a place on it.
func (p *Plan) horizontal() (name string, spell func(x float64) string) {
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	switch {
	case p.byIteration():
		return curveColumns(p.Plot)[0], number
	case len(p.Axes) == 0:
		return "point", number
	case p.Axes[0].bySize():
		return p.Axes[0].Key, number
	}
	values, place := map[float64]string{}, p.Axes[0].places()
	for _, value := range p.Axes[0].Values {
		values[place(value)] = value
	}
	return p.Axes[0].Key, func(x float64) string { return values[x] }
}

// unfitForColumns replaces what would split a column or need quotes, and what TeX would obey.
var unfitForColumns = strings.NewReplacer(",", ";", `"`, "'", "{", "(", "}", ")", "%", " percent", "#", "no. ", "~", "-", `\`, "", "^^", "^")

// columnName returns a label as the head of a column.
func columnName(label string) string {
	name := strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return -1
	}, strings.ToValidUTF8(label, "?"))
	for before := ""; name != before; {
		before, name = name, unfitForColumns.Replace(name)
	}
	name = strings.Join(strings.Fields(name), " ")
	if strings.IndexAny(name, "=+-@") == 0 { // a spreadsheet would take it for a formula
		return "'" + name
	}
	return name
}

// wideCell writes a number with all its digits, in a form by which the table is known again.
func wideCell(v float64) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return "nan"
	}
	return strconv.FormatFloat(v, 'e', 16, 64)
}

var wideCellPattern = regexp.MustCompile(`^(nan|-?\d\.\d{16}e[+-]\d+)$`)

// isWideTable reports whether a file is a figure's table, to which nothing has been added.
func isWideTable(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	table := csv.NewReader(io.LimitReader(file, largestPlot))
	if header, err := table.Read(); err != nil || len(header) < 2 {
		return false
	}
	for rows := 0; ; rows++ {
		row, err := table.Read()
		if err != nil {
			return errors.Is(err, io.EOF) && rows > 0
		}
		if slices.ContainsFunc(row[1:], func(cell string) bool { return !wideCellPattern.MatchString(cell) }) {
			return false
		}
	}
}

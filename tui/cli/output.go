package cli

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"charm.land/lipgloss/v2"
	"charm.land/lipgloss/v2/table"
)

// columns lines up rows of text. Columns that hold numbers are set to the right.
func columns(rows [][]string) string {
	hasWords := map[int]bool{}
	for _, row := range rows[1:] {
		for col, cell := range row {
			if strings.Trim(cell, "0123456789.-+e±/naIf ") != "" {
				hasWords[col] = true
			}
		}
	}
	text := table.New().Rows(rows...).Border(lipgloss.Border{}).
		BorderTop(false).BorderBottom(false).BorderLeft(false).BorderRight(false).BorderColumn(false).
		StyleFunc(func(_, col int) lipgloss.Style {
			if !hasWords[col] {
				return lipgloss.NewStyle().PaddingRight(2).Align(lipgloss.Right)
			}
			return lipgloss.NewStyle().PaddingRight(2)
		}).Render()
	lines := strings.Split(strings.ReplaceAll(text, "\u00a0", " "), "\n")
	for i := range lines {
		lines[i] = strings.TrimRight(lines[i], " ")
	}
	return strings.Join(lines, "\n")
}

// number is a float that may be unknown. JSON has no infinities either.
type number float64

func (n number) known() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// MarshalJSON implements json.Marshaler.
func (n number) MarshalJSON() ([]byte, error) {
	if !n.known() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

func (n number) fixed(decimals int) string {
	if math.IsNaN(float64(n)) {
		return "n/a"
	}
	return strconv.FormatFloat(float64(n), 'f', decimals, 64)
}

func (c *console) printJSON(value any) error {
	encoder := json.NewEncoder(c.out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}

package plot

import (
	"slices"
	"strconv"

	"rislab/tui/internal/canvas"
)

// axis maps the visible entries to pixels: cells, or half cells.
type axis struct{ first, count, pixels int }

// window returns the entries that a zoom leaves visible. It moves in quarters
// of itself, so that the cursor stays near the middle and the map mostly still.
func window(size, zoom, cursor, least int) axis {
	count := max(min(size, least), (size+1<<zoom-1)>>zoom)
	stride := max(1, count/4)
	return axis{first: min(max(0, (cursor-count/2+stride/2)/stride*stride), size-count), count: count}
}

// span returns the entries that a pixel stands for.
func (a axis) span(pixel int) (from, to int) {
	from = a.first + pixel*a.count/a.pixels
	return from, max(from+1, a.first+(pixel+1)*a.count/a.pixels)
}

// pixel returns the last pixel that stands for an entry.
func (a axis) pixel(entry int) int { return ((entry-a.first+1)*a.pixels - 1) / a.count }

// firstPixel returns the first one, where the pixels are a whole multiple of the entries or fewer.
func (a axis) firstPixel(entry int) int { return a.pixel(entry) + 1 - max(1, a.pixels/a.count) }

// Placement is where a heatmap was drawn, and which of its entries.
type Placement struct {
	canvas.Rect
	// Folded is the number of empty columns that were left out.
	Folded int

	columns []int // of the grid, from the left
	cursor  int   // the cursor's place in columns
	rows    axis
	cols    axis // over columns
	perCell int  // pixels in the height of a cell
	sample  sample
	own     [2]int // the pixel of the sample that shows the cursor's entry instead, and that entry
}

// Columns returns the number of the grid's columns that the map covers.
func (p Placement) Columns() int { return len(p.columns) }

// EntriesPerPixel is above 1 if the map shows only a sample.
func (p Placement) EntriesPerPixel() float64 {
	return float64(p.rows.count*p.cols.count) / float64(max(1, len(p.sample.entries)))
}

// place fits the window into the area, by whole multiples where it is enlarged.
func (h Heatmap) place(area canvas.Rect, halves bool) Placement {
	p := Placement{rows: window(h.Rows, h.Zoom, h.CursorRow, 4), perCell: 1}
	cols := window(h.Cols, h.Zoom, h.CursorCol, 4)
	for col := cols.first; col < cols.first+cols.count; col++ {
		p.columns = append(p.columns, col)
	}
	if cols.count > area.W && h.Occupied != nil && slices.Contains(h.Occupied[cols.first:][:cols.count], true) {
		p.columns = slices.DeleteFunc(p.columns, func(col int) bool { return !h.Occupied[col] && col != h.CursorCol })
		p.Folded = cols.count - len(p.columns)
	}
	p.cursor, p.cols.count = slices.Index(p.columns, h.CursorCol), len(p.columns)
	// The row labels give way to columns that would otherwise fit.
	labels := len(h.RowLabel(h.Rows-1)) - 1
	if spare := area.W - p.cols.count; spare >= 0 {
		labels = min(labels, spare)
	}
	_, area = area.Left(labels)
	p.cols.pixels, p.rows.pixels = area.W, area.H
	if area.W >= p.cols.count {
		p.cols.pixels -= area.W % p.cols.count
	}
	if area.H >= p.rows.count {
		p.rows.pixels -= area.H % p.rows.count
	} else if halves {
		p.perCell, p.rows.pixels = 2, min(2*area.H, p.rows.count)
	}
	p.Rect = area.Centre(p.cols.pixels, (p.rows.pixels+p.perCell-1)/p.perCell)
	return p
}

// choose decides which entry each pixel shows.
func (h Heatmap) choose(p *Placement) {
	rows, cols := p.rows, p.cols
	rows.pixels, cols.pixels = min(rows.pixels, rows.count), min(cols.pixels, cols.count)
	var like sample
	if h.Like.rows == p.rows && h.Like.cols == p.cols && slices.Equal(h.Like.columns, p.columns) {
		like = h.Like.sample
	}
	p.sample, p.own = summarise(h.Grid, rows, cols, p.columns, like), [2]int{-1, 0}
	if h.CursorRow >= 0 {
		p.own = [2]int{cols.pixel(p.cursor)*rows.pixels + rows.pixel(h.CursorRow), h.CursorRow*h.Cols + h.CursorCol}
	}
}

// shown returns the place in the grid of the entry that a pixel shows.
func (p Placement) shown(x, y int) int {
	height := min(p.rows.pixels, p.rows.count)
	pixel := x*min(p.cols.pixels, p.cols.count)/p.cols.pixels*height + y*height/p.rows.pixels
	if pixel == p.own[0] {
		return p.own[1]
	}
	return p.sample.entries[pixel]
}

// cursorY returns the row of cells, within the map, that holds the middle of a row of the grid.
func (p Placement) cursorY(row int) int {
	return (p.rows.firstPixel(row) + p.rows.pixel(row)) / 2 / p.perCell
}

// DrawRuler numbers the first and the last column on row y, and marks the cursor's.
func (p Placement) DrawRuler(c *canvas.Canvas, y int) {
	if len(p.columns) > 0 {
		drawRuler(c, canvas.Rect{X: p.X, Y: y, W: p.W, H: 1}, strconv.Itoa(p.columns[0]+1), "m", strconv.Itoa(p.columns[len(p.columns)-1]+1), p.cols.pixel(p.cursor))
	}
}

package plot

import (
	"cmp"
	"slices"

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

// strip is the columns of a grid that one column of pixels stands for.
type strip struct {
	from, to int
	gap      bool // whether they are empty, and squeezed to make room for the others
}

func (s strip) columns() int { return s.to - s.from }

// Window is the part of a grid that a map shows.
type Window struct {
	Rows, Cols int // of the whole grid
	// Occupied, if set, says which columns hold something. Where there is no room for all, the others become thin gaps.
	Occupied             []bool
	CursorRow, CursorCol int
	// Zoom is how many times the window around the cursor has been halved.
	Zoom int
}

// Placement is how a window fills an area. Maps that have the same placement can be compared pixel by pixel.
type Placement struct {
	W, H int // in cells

	rows    axis
	strips  []strip
	wide    int // cells for each strip
	perCell int // pixels in the height of a cell
	hasGaps bool
}

// Place fits the window into so many cells. Entries are enlarged by whole multiples, to at most twice as wide as high.
func (w Window) Place(width, height int, halfCells bool) Placement {
	if width < 1 || height < 1 {
		return Placement{}
	}
	p := Placement{rows: window(w.Rows, w.Zoom, w.CursorRow, 4), perCell: 1}
	if halfCells {
		p.perCell = 2
	}
	p.strips = w.share(window(w.Cols, w.Zoom, w.CursorCol, 4), width)
	p.hasGaps = slices.ContainsFunc(p.strips, func(s strip) bool { return s.gap })
	p.wide, p.rows.pixels = width/len(p.strips), height*p.perCell
	if tall := p.rows.pixels / p.rows.count; tall > 0 {
		// A cell is twice as high as it is wide.
		tall = min(tall, max(1, p.wide*p.perCell/2))
		p.wide, p.rows.pixels = min(p.wide, 4*tall/p.perCell), tall*p.rows.count
	}
	p.W, p.H = p.wide*len(p.strips), (p.rows.pixels+p.perCell-1)/p.perCell
	return p
}

// share divides the columns among at most width strips. If they are too many, the longest runs
// of empty columns become one strip each, and the columns between those share the rest.
func (w Window) share(cols axis, width int) (strips []strip) {
	gaps := w.gaps(cols, width)
	groups, left := make([]strip, len(gaps)+1), 0
	for i := range groups {
		groups[i] = strip{from: cols.first, to: cols.first + cols.count}
		if i > 0 {
			groups[i].from = gaps[i-1].to
		}
		if i < len(gaps) {
			groups[i].to = gaps[i].from
		}
		left += groups[i].columns()
	}
	pixels := apportion(groups, min(width-len(gaps), left))
	for i, group := range groups {
		within := axis{group.from, group.columns(), pixels[i]}
		for pixel := range within.pixels {
			from, to := within.span(pixel)
			strips = append(strips, strip{from: from, to: to})
		}
		if i < len(gaps) {
			strips = append(strips, gaps[i])
		}
	}
	return strips
}

// gaps returns the runs of empty columns that are to be squeezed, from the left.
func (w Window) gaps(cols axis, width int) (gaps []strip) {
	if cols.count <= width || w.Occupied == nil || !slices.Contains(w.Occupied[cols.first:][:cols.count], true) {
		return nil
	}
	for col := cols.first; col < cols.first+cols.count; col++ {
		switch last := len(gaps) - 1; {
		case w.Occupied[col]:
		case last >= 0 && gaps[last].to == col:
			gaps[last].to++
		default:
			gaps = append(gaps, strip{col, col + 1, true})
		}
	}
	// Each gap needs a strip beside it, too.
	slices.SortStableFunc(gaps, func(a, b strip) int { return b.columns() - a.columns() })
	gaps = gaps[:min(len(gaps), (width-1)/2)]
	slices.SortFunc(gaps, func(a, b strip) int { return a.from - b.from })
	return gaps
}

// apportion gives each group that has columns one of the pixels, and each further pixel to the most crowded group.
func apportion(groups []strip, total int) []int {
	pixels, order := make([]int, len(groups)), []int{}
	for i, group := range groups {
		if group.columns() > 0 {
			pixels[i], order = 1, append(order, i)
		}
	}
	for range total - len(order) {
		crowded := slices.MaxFunc(order, func(a, b int) int { return cmp.Compare(groups[a].columns()*pixels[b], groups[b].columns()*pixels[a]) })
		pixels[crowded]++
	}
	return pixels
}

// shareShown returns the share of the entries outside the gaps that have a pixel.
func shareShown(rows axis, strips []strip) float64 {
	var pixels, columns int
	for _, s := range strips {
		if !s.gap {
			pixels, columns = pixels+1, columns+s.columns()
		}
	}
	return float64(pixels*min(rows.pixels, rows.count)) / float64(max(1, columns*rows.count))
}

// Share returns the share of the entries outside the gaps that the map shows. Below 1, it shows a sample.
func (p Placement) Share() float64 { return shareShown(p.rows, p.strips) }

// HasGaps reports whether empty columns have been squeezed.
func (p Placement) HasGaps() bool { return p.hasGaps }

// stripOf returns the strip that holds a column.
func (p Placement) stripOf(col int) int {
	return slices.IndexFunc(p.strips, func(s strip) bool { return col < s.to })
}

// RowAt returns the first row of the grid that a row of the map's cells shows.
func (p Placement) RowAt(y int) int {
	row, _ := p.rows.span(y * p.perCell)
	return row
}

// At returns the area of the map if its top left corner is that of r.
func (p Placement) At(r canvas.Rect) canvas.Rect { return canvas.Rect{X: r.X, Y: r.Y, W: p.W, H: p.H} }

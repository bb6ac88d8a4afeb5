package plot

import (
	"math"
	"math/bits"
	"strings"

	"github.com/guptarohit/asciigraph"

	"rislab/tui/internal/canvas"
)

// raster is how many points of a curve fit across a cell, and down it.
type raster struct{ across, down int }

var (
	dots  = raster{2, 4}
	cells = raster{1, 1}
)

// The parts of a line, as asciigraph is told to write them. A line that changes its
// height leaves the old one at a start corner, and reaches the new one at an end corner.
const level, upright, riseEnd, fallStart, fallEnd, riseStart = '0', '1', '2', '3', '4', '5'

// strokes tell curves apart without colour. Each has a glyph for every part of a line, in that order.
var (
	strokes      = []string{"─│╭╮╰╯", "━┃┏┓┗┛", "═║╔╗╚╝", "╌┆╭╮╰╯"}
	asciiStrokes = []string{"*", "o", "+", "x"}
)

// piece is a part of a line at a place of the raster, counted from its top left.
type piece struct {
	x, y int
	part byte
}

// band is the heights that a series takes in one column of the raster, and the last of them. They are NaN in a gap.
type band struct{ low, high, last float64 }

// bands returns the series in each column, with straight lines between its points.
func (ch Chart) bands(values []float64) []band {
	bands, rows := make([]band, ch.W*ch.raster.across), float64(ch.H*ch.raster.down)
	for x := range bands {
		bands[x] = band{math.NaN(), math.NaN(), math.NaN()}
	}
	add := func(x int, value float64) {
		// One height above and below the raster stands for all that is outside it.
		height := min(max(math.Floor((ch.axis.Height(value)+0.5)*float64(ch.raster.down)), -1), rows)
		if b := bands[x]; math.IsNaN(b.last) {
			bands[x] = band{height, height, height}
		} else {
			bands[x] = band{min(b.low, height), max(b.high, height), height}
		}
	}
	for point, value := range values {
		if !isFinite(value) {
			continue
		}
		end := ch.column(point)
		if point > 0 && isFinite(values[point-1]) {
			start := ch.column(point - 1)
			for x := start + 1; x < end; x++ {
				add(x, values[point-1]+(value-values[point-1])*float64(x-start)/float64(end-start))
			}
		}
		add(end, value)
	}
	return bands
}

// trace has asciigraph join the columns' last heights, and adds the rest of each band. Given
// whole heights, asciigraph has nothing to scale or resample, and its axis is cut off.
func (ch Chart) trace(bands []band) (pieces []piece) {
	heights := []float64{bands[0].last}
	for _, b := range bands {
		heights = append(heights, b.last)
	}
	low, high := Extent(heights)
	if low > high {
		return nil
	}
	top := ch.H*ch.raster.down - 1
	add := func(x, height int, part byte) {
		if height >= 0 && height <= top {
			pieces = append(pieces, piece{x, top - height, part})
		}
	}
	for x, b := range bands {
		for height := b.low; height <= b.high && b.low < b.high; height++ {
			add(x, int(height), upright)
		}
	}
	high = max(high, low+1)
	drawn := asciigraph.Plot(heights,
		asciigraph.Height(int(high-low)), asciigraph.LowerBound(low), asciigraph.UpperBound(high),
		asciigraph.YAxisValueFormatter(func(float64) string { return "" }),
		asciigraph.SeriesChars(asciigraph.CharSet{
			Horizontal: string(level), VerticalLine: string(upright), StartCap: string(level), EndCap: " ",
			ArcDownRight: string(riseEnd), ArcDownLeft: string(fallStart), ArcUpRight: string(fallEnd), ArcUpLeft: string(riseStart),
		}))
	for y, row := range strings.Split(drawn, "\n") {
		for x, part := range []byte(row[strings.IndexAny(row, "┤┼")+len("┤"):]) {
			if part != ' ' {
				add(x, int(high)-y, part)
			}
		}
	}
	return pieces
}

// stroke is what one series draws in one cell.
type stroke struct {
	dots rune
	part byte // 0 if the series does not pass through the cell
}

func (s *stroke) add(p piece, r raster) {
	// Without its start corners, a line of dots is one dot thick.
	if r == dots && (p.part == fallStart || p.part == riseStart) {
		return
	}
	s.dots, s.part = s.dots|brailleBits[p.x%2][p.y%4], p.part
}

func (s stroke) glyph(t *canvas.Theme, r raster, series int) string {
	switch {
	case r == dots:
		return string(blankBraille | s.dots)
	case t.ASCII:
		return asciiStrokes[series%len(asciiStrokes)]
	}
	return string([]rune(strokes[series%len(strokes)])[s.part-level])
}

// drawTraces draws what has been reached of each series in its colour, over the rest of all of them in grey.
func (p Curves) drawTraces(c *canvas.Canvas, ch Chart) {
	reachedColumn := -1
	if p.Reached > 0 {
		reachedColumn = ch.column(min(p.Reached, ch.points) - 1)
	}
	count := len(p.Series)
	reached, ahead := make([]stroke, ch.W*ch.H*count), make([]stroke, ch.W*ch.H)
	pens := make([]canvas.Pen, count)
	for i, series := range p.Series {
		pens[i] = canvas.PenOf(series.Style)
		for _, piece := range ch.trace(ch.bands(series.Values)) {
			if cell := piece.y/ch.raster.down*ch.W + piece.x/ch.raster.across; piece.x <= reachedColumn {
				reached[cell*count+i].add(piece, ch.raster)
			} else {
				ahead[cell].add(piece, ch.raster)
			}
		}
	}
	drawAhead(c, ch, ahead)
	for cell := range ch.W * ch.H {
		x, y := cell%ch.W, cell/ch.W
		inCell := reached[cell*count : (cell+1)*count]
		if i := seriesToDraw(inCell, x); i >= 0 {
			c.Put(ch.X+x, ch.Y+y, inCell[i].glyph(c.Theme, ch.raster, i), pens[i])
		}
	}
	if p.Gap != "" {
		p.shadeGap(c, ch, reachedColumn)
	}
}

// seriesToDraw returns the series with the most dots in a cell of column x, or −1. A cell has one colour, and another
// series' dots in that colour would look like a crossing. Equals take turns, so two close curves are both dashed.
func seriesToDraw(inCell []stroke, x int) int {
	chosen, most := -1, 0
	for turn := range inCell {
		i := (x + turn) % len(inCell)
		if count := bits.OnesCount32(uint32(inCell[i].dots)); count > most {
			chosen, most = i, count
		}
	}
	return chosen
}

func drawAhead(c *canvas.Canvas, ch Chart, ahead []stroke) {
	grey := canvas.PenOf(c.Ahead)
	if grey.Fore == 0 {
		grey.Faint = true
	}
	for cell, s := range ahead {
		glyph := "·"
		if ch.raster == dots {
			glyph = string(blankBraille | s.dots)
		}
		if s.part != 0 {
			c.Put(ch.X+cell%ch.W, ch.Y+cell/ch.W, glyph, grey)
		}
	}
}

// shadeGap shades the cells of which half lies between the first two series, up to a column of the raster.
func (p Curves) shadeGap(c *canvas.Canvas, ch Chart, lastColumn int) {
	upper, lower := ch.bands(p.Series[0].Values), ch.bands(p.Series[1].Values)
	rows, covered := ch.H*ch.raster.down, make([]int, ch.W*ch.H)
	for x := 0; x <= lastColumn; x++ {
		for height := max(lower[x].last, 0); height < min(upper[x].last, float64(rows)); height++ {
			covered[(rows-1-int(height))/ch.raster.down*ch.W+x/ch.raster.across]++
		}
	}
	for i, count := range covered {
		x, y := ch.X+i%ch.W, ch.Y+i/ch.W
		switch cell := c.At(x, y); {
		case 2*count < ch.raster.across*ch.raster.down:
		case c.Pixels:
			cell.Back = c.Tint
			c.Put(x, y, cell.Text, cell.Pen)
		case cell.Text == " ":
			c.Put(x, y, ":", canvas.PenOf(c.Accent.Bold(false)))
		}
	}
}

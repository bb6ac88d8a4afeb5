package plot

import (
	"math"

	"rislab/tui/internal/canvas"
)

// Dots draws lines in an area at 2×4 dots a cell, which makes a dot about
// square. A point's coordinates run from 0 to 1, rightwards and downwards.
type Dots struct {
	Canvas *canvas.Canvas
	Area   canvas.Rect
}

// Point is a place in the area.
type Point struct{ X, Y float64 }

// Cell returns the cell that holds a point, and whether that is in the area.
func (d Dots) Cell(p Point) (x, y int, inside bool) {
	if !(p.X >= 0 && p.X < 1 && p.Y >= 0 && p.Y < 1) || d.Area.W*d.Area.H == 0 {
		return 0, 0, false
	}
	return d.Area.X + int(p.X*float64(d.Area.W)), d.Area.Y + int(p.Y*float64(d.Area.H)), true
}

const blankBraille = 0x2800

var brailleBits = [2][4]rune{{0x01, 0x02, 0x04, 0x40}, {0x08, 0x10, 0x20, 0x80}}

// Dot adds one dot. Where the terminal has none, the whole cell becomes the given character.
func (d Dots) Dot(p Point, ascii string, pen canvas.Pen) {
	x, y, inside := d.Cell(p)
	if !inside {
		return
	}
	glyph := ascii
	if d.Canvas.HasDots() {
		dots := blankBraille | brailleBits[int(p.X*float64(2*d.Area.W))%2][int(p.Y*float64(4*d.Area.H))%4]
		if old := d.Canvas.At(x, y); old.Pen == pen && []rune(old.Text + " ")[0]&^0xff == blankBraille {
			dots |= []rune(old.Text)[0]
		}
		glyph = string(dots)
	}
	d.Canvas.Put(x, y, glyph, pen)
}

// Line joins two points with dots.
func (d Dots) Line(from, to Point, ascii string, pen canvas.Pen) {
	count := math.Ceil(max(math.Abs(to.X-from.X)*float64(2*d.Area.W), math.Abs(to.Y-from.Y)*float64(4*d.Area.H), 1))
	for i := 0.0; i <= count && count < 1e5; i++ {
		d.Dot(Point{from.X + (to.X-from.X)*i/count, from.Y + (to.Y-from.Y)*i/count}, ascii, pen)
	}
}

// Mark puts a glyph at a point.
func (d Dots) Mark(p Point, glyph string, pen canvas.Pen) {
	if x, y, inside := d.Cell(p); inside {
		d.Canvas.Put(x, y, glyph, pen)
	}
}

package export

import (
	"image"
	"slices"
	"unicode/utf8"
)

// The measures of a cell in a picture, in pixels.
const (
	CellWidth, CellHeight = 9, 18
	FontSize, Baseline    = 15, 14
)

// The pixel at which a cell's lines meet.
const midX, midY = CellWidth / 2, CellHeight / 2

var wholeCell = image.Rect(0, 0, CellWidth, CellHeight)

// ShapeOf returns the rectangles that make up a line, a block or a braille pattern, and the share of them that
// is ink. It returns nil for other text. Fonts leave gaps between such characters, or lack them.
func ShapeOf(text string) (shape []image.Rectangle, share float64) {
	switch r, size := utf8.DecodeRuneInString(text); {
	case size != len(text):
		return nil, 0
	case r >= '░' && r <= '▓':
		return []image.Rectangle{wholeCell}, float64(r-'░'+1) / 4
	case r >= '─' && r <= '╿':
		return lineShape(r), 1
	case r >= '▀' && r <= '▟':
		return blockShape(r), 1
	case r >= 0x2800 && r <= 0x28ff:
		return brailleShape(r), 1
	}
	return nil, 0
}

// place returns where a character stands in a list, or −1.
func place(list string, r rune) int { return slices.Index([]rune(list), r) }

// chosen returns the parts whose bits are set.
func chosen(bits int, parts ...image.Rectangle) []image.Rectangle {
	shape := []image.Rectangle{}
	for i, part := range parts {
		if bits>>i&1 != 0 {
			shape = append(shape, part)
		}
	}
	return shape
}

// arms returns strokes from a point to the edges that the bits name: left, right, up and down.
func arms(bits, x, y, thickness int) []image.Rectangle {
	across := image.Rect(x, y, x+thickness, y+thickness)
	left, right, up, down := across, across, across, across
	left.Min.X, right.Max.X, up.Min.Y, down.Max.Y = 0, CellWidth, 0, CellHeight
	switch bits {
	case 0b0011:
		return []image.Rectangle{left.Union(right)}
	case 0b1100:
		return []image.Rectangle{up.Union(down)}
	}
	return chosen(bits, left, right, up, down)
}

func lineShape(r rune) []image.Rectangle {
	// In these lists a character's place is the bits of its arms.
	for _, style := range []struct {
		list      string
		thickness int
	}{{" ╴╶─╵┘└┴╷┐┌┬│┤├┼", 1}, {"     ╯╰  ╮╭", 1}, {" ╸╺━╹┛┗┻╻┓┏┳┃┫┣╋", 2}} {
		if bits := place(style.list, r); bits > 0 {
			return arms(bits, midX, midY, style.thickness)
		}
	}
	if bits := place("   ═ ╝╚  ╗╔ ║", r); bits > 0 {
		slant := 1
		if r == '╚' || r == '╗' {
			slant = -1
		}
		return slices.Concat(arms(bits, midX-1, midY-slant, 1), arms(bits, midX+1, midY+slant, 1))
	}
	var dashes []image.Rectangle
	if i := place("╌╎┄┆┈┊", r); i >= 0 {
		count := 2 + i/2
		for n := range count {
			dash := image.Rect(n*CellWidth/count, midY, (n+1)*CellWidth/count-1, midY+1)
			if i%2 == 1 {
				dash = image.Rect(midX, n*CellHeight/count, midX+1, (n+1)*CellHeight/count-2)
			}
			dashes = append(dashes, dash)
		}
	}
	return dashes
}

func blockShape(r rune) []image.Rectangle {
	block := wholeCell
	switch {
	case r == '▀':
		block.Max.Y = midY
	case r <= '█':
		block.Min.Y = CellHeight - int(r-'▀')*CellHeight/8
	case r <= '▏':
		block.Max.X = int('▐'-r) * CellWidth / 8
	case r == '▐':
		block.Min.X = midX
	case r == '▔':
		block.Max.Y = CellHeight / 8
	case r == '▕':
		block.Min.X = CellWidth - 1
	default:
		return chosen(place(" ▘▝▀▖▌▞▛▗▚▐▜▄▙▟", r), image.Rect(0, 0, midX, midY), image.Rect(midX, 0, CellWidth, midY),
			image.Rect(0, midY, midX, CellHeight), image.Rect(midX, midY, CellWidth, CellHeight))
	}
	return []image.Rectangle{block}
}

func brailleShape(r rune) []image.Rectangle {
	var dots []image.Rectangle
	for _, at := range []image.Point{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
		dots = append(dots, image.Rect(1, 1, 4, 4).Add(image.Pt(at.X*(CellWidth+1)/2, at.Y*CellHeight/4)))
	}
	return chosen(int(r-0x2800), dots...)
}

package export

import (
	"bytes"
	"image"
	"image/color"
	"image/gif"
	"io"
	"strings"
	"time"

	"rislab/tui/internal/canvas"
)

// margin is the paper around the screen, in pixels.
const margin = 8

const (
	// gifHeaderSize is the size of a GIF's header when it has no palette of its own.
	gifHeaderSize = 13
	gifLoop       = "\x21\xff\x0bNETSCAPE2.0\x03\x01\x00\x00\x00"
	gifComment    = "\x21\xfe" + string(rune(len(signature))) + signature + "\x00"
	gifTrailer    = "\x3b"
	// A GIF counts time in ticks, and browsers slow down a frame of fewer than two.
	gifTick, shortestDelay = 10 * time.Millisecond, 2
)

// IsGIF reports whether WriteGIF wrote the file.
func IsGIF(path string) bool {
	start := head(path)
	return strings.HasPrefix(start, "GIF89a") && strings.Contains(start, gifLoop+gifComment)
}

// WriteGIF writes the animation so that it loops. Each frame holds only the cells that have changed.
//
// The library encodes an animation only from all its frames at once, which would take hundreds
// of megabytes. So each frame is encoded as a file, and written without that file's header and trailer.
func (a Animation) WriteGIF(w io.Writer) error {
	glyphs, err := newGlyphs()
	if err != nil {
		return err
	}
	var shown *canvas.Canvas
	var file bytes.Buffer
	err = a(func(c *canvas.Canvas, stay time.Duration) error {
		file.Reset()
		size := pictureBounds(c).Max
		if err := gif.EncodeAll(&file, &gif.GIF{
			Image: []*image.Paletted{glyphs.paint(c, shown)}, Delay: []int{max(shortestDelay, int(stay.Round(gifTick)/gifTick))},
			Disposal: []byte{gif.DisposalNone}, Config: image.Config{Width: size.X, Height: size.Y},
		}); err != nil {
			return err
		}
		if header := file.Next(gifHeaderSize); shown == nil {
			if _, err := io.WriteString(w, string(header)+gifLoop+gifComment); err != nil {
				return err
			}
		}
		shown = c
		_, err := w.Write(file.Next(file.Len() - len(gifTrailer)))
		return err
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, gifTrailer)
	return err
}

func pictureBounds(c *canvas.Canvas) image.Rectangle {
	return image.Rect(0, 0, c.W*CellWidth+2*margin, c.H*CellHeight+2*margin)
}

func cellBounds(at image.Point) image.Rectangle {
	return wholeCell.Add(image.Pt(margin+at.X*CellWidth, margin+at.Y*CellHeight))
}

// paint returns the cells that differ from those shown, or the whole screen if shown is nil.
func (g *glyphs) paint(c, shown *canvas.Canvas) *image.Paletted {
	// The first colour fills the picture: the paper, or else nothing, so that what is shown stays.
	var colors palette
	var bounds image.Rectangle
	var first color.RGBA
	if shown == nil {
		bounds = pictureBounds(c)
		_, first = c.RGB(canvas.Pen{})
	}
	colors.index(first)
	var changed []image.Point
	for y := range c.H {
		for x := range c.W {
			if cell, at := c.At(x, y), image.Pt(x, y); shown == nil || cell != shown.At(x, y) {
				changed, bounds = append(changed, at), bounds.Union(cellBounds(at))
				// These come before the edges of letters, so that a full palette never changes a map's colours.
				fore, back := c.RGB(cell.Pen)
				colors.index(fore)
				colors.index(back)
			}
		}
	}
	if bounds.Empty() {
		bounds = image.Rect(0, 0, 1, 1)
	}
	picture := image.NewPaletted(bounds, nil)
	for _, at := range changed {
		cell, corner := c.At(at.X, at.Y), cellBounds(at).Min
		fore, back := c.RGB(cell.Pen)
		var inks [solid + 1]uint8
		var known [solid + 1]bool
		for i, cover := range g.maskOf(cell.Text, cell.Bold) {
			if !known[cover] {
				inks[cover], known[cover] = colors.index(canvas.Mix(fore, back, float64(cover)/solid)), true
			}
			picture.SetColorIndex(corner.X+i%CellWidth, corner.Y+i/CellWidth, inks[cover])
		}
	}
	picture.Palette = colors.all
	return picture
}

// palette is the colours of one frame.
type palette struct {
	all    color.Palette
	places map[color.RGBA]uint8
}

// index returns a colour's place, or that of the nearest one once all 256 are taken.
func (p *palette) index(c color.RGBA) uint8 {
	place, known := p.places[c]
	switch {
	case known:
		return place
	case len(p.all) < 256:
		place, p.all = uint8(len(p.all)), append(p.all, c)
	default:
		place = uint8(1 + p.all[1:].Index(c)) // the first may be transparent
	}
	if p.places == nil {
		p.places = map[color.RGBA]uint8{}
	}
	p.places[c] = place
	return place
}

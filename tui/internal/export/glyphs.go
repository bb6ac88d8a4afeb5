package export

import (
	"image"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansmonobold"
	"golang.org/x/image/font"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

// solid is the cover of a pixel that is all ink. Few levels between keep a GIF small.
const solid = 4

// mask is how much ink covers each pixel of a cell, row by row.
type mask [CellWidth * CellHeight]uint8

type glyph struct {
	text string
	bold bool
}

// glyphs draws characters, each once.
type glyphs struct {
	regular, bold, fallback font.Face
	masks                   map[glyph]*mask
}

func newGlyphs() (*glyphs, error) {
	var faces []font.Face
	for _, file := range [][]byte{dejavusansmono.TTF, dejavusansmonobold.TTF, dejavusans.TTF} {
		parsed, err := opentype.Parse(file)
		if err != nil {
			return nil, err
		}
		face, err := opentype.NewFace(parsed, &opentype.FaceOptions{Size: FontSize, DPI: 72})
		if err != nil {
			return nil, err
		}
		faces = append(faces, face)
	}
	return &glyphs{faces[0], faces[1], faces[2], map[glyph]*mask{}}, nil
}

func (g *glyphs) maskOf(text string, bold bool) *mask {
	m := g.masks[glyph{text, bold}]
	if m != nil {
		return m
	}
	m = new(mask)
	g.masks[glyph{text, bold}] = m
	if shape, share := ShapeOf(text); shape != nil {
		for i := range m {
			for _, part := range shape {
				if image.Pt(i%CellWidth, i/CellWidth).In(part) {
					m[i] = uint8(share * solid)
				}
			}
		}
		return m
	}
	ink := image.NewAlpha(wholeCell)
	baseline := Baseline
	for _, r := range text {
		if g.draw(ink, r, bold, baseline); unicode.IsUpper(r) {
			baseline -= 2 // the font's accents are placed for small letters
		}
	}
	for i, alpha := range ink.Pix {
		m[i] = uint8((int(alpha)*solid + 150) / 255)
	}
	return m
}

// draw centres a character in the cell, in the first font that has it. One that none has is a question mark.
func (g *glyphs) draw(ink *image.Alpha, r rune, bold bool, baseline int) {
	faces := []font.Face{g.bold, g.regular, g.fallback}
	if !bold {
		faces = faces[1:]
	}
	for _, face := range faces {
		if bounds, advance, has := face.GlyphBounds(r); has {
			if unicode.IsMark(r) {
				advance = bounds.Min.X + bounds.Max.X
			}
			dot := fixed.Point26_6{X: (fixed.I(CellWidth) - advance) / 2, Y: fixed.I(baseline)}
			(&font.Drawer{Dst: ink, Src: image.Opaque, Face: face, Dot: dot}).DrawString(string(r))
			return
		}
	}
	if !unicode.IsMark(r) {
		g.draw(ink, '?', bold, baseline)
	}
}

package sweep

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"html"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const pngDPI = 300

// creator is written into every plot, so that it is known again.
const creator = "rislab sweep"

// newCanvas returns a canvas for a file with the ending .png, .svg or .pdf.
func newCanvas(ending string, width, height vg.Length) vg.CanvasWriterTo {
	switch ending {
	case ".png":
		return withMaths{edited{vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))}, markPNG}}
	case ".svg":
		return edited{vgsvg.New(width, height), editSVG}
	}
	return withMaths{newPDF(width, height)}
}

// edited is a canvas whose file is changed as it is written.
type edited struct {
	vg.CanvasWriterTo
	edit func([]byte) []byte
}

func (c edited) WriteTo(w io.Writer) (int64, error) {
	var file bytes.Buffer
	if _, err := c.CanvasWriterTo.WriteTo(&file); err != nil {
		return 0, err
	}
	return bytes.NewReader(c.edit(file.Bytes())).WriteTo(w)
}

// pngHeaderSize is the length of the signature and the IHDR chunk.
const pngHeaderSize = 33

// pngMarks returns the chunks that give the creator, and the resolution from which LaTeX and Word take the size.
func pngMarks() []byte {
	chunk := func(content []byte) []byte {
		size := binary.BigEndian.AppendUint32(nil, uint32(len(content)-4))
		return binary.BigEndian.AppendUint32(append(size, content...), crc32.ChecksumIEEE(content))
	}
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(pngDPI/0.0254)))
	return append(chunk(slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{1})), chunk([]byte("tEXtSoftware\x00"+creator))...)
}

func markPNG(file []byte) []byte { return slices.Insert(file, pngHeaderSize, pngMarks()...) }

const svgStart = "-->\n<!-- " + creator + " -->\n<svg "

// svgEdits shorten gonum's SVG, which repeats the font in every text, and names no other for viewers that lack it.
// Each matches only within a tag, since quotes and angle brackets in a text are escaped.
var svgEdits = []struct {
	old *regexp.Regexp
	new string
}{
	{regexp.MustCompile(`-->\n<svg `), svgStart + `font-family="Liberation Serif,Times New Roman,Times,serif" font-size="8" `},
	{regexp.MustCompile(`\s+style="font-family:[^"]*font-size:`), ` style="font-size:`},
	{regexp.MustCompile(` style="font-size:8px"`), ""},
	{regexp.MustCompile(`"scale\(1, -1\)"`), `"scale(1,-1)"`},
}

var (
	svgPlaces = regexp.MustCompile(`<path d="[^"]*"|<text x="[^"]*" y="[^"]*"`)
	svgNumber = regexp.MustCompile(`\d+\.\d+(e-\d+)?`)
	svgText   = regexp.MustCompile(`(<text [^>]*?(?:font-size:([\d.]+)px[^>]*)?)>([^<]{3,})</text>`)
)

func editSVG(file []byte) []byte {
	for _, edit := range svgEdits {
		file = edit.old.ReplaceAllLiteral(file, []byte(edit.new))
	}
	file = svgText.ReplaceAllFunc(file, fixWidth)
	return svgPlaces.ReplaceAllFunc(file, func(places []byte) []byte {
		// A tenth of a point is finer than print shows.
		return svgNumber.ReplaceAllFunc(places, func(number []byte) []byte {
			v, _ := strconv.ParseFloat(string(number), 64) // the pattern matches only numbers
			return strconv.AppendFloat(nil, math.Round(10*v)/10, 'f', -1, 64)
		})
	})
}

// fixWidth gives a text the width that it was laid out with. In a browser that has only
// a wider font than Times, it would otherwise run into its neighbour or off the page.
func fixWidth(element []byte) []byte {
	parts := svgText.FindSubmatch(element)
	size, err := strconv.ParseFloat(string(parts[2]), 64)
	if err != nil {
		size = textSize
	}
	face, words := font.DefaultCache.Lookup(plot.DefaultFont, vg.Length(size)), html.UnescapeString(string(parts[3]))
	lacks := func(r rune) bool { glyph, _ := face.Face.GlyphIndex(nil, r); return glyph == 0 }
	if strings.ContainsFunc(words, lacks) {
		return element // its width is not known
	}
	return fmt.Appendf(nil, `%s textLength="%.1f" lengthAdjust="spacingAndGlyphs">%s</text>`, parts[1], face.Width(words), parts[3])
}

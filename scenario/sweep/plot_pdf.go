package sweep

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a vg.Canvas whose text is Unicode. gonum's own PDF canvas knows
// only Windows-1252, and does not give access to its document.
//
// Its y axis points up, like that of PDF itself, whereas fpdf's methods count down from the top.
type pdfCanvas struct {
	doc           *fpdf.Fpdf
	width, height vg.Length
	pens          []pen // the last is in force
}

// pen is what Push saves. fpdf remembers settings that PDF's own stack restores,
// so each is set again whenever something is drawn.
type pen struct {
	ink    color.NRGBA
	width  float64
	dashes []float64
	offset float64
}

func newPDF(width, height vg.Length) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	doc.SetCreator(creator, false)
	doc.AddPage()
	c := &pdfCanvas{doc: doc, width: width, height: height, pens: make([]pen, 1)}
	vg.Initialize(c)
	c.Push() // fpdf transforms only inside a saved state
	return c
}

func (c *pdfCanvas) pen() *pen                    { return &c.pens[len(c.pens)-1] }
func (c *pdfCanvas) Size() (x, y vg.Length)       { return c.width, c.height }
func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.pen().width = width.Points() }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	p := c.pen()
	p.dashes, p.offset = nil, offset.Points()
	for _, length := range pattern {
		p.dashes = append(p.dashes, length.Points())
	}
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	c.pen().ink = color.NRGBAModel.Convert(ink).(color.NRGBA)
}

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) Translate(by vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: by.X.Points(), F: by.Y.Points()})
}

func (c *pdfCanvas) Scale(x, y float64) { c.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) Push() {
	c.pens = append(c.pens, *c.pen())
	c.doc.TransformBegin()
}

func (c *pdfCanvas) Pop() {
	c.pens = c.pens[:len(c.pens)-1]
	c.doc.TransformEnd()
}

func (c *pdfCanvas) at(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c *pdfCanvas) useInk() {
	ink := c.pen().ink
	for _, set := range []func(r, g, b int){c.doc.SetDrawColor, c.doc.SetFillColor, c.doc.SetTextColor} {
		set(int(ink.R), int(ink.G), int(ink.B))
	}
	c.doc.SetAlpha(float64(ink.A)/math.MaxUint8, "Normal")
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if p := c.pen(); p.width > 0 {
		c.doc.SetLineWidth(p.width)
		c.doc.SetDashPattern(p.dashes, p.offset)
		c.paint(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) { c.paint(path, "F") }

func (c *pdfCanvas) paint(path vg.Path, style string) {
	if len(path) == 0 {
		return
	}
	c.useInk()
	for _, part := range path {
		x, y := c.at(part.Pos)
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(x, y)
		case vg.LineComp:
			c.doc.LineTo(x, y)
		case vg.ArcComp:
			const degrees = 180 / math.Pi
			c.doc.ArcTo(x, y, part.Radius.Points(), part.Radius.Points(), 0, part.Start*degrees, (part.Start+part.Angle)*degrees)
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.SetErrorf("a Bézier curve can't be drawn in a PDF plot")
		}
	}
	c.doc.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	name := string(face.Font.Typeface + font.Typeface(face.Font.Variant))
	if c.doc.GetFontDesc(name, "").Ascent == 0 {
		var source bytes.Buffer
		_, err := face.Face.WriteSourceTo(nil, &source)
		c.doc.SetError(err)
		c.doc.AddUTF8FontFromBytes(name, "", source.Bytes())
	}
	c.useInk()
	c.doc.SetFont(name, "", face.Font.Size.Points())
	x, y := c.at(at)
	c.doc.Text(x, y, text)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("an image can't be drawn in a PDF plot")
}

// WriteTo implements io.WriterTo, and ends the drawing.
func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	c.Pop()
	var document bytes.Buffer
	if err := c.doc.Output(&document); err != nil {
		return 0, err
	}
	return document.WriteTo(w)
}

package sweep

import (
	"errors"
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"rislab/scenario/files"
)

// A figure is as wide as one column of a journal, so its sizes in points are those in print.
const (
	figureWidth = 3.5 * vg.Inch
	margin      = 4
	innerWidth  = figureWidth - 2*margin
	titleSize   = 10
	textSize    = 8
	smallSize   = 7
)

// strip is a part of a figure that takes its whole width. The strips stand one under another.
type strip struct {
	height vg.Length
	paint  func(draw.Canvas)
}

// draw writes the plot as stem.png, stem.svg and stem.pdf.
func (p *Plan) draw(stem string, summaries []Summary) error {
	title, _ := p.drawnTitle() // opening the folder has given the warnings
	strips := []strip{paragraph(title, titleSize, draw.XCenter)}
	var notes []string
	if p.Plot == "nmse_map" {
		maps, err := p.maps(summaries)
		if err != nil {
			return err
		}
		strips, notes = append(strips, maps...), p.mapNotes()
	} else {
		curves := p.curves(summaries)
		rows := p.panels(curves, summaries)
		// The curves with a panel of their own start a new row of the legend.
		main, apart := separateRules(curves[:min(len(curves), mostLegendEntries)])
		strips = append(strips, legend(slices.Insert(apart, 0, main)...))
		strips, notes = append(strips, p.charts(rows)...), legendNotes(curves)
		for _, n := range slices.Concat(rows...) {
			if n.note != "" {
				notes = append(notes, n.note)
			}
		}
	}
	strips = append(strips, paragraph(strings.Join(fold(p.caption(summaries, notes), smallSize, innerWidth), "\n"), smallSize, draw.XLeft))
	var problems []error
	for _, ending := range []string{".png", ".svg", ".pdf"} {
		problems = append(problems, writeStrips(stem+ending, ending, strips))
	}
	return errors.Join(problems...)
}

// writeStrips writes a picture in the format of the given ending.
func writeStrips(path, ending string, strips []strip) error {
	height := vg.Length(2 * margin)
	for _, s := range strips {
		height += s.height
	}
	canvas := newCanvas(ending, figureWidth, height)
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	rest := draw.Crop(page, margin, -margin, margin, -margin)
	for _, s := range strips {
		s.paint(draw.Crop(rest, 0, 0, rest.Size().Y-s.height, 0))
		rest.Max.Y -= s.height
	}
	return files.Write(path, func(w io.Writer) error {
		_, err := canvas.WriteTo(w)
		return err
	})
}

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: color.Black, Font: font.From(plot.DefaultFont, size), XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

// lineHeight is the distance between lines of text, as a multiple of its size.
const lineHeight = 1.2

// paragraph returns a strip with lines of text, at the left or in the centre.
func paragraph(lines string, size vg.Length, align text.XAlignment) strip {
	if lines == "" {
		return strip{paint: func(draw.Canvas) {}}
	}
	return strip{vg.Length(strings.Count(lines, "\n")+1)*size*lineHeight + 3, func(c draw.Canvas) {
		at := vg.Point{X: c.Min.X - vg.Length(align)*c.Size().X, Y: c.Max.Y}
		for line := range strings.SplitSeq(lines, "\n") {
			c.FillText(textStyle(size, align, draw.YTop), at, line)
			at.Y -= size * lineHeight
		}
	}}
}

// fold breaks a caption or a label into lines.
func fold(words string, size, room vg.Length) []string {
	const mostLines = 12
	return foldLines(font.DefaultCache.Lookup(plot.DefaultFont, size), words, room, mostLines)
}

package sweep

import (
	"fmt"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	mostLegendEntries = 48
	// The line that shows a curve's dashes, and the room that it takes with its spaces, in points.
	sampleLength, sampleRoom = 20, 28
)

// legend names the curves in as many columns as fit, row by row. Each group starts a new row.
func legend(groups ...[]curve) strip {
	style := textStyle(textSize, draw.XLeft, draw.YCenter)
	type entry struct {
		curve
		lines []string
		at    vg.Point // from the top left corner, downwards
	}
	var entries []entry
	var height vg.Length
	for _, group := range groups {
		var widest vg.Length
		for _, c := range group {
			widest = max(widest, textWidth(c.label, textSize)+sampleRoom)
		}
		columns := max(1, int(innerWidth/widest))
		for i, c := range group {
			lines := fold(c.label, textSize, innerWidth-sampleRoom)
			entries = append(entries, entry{c, lines, vg.Point{X: vg.Length(i%columns) * innerWidth / vg.Length(columns), Y: height + textSize*lineHeight/2}})
			if i%columns == columns-1 || i == len(group)-1 {
				height += vg.Length(len(lines))*textSize*lineHeight + 0.5
			}
		}
	}
	return strip{height + 2, func(c draw.Canvas) {
		for _, e := range entries {
			at := vg.Point{X: c.Min.X + e.at.X, Y: c.Max.Y - e.at.Y}
			e.paintLine(c, at, at.Add(vg.Point{X: sampleLength}))
			e.paintMarkers(c, at.Add(vg.Point{X: sampleLength / 2}))
			for i, line := range e.lines {
				c.FillText(style, at.Add(vg.Point{X: sampleLength + 3, Y: 0.8 - vg.Length(i)*textSize*lineHeight}), line)
			}
		}
	}}
}

func legendNotes(curves []curve) []string {
	if len(curves) <= mostLegendEntries {
		return nil
	}
	return []string{fmt.Sprintf("The legend has the first %d of %d curves.", mostLegendEntries, len(curves))}
}

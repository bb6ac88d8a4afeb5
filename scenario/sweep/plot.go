package sweep

import (
	"errors"
	"io"
	"slices"
	"strings"

	textwidth "golang.org/x/text/width"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"rislab/algos"
	"rislab/scenario/files"
)

// draw writes the plot as stem.png, stem.svg and stem.pdf.
func (p *Plan) draw(stem string, summaries []Summary) error {
	titled := *p
	titled.Title, _ = p.drawnTitle() // RunIn has given the warnings
	width, height, paint := 6.6*vg.Inch, 3.4*vg.Inch, titled.paintCurves
	if p.Plot == "nmse_map" {
		width, paint = vg.Length(len(p.Algo))*3.3*vg.Inch, titled.paintMaps
	}
	var problems []error
	for ending, canvas := range map[string]vg.CanvasWriterTo{
		".png": withMaths{vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(200))}},
		".svg": vgsvg.New(width, height), ".pdf": withMaths{newPDF(width, height)},
	} {
		problems = append(problems, files.Write(stem+ending, func(w io.Writer) error {
			if err := paint(draw.Crop(draw.New(canvas), 4, -4, 4, -4), summaries); err != nil {
				return err
			}
			_, err := canvas.WriteTo(w)
			return err
		}))
	}
	return errors.Join(problems...)
}

// label names an algorithm for a reader, and returns its place in the table.
func (p *Plan) label(algo int) (text string, rank int) {
	name, changes := split(p.Algo[algo])
	rank = slices.IndexFunc(algos.Algorithms(), func(a algos.Algorithm) bool { return a.Name == name })
	if text = algos.Algorithms()[rank].Title; algos.Algorithms()[rank].Definition().BeyondPaper {
		text += " (not the paper's)"
	}
	for _, change := range changes {
		if value, ok := strings.CutPrefix(change, "rules="); ok {
			change = value + " rules"
		} else if value, ok := strings.CutPrefix(change, "max_iterations="); ok {
			change = value + " iterations"
		}
		text += ", " + textwidth.Fold.String(change)
	}
	return text, rank
}

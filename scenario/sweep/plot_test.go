package sweep

import (
	"encoding/xml"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"

	"rislab/scenario/files"
)

func readPNG(t *testing.T, path string) image.Image {
	f, err := os.Open(path)
	must(t, err)
	defer func() { _ = f.Close() }()
	picture, err := png.Decode(f)
	must(t, err)
	return picture
}

func TestATitleIsTheSameInAllThreeFormats(t *testing.T) {
	const maths = "σ² ≤ −10 dB é ∇ ∈ ℂ (a\\b) <&>"
	folder, warnings := t.TempDir(), ""
	p := planOf(t, Definition{Title: maths + " 误\a\uffff", Algo: []string{"ls", "ls keep=1"}, Vary: []string{"snr_db=0,9"}, Trials: 3})
	_, err := p.RunIn(t.Context(), Job{Folder: folder, Warn: func(warning string) { warnings += warning }})
	must(t, err)
	if !strings.Contains(warnings, `such as "误",`) || !strings.Contains(warnings, "[U+0007 U+FFFF]") {
		t.Errorf("warnings: %s", warnings)
	}

	stem := filepath.Join(folder, "plot")
	svg, err := os.ReadFile(stem + ".svg")
	must(t, err)
	var picture struct {
		Texts []string `xml:"g>text"`
	}
	if must(t, xml.Unmarshal(svg, &picture)); picture.Texts[0] != maths+" 误" {
		t.Errorf("the SVG has %q", picture.Texts)
	}

	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("needs Poppler")
	}
	text, err := exec.Command("pdftotext", stem+".pdf", "-").Output()
	if must(t, err); !strings.Contains(string(text), maths+" \ufffd") {
		t.Errorf("the PDF has %q", text)
	}
	// Poppler's picture of the PDF is the PNG, in squares of a tenth of an inch.
	must(t, exec.Command("pdftoppm", "-r", "300", "-png", "-singlefile", stem+".pdf", stem+"-pdf").Run())
	ours, popplers := readPNG(t, stem+".png"), readPNG(t, stem+"-pdf.png")
	grey := func(c color.Color) float64 { return float64(color.GrayModel.Convert(c).(color.Gray).Y) / 255 }
	differences := map[image.Point]float64{}
	for y := range ours.Bounds().Dy() {
		for x := range ours.Bounds().Dx() {
			differences[image.Pt(x, y).Div(30)] += (grey(ours.At(x, y)) - grey(popplers.At(x, y))) / 900
		}
	}
	for square, difference := range differences {
		if math.Abs(difference) > 0.1 {
			t.Errorf("the square at %v differs by %.2f", square.Mul(30), difference)
		}
	}
}

// The widths are those of Adobe's metrics for Times-Roman, in thousandths of the size: H 722, e 444, l 278, o 500, < 564.
func TestAnSVGFixesTheWidthOfEachTextThatItCanMeasure(t *testing.T) {
	for element, want := range map[string]string{
		`<text x="1" style="font-size:10px">Hello&lt;</text>`: `<text x="1" style="font-size:10px" textLength="27.9" lengthAdjust="spacingAndGlyphs">Hello&lt;</text>`,
		`<text x="1">Hello</text>`:                            `<text x="1" textLength="17.8" lengthAdjust="spacingAndGlyphs">Hello</text>`,
		`<text x="1">Hello 误</text>`:                          `<text x="1">Hello 误</text>`,
	} {
		if got := string(editSVG([]byte(element))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAMapHasItsTitle(t *testing.T) {
	p, folder := planOf(t, Definition{Title: "By α", Plot: "nmse_map", Algo: []string{"ls"}, Vary: []string{"snr_db=0,9", "pilots=8,9"}, Trials: 1}), t.TempDir()
	_, err := p.RunIn(t.Context(), Job{Folder: folder})
	must(t, err)
	if svg, err := os.ReadFile(filepath.Join(folder, "plot.svg")); !strings.Contains(string(svg), ">By α</text>") {
		t.Errorf("%v\n%s", err, svg)
	}
}

func TestALongTitleIsFoldedAndThenCut(t *testing.T) {
	const words = "Error against pilots "
	title, warnings := Definition{Title: strings.Repeat(words, 4)}.drawnTitle()
	if strings.Count(title, "\n") != 1 || strings.ReplaceAll(title, "\n", " ")+" " != strings.Repeat(words, 4) || warnings != nil {
		t.Errorf("%q, %q", title, warnings)
	}
	if _, warnings := (Definition{Title: strings.Repeat("x", 100_000)}).drawnTitle(); len(warnings) != 1 {
		t.Errorf("%q", warnings)
	}
}

func TestPlotsOfTheFirstReleaseAreRecognised(t *testing.T) {
	for height, want := range map[vg.Length]bool{3.4 * vg.Inch: true, 4 * vg.Inch: false} {
		for _, canvas := range []vg.CanvasWriterTo{vgpdf.New(6.6*vg.Inch, height), vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(vg.Inch, height), vgimg.UseDPI(200))}} {
			path := filepath.Join(t.TempDir(), "plot")
			must(t, files.Write(path, func(w io.Writer) error { _, err := canvas.WriteTo(w); return err }))
			if isPlot(path) != want {
				t.Errorf("%T of height %v", canvas, height)
			}
		}
	}
}

package canvas

import (
	"image/color"
	"strconv"

	"charm.land/lipgloss/v2"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
)

// Color is the terminal's default (0), one of its 256 colours, or a direct colour.
type Color uint32

const (
	indexed Color = 1 << 24
	direct  Color = 1 << 25
)

// Pen is how one cell looks. Unlike a Lip Gloss style, it is small and can be compared.
type Pen struct {
	Fore, Back                              Color
	Bold, Faint, Italic, Underline, Reverse bool
}

// PenOf returns the pen that draws cells in a style.
func PenOf(s lipgloss.Style) Pen {
	return Pen{Fore: colorOf(s.GetForeground()), Back: colorOf(s.GetBackground()), Bold: s.GetBold(), Faint: s.GetFaint(), Reverse: s.GetReverse()}
}

func parsedPen(s uv.Style) Pen {
	return Pen{
		Fore: colorOf(s.Fg), Back: colorOf(s.Bg), Underline: s.Underline != uv.UnderlineNone,
		Bold: s.Attrs&uv.AttrBold != 0, Faint: s.Attrs&uv.AttrFaint != 0, Italic: s.Attrs&uv.AttrItalic != 0, Reverse: s.Attrs&uv.AttrReverse != 0,
	}
}

func colorOf(c color.Color) Color {
	switch c := c.(type) {
	case nil, lipgloss.NoColor:
		return 0
	case ansi.BasicColor:
		return indexed | Color(c)
	case ansi.IndexedColor:
		return indexed | Color(c)
	}
	r, g, b, _ := c.RGBA()
	return direct | Color(r>>8<<16|g>>8<<8|b>>8)
}

// String returns the cell as styled text.
func (c Cell) String() string { return string(c.appendSGR(nil)) + c.Text + ansi.ResetStyle }

func (p Pen) appendSGR(out []byte) []byte {
	out = append(out, "\x1b[0"...)
	for _, attribute := range []struct {
		on   bool
		code string
	}{{p.Bold, ";1"}, {p.Faint, ";2"}, {p.Italic, ";3"}, {p.Underline, ";4"}, {p.Reverse, ";7"}} {
		if attribute.on {
			out = append(out, attribute.code...)
		}
	}
	return append(p.Back.appendSGR(p.Fore.appendSGR(out, 30), 40), 'm')
}

func (c Color) appendSGR(out []byte, base int) []byte {
	var codes []int
	switch v := int(c & 0xffffff); {
	case c&direct != 0:
		codes = []int{base + 8, 2, v >> 16, v >> 8 & 0xff, v & 0xff}
	case c == 0:
	case v < 8:
		codes = []int{base + v}
	case v < 16:
		codes = []int{base + 52 + v}
	default:
		codes = []int{base + 8, 5, v}
	}
	for _, code := range codes {
		out = strconv.AppendInt(append(out, ';'), int64(code), 10)
	}
	return out
}

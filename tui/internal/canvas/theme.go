package canvas

import (
	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/lucasb-eyer/go-colorful"
)

// Terminal is what is known of the viewer's terminal, and how they want it.
type Terminal struct {
	Profile  colorprofile.Profile
	Light    bool // the background
	ASCII    bool
	Charset  string // of its input, as the locale names it, if that is not UTF-8
	Contrast bool   // for projectors: no dim text, and a brighter ramp
	Glyphs   Repertoire
}

// Theme gives each meaning its look on one terminal. The colours are safe for
// the common kinds of colour blindness: the ramps run one way in lightness, and
// the rest follow Okabe and Ito.
type Theme struct {
	Terminal
	// Pixels is whether a cell can show two values as coloured half blocks.
	// Otherwise glyphs carry the magnitude.
	Pixels bool

	// Every style makes its text safe, and spells it in the characters that the terminal has.
	Normal, Bold, Dim, Border, Accent, Good, Bad, Cursor lipgloss.Style
	// Ahead is for the part of a curve that is still to come.
	Ahead lipgloss.Style
	// Missed and FalseAlarm mark the two errors of a support. No ramp holds their colours.
	Missed, FalseAlarm lipgloss.Style
	// Guide marks the empty entries in the cursor's row and column, and Tint lies behind a part of a chart.
	Guide, Tint Color
	// Stripe is for the zeros of the occupied columns in a map that has gaps, so that those columns stand out.
	Stripe Color

	ramp []Color
}

// hue is one colour on dark and on light backgrounds, in RGB and among the 16.
type hue struct{ dark, light, dark16, light16 Color }

var (
	grey    = hue{0x9a9fb0, 0x5f6470, 7, 8}
	outline = hue{0x555a6e, 0xa9adb8, 8, 8}
	violet  = hue{0xb9a6ff, 0x5b3fc4, 13, 5}
	green   = hue{0x2fcf9f, 0x007a59, 10, 2}
	red     = hue{0xff7a50, 0xc03a00, 9, 1}
	pink    = hue{0xff5fd2, 0xe0109a, 13, 5}
	scarlet = hue{0xff4030, 0xe82010, 9, 1}
	extreme = hue{0xffffff, 0x000000, 15, 0}
)

// Ramps, from nothing to the peak, for dark and light backgrounds.
var (
	darkRamp      = []Color{0x1c1a30, 0x40357e, 0x31688e, 0x21918c, 0x35b779, 0x90d743, 0xfde725}
	lightRamp     = []Color{0xf1f1e8, 0xc7e9b4, 0x7fcdbb, 0x41b6c4, 0x1d91c0, 0x225ea8, 0x2a3cb0}
	darkContrast  = []Color{0x000000, 0x2030c0, 0x0090e0, 0x30e0c0, 0xa0f040, 0xffff00}
	lightContrast = []Color{0xffffff, 0xe0f060, 0x50d060, 0x00a0b0, 0x0060e0, 0x1020d0}
	dark256       = []Color{234, 18, 19, 24, 25, 31, 36, 71, 77, 113, 149, 185, 226}
	light256      = []Color{255, 187, 151, 115, 74, 73, 32, 26, 25, 20, 19}
	dark16        = []Color{12, 12, 6, 10, 11}
	light16       = []Color{6, 6, 4, 4, 4}
)

// NewTheme returns the theme for a terminal.
func NewTheme(term Terminal) *Theme {
	t := &Theme{Terminal: term, Pixels: term.Profile >= colorprofile.ANSI256 && !term.ASCII}
	t.Normal = lipgloss.NewStyle().Transform(t.spell)
	t.Bold, t.Dim, t.Border, t.Accent = t.Normal.Bold(true), t.style(grey), t.style(outline), t.style(violet).Bold(true)
	t.Good, t.Bad, t.Cursor = t.style(green), t.style(red), t.style(pink).Bold(true)
	t.Missed, t.FalseAlarm = t.style(scarlet).Bold(true), t.style(extreme).Bold(true)
	if t.Ahead = t.Border; term.Contrast {
		t.Ahead = t.Dim.Bold(false)
		t.Dim, t.Border = t.Normal, t.Normal
	}
	t.Tint = direct | t.pick([]Color{0x372c60}, []Color{0xe2daff})[0]
	t.Stripe = direct | t.pick([]Color{0x302e48}, []Color{0xdfdfd6})[0]
	t.Guide = direct | t.pick([]Color{0x4a4a52}, []Color{0xe4d0e0})[0]
	switch {
	case term.Profile == colorprofile.TrueColor && term.Contrast:
		t.ramp = blend(t.pick(darkContrast, lightContrast))
	case term.Profile == colorprofile.TrueColor:
		t.ramp = blend(t.pick(darkRamp, lightRamp))
	case term.Profile == colorprofile.ANSI256:
		t.ramp = palette(t.pick(dark256, light256))
	case term.Profile == colorprofile.ANSI:
		t.ramp = palette(t.pick(dark16, light16))
	default:
		t.ramp = []Color{0}
	}
	return t
}

func (t *Theme) pick(dark, light []Color) []Color {
	if t.Light {
		return light
	}
	return dark
}

func (t *Theme) style(h hue) lipgloss.Style {
	colors := t.pick([]Color{h.dark, h.dark16}, []Color{h.light, h.light16})
	switch {
	case t.Profile >= colorprofile.ANSI256:
		return t.Normal.Foreground((direct | colors[0]).rgb(0)).Bold(t.Contrast)
	case t.Profile == colorprofile.ANSI:
		return t.Normal.Foreground(lipgloss.ANSIColor(colors[1])).Bold(t.Contrast)
	}
	return t.Normal
}

// Ink returns the style for a colour that was chosen for white paper, as 0xRRGGBB.
// It keeps the hue, and changes the lightness so that text can be read on this background.
func (t *Theme) Ink(rgb uint32) lipgloss.Style {
	angle, chroma, lightness := colorful.Color{R: float64(rgb>>16&0xff) / 255, G: float64(rgb>>8&0xff) / 255, B: float64(rgb&0xff) / 255}.Hcl()
	at := func(lightness float64) Color {
		r, g, b := colorful.Hcl(angle, chroma, lightness).Clamped().RGB255()
		return Color(r)<<16 | Color(g)<<8 | Color(b)
	}
	h := hue{dark: at(max(lightness, 0.7)), light: at(min(lightness, 0.48)), dark16: 15}
	if chroma > 0.1 {
		h.light16 = nearestOfSix[int(angle/30)%len(nearestOfSix)]
		h.dark16 = h.light16 + 8
	}
	return t.style(h)
}

// nearestOfSix gives the terminal's red, green, yellow, blue, magenta or cyan for each 30° of hue.
var nearestOfSix = []Color{1, 1, 3, 3, 2, 2, 6, 6, 4, 4, 5, 5}

func palette(numbers []Color) []Color {
	colors := make([]Color, len(numbers))
	for i, n := range numbers {
		colors[i] = indexed | n
	}
	return colors
}

// blend returns a ramp through the stops. Its steps are about 1 dB: finer ones
// would not be seen, and would make more cells change from frame to frame.
func blend(stops []Color) []Color {
	const between = 6
	var colors []Color
	for i := range (len(stops)-1)*between + 1 {
		from, to, part := stops[i/between], stops[min(i/between+1, len(stops)-1)], Color(i%between)
		color := direct
		for shift := 0; shift < 24; shift += 8 {
			color |= ((from>>shift&0xff)*(between-part) + (to>>shift&0xff)*part) / between << shift
		}
		colors = append(colors, color)
	}
	return colors
}

// Color returns the ramp's colour at a level from 0 to 1.
func (t *Theme) Color(level float64) Color { return t.ramp[notch(level, len(t.ramp))] }

var (
	shades      = []string{"░", "▒", "▓", "█"}
	asciiShades = []string{":", "-", "=", "+", "*", "%", "@"}
)

// Shade returns a cell that shows a level from 0 to 1. Without pixels, a dot stands for the lowest levels, and so outlines a map.
func (t *Theme) Shade(level float64) Cell {
	glyphs := shades
	if t.ASCII {
		glyphs = asciiShades
	}
	step := notch(level, len(glyphs)+1)
	switch {
	case t.Pixels:
		return Cell{" ", Pen{Back: t.Color(level)}}
	case step == 0:
		return Cell{"·", Pen{Fore: colorOf(t.Border.GetForeground())}}
	}
	return Cell{glyphs[step-1], Pen{Fore: t.Color(max(level, 0.3))}}
}

// HasDots reports whether the terminal can draw braille patterns.
func (t *Theme) HasDots() bool { return !t.ASCII && t.Glyphs != ConsoleGlyphs }

// notch returns which of n equal parts of the range from 0 to 1 holds the level.
func notch(level float64, n int) int {
	if !(level > 0) {
		return 0
	}
	return min(int(min(level, 1)*float64(n)), n-1)
}

// OnMap returns the style for text that stands on an empty map.
func (t *Theme) OnMap() lipgloss.Style {
	if !t.Pixels {
		return t.Dim
	}
	ink, _ := t.RGB(PenOf(t.Dim))
	return t.Dim.Foreground(ink).Background(t.Color(0).rgb(0))
}

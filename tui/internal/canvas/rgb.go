package canvas

import (
	"image/color"

	"github.com/charmbracelet/x/ansi"
)

// RGB returns the colours in which a picture shows a style, with reverse video and faintness applied.
func (t *Theme) RGB(s Pen) (fore, back color.RGBA) {
	paper, ink := direct|0x101014, direct|0xe4e4e8
	if t.Light {
		paper, ink = direct|0xffffff, direct|0x16161a
	}
	if fore, back = s.Fore.rgb(ink), s.Back.rgb(paper); s.Reverse {
		fore, back = back, fore
	}
	if s.Faint {
		fore = Mix(fore, back, 0.55)
	}
	return fore, back
}

func (c Color) rgb(fallback Color) color.RGBA {
	switch {
	case c&direct != 0:
		return color.RGBA{uint8(c >> 16), uint8(c >> 8), uint8(c), 0xff}
	case c&indexed != 0:
		r, g, b, _ := ansi.IndexedColor(c & 0xff).RGBA()
		return color.RGBA{uint8(r >> 8), uint8(g >> 8), uint8(b >> 8), 0xff}
	}
	return fallback.rgb(0)
}

// Mix returns the colour of a pixel of which fore covers the given share.
func Mix(fore, back color.RGBA, share float64) color.RGBA {
	mix := func(f, b uint8) uint8 { return uint8(float64(f)*share + float64(b)*(1-share) + 0.5) }
	return color.RGBA{mix(fore.R, back.R), mix(fore.G, back.G), mix(fore.B, back.B), 0xff}
}

// Hex returns a colour as #rrggbb.
func Hex(c color.RGBA) string {
	return (direct | Color(c.R)<<16 | Color(c.G)<<8 | Color(c.B)).hex("")
}

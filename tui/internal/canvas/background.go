package canvas

import (
	"math"
	"sync"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// Text whose relative luminance is in this range has a contrast, as WCAG defines it,
// of at least 3.4:1 on black and 3.7:1 on white.
const leastLuminance, mostLuminance = 0.12, 0.23

// ofSixteen replaces each of the 16 colours by one that is neither pale nor dark in the
// usual palettes. Green has no such shade, and becomes the terminal's own text colour.
var ofSixteen = [16]Color{
	1: indexed | 1, 3: indexed | 1, 9: indexed | 9, 11: indexed | 1,
	4: indexed | 12, 6: indexed | 12, 12: indexed | 12, 14: indexed | 12,
	5: indexed | 5, 13: indexed | 5, 8: indexed | 8,
}

// onAnyBackground returns a style that can be read on both a light and a dark terminal.
func (t *Theme) onAnyBackground(s Pen) Pen {
	switch {
	case s.Back != 0 && s.Fore == 0 && t.Profile >= colorprofile.ANSI256:
		// The terminal's own text colour is as unknown as its background.
		if s.Fore = direct | 0xffffff; s.Back.luminance() > mostLuminance {
			s.Fore = direct
		}
	case s.Back != 0 || s.Fore == 0:
	case t.Profile == colorprofile.TrueColor:
		s.Fore = s.Fore.midtone()
	case t.Profile == colorprofile.ANSI256:
		s.Fore = s.Fore.midtone().nearest(indexedMidtones())
	default:
		s.Fore = ofSixteen[s.Fore&15]
	}
	return s
}

// linear returns the colour's red, green and blue light, each from 0 to 1.
func (c Color) linear() (light [3]float64) {
	r, g, b := uint32(c>>16&0xff), uint32(c>>8&0xff), uint32(c&0xff)
	if c&indexed != 0 {
		r, g, b, _ = ansi.IndexedColor(c & 0xff).RGBA()
		r, g, b = r>>8, g>>8, b>>8
	}
	for i, v := range [3]uint32{r, g, b} {
		light[i] = math.Pow(float64(v)/255, gamma)
	}
	return light
}

// gamma approximates sRGB's transfer function.
const gamma = 2.2

func (c Color) luminance() float64 {
	light := c.linear()
	return 0.2126*light[0] + 0.7152*light[1] + 0.0722*light[2]
}

// midtone returns the colour darkened, or mixed with white, until its luminance is in the readable range.
func (c Color) midtone() Color {
	scale, white, now := 1.0, 0.0, c.luminance()
	if now > mostLuminance {
		scale = mostLuminance / now
	} else if now < leastLuminance {
		white = (leastLuminance - now) / (1 - now)
		scale = 1 - white
	}
	var rgb Color
	for _, light := range c.linear() {
		rgb = rgb<<8 | Color(math.Round(255*math.Pow(scale*light+white, 1/gamma)))
	}
	return direct | rgb
}

// indexedMidtones are those of the 256 colours that are in the readable range. The first 16 vary between terminals.
var indexedMidtones = sync.OnceValue(func() (colors []Color) {
	for c := indexed | 16; c <= indexed|255; c++ {
		if l := c.luminance(); l >= leastLuminance && l <= mostLuminance {
			colors = append(colors, c)
		}
	}
	return colors
})

func (c Color) nearest(colors []Color) (best Color) {
	least, want := math.Inf(1), c.linear()
	for _, other := range colors {
		var distance float64
		for i, light := range other.linear() {
			distance += math.Abs(math.Sqrt(light) - math.Sqrt(want[i]))
		}
		if distance < least {
			best, least = other, distance
		}
	}
	return best
}

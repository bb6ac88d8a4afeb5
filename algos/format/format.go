// Package format writes numbers for a reader, in the sentences and equations of estimators and on the screen.
package format

import (
	"fmt"
	"math"
	"math/cmplx"
	"strconv"
	"strings"
)

// shortExponent turns 1e+07 into 1e7.
var shortExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

// Number formats a value with three digits, or all those before the point.
func Number(v float64) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return "n/a"
	case math.IsInf(v, 0):
		return strings.Replace(strings.TrimPrefix(fmt.Sprint(v), "+"), "Inf", "∞", 1)
	case size >= 100 && size < 1e7:
		return strconv.FormatFloat(v, 'f', 0, 64)
	case size >= 1 && size < 100:
		return fmt.Sprintf("%#.3g", v)
	}
	return shortExponent.Replace(strconv.FormatFloat(v+0, 'g', 3, 64))
}

// Nats formats an ELBO or a divergence, with a decimal where there is room.
func Nats(v float64) string {
	if size := math.Abs(v); size >= 100 && size < 1e5 {
		return strconv.FormatFloat(v, 'f', 1, 64)
	}
	return Number(v)
}

// Fixed formats a value with the given number of decimals.
func Fixed(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Number(v)
	}
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// DB formats a ratio of powers in decibels, without the unit.
func DB(ratio float64) string { return Fixed(10*math.Log10(ratio), 1) }

// Count returns "1 entry" or "3 entries".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}

// Polar formats a complex number as its size and its angle.
func Polar(z complex128) string {
	if z == 0 {
		return "0"
	}
	return fmt.Sprintf("%s∠%.0f°", Number(cmplx.Abs(z)), cmplx.Phase(z)*180/math.Pi)
}

// Squared writes the square of a number without working it out.
func Squared(v float64) string {
	if text := Number(v); strings.Contains(text, "e") {
		return "(" + text + ")²"
	}
	return Number(v) + "²"
}

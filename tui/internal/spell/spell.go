// Package spell writes numbers for a reader.
package spell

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

// Round formats a round number with no more digits than it has, apart from rounding error.
func Round(v float64) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 13, 64), 64) // it parses what it has formatted
	if size := math.Abs(v); size >= 1e6 || size > 0 && size < 1e-3 {
		return shortExponent.Replace(strconv.FormatFloat(v, 'e', -1, 64))
	}
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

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

// Digits formats v to the decimal place at which scale has the given number of digits.
func Digits(v, scale float64, digits int) string {
	if scale >= 1e7 && digits < 6 || scale > 0 && scale < 1e-3 {
		return Exponent(v, digits)
	}
	decimals := max(0, digits-1-int(math.Floor(math.Log10(max(scale, 1e-3)))))
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return "0"
	}
	return text
}

// Exponent formats v as in 1.2e5, with the given number of digits.
func Exponent(v float64, digits int) string {
	if v == 0 {
		return "0"
	}
	return shortExponent.Replace(strconv.FormatFloat(v, 'e', digits-1, 64))
}

// Squared writes the square of a number without working it out.
func Squared(v float64) string {
	if text := Number(v); strings.Contains(text, "e") {
		return "(" + text + ")²"
	}
	return Number(v) + "²"
}

package cmat

import "math"

// LogSum adds up logarithms by multiplying their arguments, and takes a
// logarithm only when the product nears the end of the floating-point range.
// The zero value is the empty sum.
type LogSum struct{ sum, product float64 }

// Add adds ln x.
func (l *LogSum) Add(x float64) {
	if next := l.product * x; next > 1e-200 && next < 1e200 {
		l.product = next
		return
	}
	l.sum, l.product = l.Value()+math.Log(x), 1
}

// Value returns the sum.
func (l *LogSum) Value() float64 {
	if l.product == 0 {
		return l.sum
	}
	return l.sum + math.Log(l.product)
}

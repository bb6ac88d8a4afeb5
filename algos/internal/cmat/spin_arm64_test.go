//go:build (linux || darwin) && !purego

package cmat

// spin does so many floating-point operations in bare FMAs, unless the path is the portable one.
func spin(flops int) {
	if lanes != 0 {
		spinNEON(flops / (24 * 4))
	}
}

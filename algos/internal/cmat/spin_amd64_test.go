//go:build (linux || darwin) && !purego

package cmat

// spin does so many floating-point operations in bare FMAs, unless the path is the portable one.
func spin(flops int) {
	switch lanes {
	case 8:
		spinAVX512(flops / (12 * 16))
	case 4:
		spinAVX2(flops / (12 * 8))
	}
}

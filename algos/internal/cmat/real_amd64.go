//go:build !purego

package cmat

//go:generate go -C gen run ./real -out ../real_amd64.s -pkg cmat

// realBand is the arguments of a real kernel. Strides are in bytes. The generator lists the same fields.
type realBand struct {
	a, b, c, start                  *float64
	aStride, cStride, depth, strips int
}

func hasRealKernel() bool { return lanes != 0 }

// realProduct sets c = start + a·b, where b is strips of a plane. start may be nil or c, and has c's stride.
func realProduct(c, start []float64, cStride int, a []float64, aStride int, b []float64, rows, depth, strips int) {
	lastC := (rows-1)*cStride + strips*packedStrip - 1
	_, _, _ = c[lastC], a[(rows-1)*aStride+depth-1], b[depth*strips*packedStrip-1] // the kernels check no bounds
	if start != nil {
		_ = start[lastC]
	}
	// AVX-512 takes the strips in pairs, and leaves an odd one to AVX2.
	paired := 0
	if lanes == 8 {
		paired = strips &^ 1
	}
	t := realBand{aStride: 8 * aStride, cStride: 8 * cStride, depth: depth}
	for i := 0; i < rows; {
		height := bandHeight(rows - i)
		aim := func(from, to int) bool {
			if from == to {
				return false
			}
			at := i*cStride + from*packedStrip
			if t.a, t.b, t.c, t.strips = &a[i*aStride], &b[from*packedStrip*depth], &c[at], to-from; start != nil {
				t.start = &start[at]
			}
			return true
		}
		if aim(0, paired) {
			t.runAVX512(height)
		}
		if aim(paired, strips) {
			t.runAVX2(height)
		}
		i += height
	}
}

func (t *realBand) runAVX2(rows int) {
	switch rows {
	case 3:
		realBandAVX2_3(t)
	case 4:
		realBandAVX2_4(t)
	case 5:
		realBandAVX2_5(t)
	case 6:
		realBandAVX2_6(t)
	default:
		panic("cmat: no real kernel has that height")
	}
}

func (t *realBand) runAVX512(rows int) {
	switch rows {
	case 3:
		realBandAVX512_3(t)
	case 4:
		realBandAVX512_4(t)
	case 5:
		realBandAVX512_5(t)
	case 6:
		realBandAVX512_6(t)
	default:
		panic("cmat: no real kernel has that height")
	}
}

//go:noescape
func realBandAVX2_3(t *realBand)

//go:noescape
func realBandAVX2_4(t *realBand)

//go:noescape
func realBandAVX2_5(t *realBand)

//go:noescape
func realBandAVX2_6(t *realBand)

//go:noescape
func realBandAVX512_3(t *realBand)

//go:noescape
func realBandAVX512_4(t *realBand)

//go:noescape
func realBandAVX512_5(t *realBand)

//go:noescape
func realBandAVX512_6(t *realBand)

// expMinusVectors is ExpMinus for the whole vectors in x. It returns how many numbers it took.
func expMinusVectors(x []float64) int {
	whole := len(x) &^ 3
	if lanes == 0 || whole == 0 {
		return 0
	}
	expMinusAVX2(x[:whole], new(float64(negligible)))
	return whole
}

//go:noescape
func expMinusAVX2(x []float64, limit *float64)

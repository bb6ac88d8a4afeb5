//go:build !purego

package cmat

//go:generate go -C gen run ./real -out ../real_amd64.s -pkg cmat

// realBand is the arguments of a real kernel. Strides are in bytes. The generator lists the same fields.
type realBand struct {
	a, b, c, start                  *float64
	aStride, cStride, depth, strips int
}

func hasRealKernel() bool { return lanes == 4 }

// realProduct sets c = start + a·b, where b is strips of a plane. start may be nil or c, and has c's stride.
func realProduct(c, start []float64, cStride int, a []float64, aStride int, b []float64, rows, depth, strips int) {
	lastC := (rows-1)*cStride + strips*packedStrip - 1
	_, _, _ = c[lastC], a[(rows-1)*aStride+depth-1], b[depth*strips*packedStrip-1] // the kernels check no bounds
	if start != nil {
		_ = start[lastC]
	}
	t := realBand{b: &b[0], aStride: 8 * aStride, cStride: 8 * cStride, depth: depth, strips: strips}
	for i := 0; i < rows; {
		if t.a, t.c = &a[i*aStride], &c[i*cStride]; start != nil {
			t.start = &start[i*cStride]
		}
		height := bandHeight(rows - i)
		switch i += height; height {
		case 3:
			realBandAVX2_3(&t)
		case 4:
			realBandAVX2_4(&t)
		case 5:
			realBandAVX2_5(&t)
		case 6:
			realBandAVX2_6(&t)
		default:
			panic("cmat: no real kernel has that height")
		}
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

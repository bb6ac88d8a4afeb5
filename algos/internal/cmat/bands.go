//go:build (amd64 || arm64) && !purego

package cmat

// band is the arguments of a band kernel, which computes up to bandRows rows of c.
// Steps are in bytes. The generator lists the same fields.
type band struct {
	aRe, aIm, bRe, bIm, cRe, cIm         *float64
	aRowStep, aColStep, bStride, cStride int
	depth, columns                       int
	scale                                float64
	overwrite                            int
	reciprocals                          [bandRows]float64
}

// job is what a band kernel computes.
type job int

const (
	// plainProduct adds scale·a·b to c, or overwrites c with a·b.
	plainProduct job = iota
	// conjugateProduct does so with conj(a).
	conjugateProduct
	// substitution sets c = D⁻ᴴ(c − conj(a)·b). The upper triangle D is stored
	// as further columns of a, transposed, and has the given reciprocals on its diagonal.
	substitution
)

const (
	// depthBlock bounds the rows of b in one pass, so that a part of the product's factors stays in cache.
	depthBlock = 256
	// A b with more entries than this comes from beyond the second cache. Few rows
	// of it are then taken at a time, so that the prefetcher can follow each.
	largeOperand, streamBlock = 1 << 16, 16
	// cachedEntries of b stay in the second cache from one band to the next.
	cachedEntries = 1 << 14
)

// depthOfPass returns the number of rows of b to take at a time.
func depthOfPass(c, b *Matrix) int {
	if b.Rows*b.Cols > largeOperand {
		return min(depthBlock, max(streamBlock, c.Rows))
	}
	return depthBlock
}

// checkBounds touches the last entry of each matrix, since the kernels check nothing.
func checkBounds(c *Matrix, a *operand, b *Matrix) {
	lastA, lastB, lastC := (c.Rows-1)*a.rowStep+(b.Rows-1)*a.colStep, (b.Rows-1)*b.Stride+b.Cols-1, (c.Rows-1)*c.Stride+c.Cols-1
	_, _, _, _, _, _ = a.re[lastA], a.im[lastA], b.Re[lastB], b.Im[lastB], c.Re[lastC], c.Im[lastC]
}

func product(c *Matrix, scale float64, a *operand, b *Matrix, overwrite bool) {
	if lanes == 0 {
		productGo(*c, scale, *a, *b, overwrite)
	} else {
		productInBands(c, scale, a, b, overwrite)
	}
}

// productInBands walks down c in bands. A band's rows of a stay in the first cache while b passes.
func productInBands(c *Matrix, scale float64, a *operand, b *Matrix, overwrite bool) {
	checkBounds(c, a, b)
	var t band
	t.aRowStep, t.aColStep, t.bStride, t.cStride, t.scale = 8*a.rowStep, 8*a.colStep, 8*b.Stride, 8*c.Stride, scale
	kind := plainProduct
	if a.imSign < 0 {
		kind = conjugateProduct
	}
	block, width := min(depthOfPass(c, b), b.Rows), c.Cols
	if block*width > cachedEntries && c.Rows > bandRows {
		width = roundUp(cachedEntries/block, cacheLine)
	}
	for p := 0; p < b.Rows; p += block {
		if t.depth, t.overwrite = min(block, b.Rows-p), 0; overwrite && p == 0 {
			t.overwrite = 1
		}
		for j := 0; j < c.Cols; j += width {
			t.columns, t.bRe, t.bIm = min(width, c.Cols-j), &b.Re[p*b.Stride+j], &b.Im[p*b.Stride+j]
			for i := 0; i < c.Rows; {
				rows := bandHeight(c.Rows - i)
				at, to := i*a.rowStep+p*a.colStep, i*c.Stride+j
				t.aRe, t.aIm, t.cRe, t.cIm = &a.re[at], &a.im[at], &c.Re[to], &c.Im[to]
				t.run(rows, kind)
				i += rows
			}
		}
	}
}

// bandHeight returns how many of the rows that are left the next band takes.
// The last two bands share theirs evenly, since a low band is slow.
func bandHeight(left int) int {
	if left > bandRows && left < 2*bandRows {
		return (left + 1) / 2
	}
	return min(left, bandRows)
}

package cmat

// Packed is a matrix b that many products have as their right factor. With AVX2 or AVX-512 it keeps three real
// matrices, so that a product takes three real ones in place of four. With a = x + iy and b = u + iv,
//
//	k = (x + y)·u,   Re ab = k − y·(u + v),   Im ab = k + x·(v − u).
//
// Elsewhere, and for sizes at which that does not pay, it is only the matrix.
type Packed struct {
	b Matrix
	// planes are u, −(u + v) and v − u, or u alone if b is real. Each holds one strip of columns after another, row by row.
	planes [][]float64
}

const (
	// packedStrip is the number of columns in a strip. The last strip is padded with zeros.
	packedStrip = 8
	// A packed matrix has at least leastPacked rows and columns, and at most mostPacked entries.
	leastPacked, mostPacked = 32, 1 << 20
	// leastPackedRows of a keep the kernel's FMA units busy enough.
	leastPackedRows = 3
	// cachedPlane numbers of a plane stay in the second cache from one band of rows to the next.
	cachedPlane = 1 << 14
)

func strips(cols int) int { return (cols + packedStrip - 1) / packedStrip }

// PackedBytes returns the memory that packing a matrix of the given size may add.
func PackedBytes(rows, cols int) int64 {
	if min(rows, cols) < leastPacked || int64(rows)*int64(cols) > mostPacked {
		return 0
	}
	return 3 * 8 * int64(rows) * int64(strips(cols)*packedStrip)
}

// Packs reports whether packing speeds up products with a matrix of the given size, on this processor.
func Packs(rows, cols int) bool { return hasRealKernel() && PackedBytes(rows, cols) > 0 }

// Pack prepares b, which must not change afterwards.
func Pack(b Matrix) Packed { return pack(b, [][2]float64{{1, 0}, {-1, -1}, {-1, 1}}) }

// PackReal is Pack for a b whose imaginary part is zero. Its products take two real ones.
func PackReal(b Matrix) Packed { return pack(b, [][2]float64{{1, 0}}) }

// pack makes a plane for each pair of weights of u and v.
func pack(b Matrix, mixtures [][2]float64) Packed {
	p := Packed{b: b}
	if !Packs(b.Rows, b.Cols) {
		return p
	}
	for _, weights := range mixtures {
		plane := make([]float64, b.Rows*strips(b.Cols)*packedStrip)
		for i := range b.Rows {
			for j, row := 0, b.Row(i); j < b.Cols; j += packedStrip {
				combine(plane[j*b.Rows+i*packedStrip:][:min(packedStrip, b.Cols-j)], weights[0], row.Re[j:], weights[1], row.Im[j:])
			}
		}
		p.planes = append(p.planes, plane)
	}
	return p
}

// MulPacked sets c = a·b. c must not be a. For the time of the call it takes at most Bytes(a.Rows, a.Cols + 16) of the scratch.
func MulPacked(c, a Matrix, p Packed, scratch *Scratch) {
	if p.planes == nil || a.Rows < leastPackedRows {
		Mul(c, a, p.b)
		return
	}
	if c.Rows != a.Rows || c.Cols != p.b.Cols || a.Cols != p.b.Rows {
		panic("cmat: the sizes of a product disagree")
	}
	lent := scratch.used
	var sums []float64
	if len(p.planes) > 1 {
		sums = scratch.Floats(a.Rows * a.Cols)
		for i := range a.Rows {
			row := a.Row(i)
			combine(sums[i*a.Cols:][:a.Cols], 1, row.Re, 1, row.Im)
		}
	}
	whole := c.Cols / packedStrip * packedStrip
	width := strips(cachedPlane/a.Cols+1) * packedStrip
	for j := 0; j < whole; j += width {
		p.multiply(c.View(0, j, c.Rows, min(width, whole-j)), a, sums, j)
	}
	if whole < c.Cols {
		last := scratch.Matrix(c.Rows, packedStrip)
		p.multiply(last, a, sums, whole)
		c.View(0, whole, c.Rows, c.Cols-whole).Copy(last.View(0, 0, c.Rows, c.Cols-whole))
	}
	scratch.used = lent
}

// multiply sets c to whole strips of a·b, from the given column on. sums is x + y.
func (p Packed) multiply(c, a Matrix, sums []float64, column int) {
	add := func(dst, start, left []float64, stride, plane int) {
		realProduct(dst, start, c.Stride, left, stride, p.planes[plane][column*a.Cols:], c.Rows, a.Cols, c.Cols/packedStrip)
	}
	if len(p.planes) == 1 {
		add(c.Re, nil, a.Re, a.Stride, 0)
		add(c.Im, nil, a.Im, a.Stride, 0)
		return
	}
	add(c.Im, nil, sums, a.Cols, 0)
	add(c.Re, c.Im, a.Im, a.Stride, 1)
	add(c.Im, c.Im, a.Re, a.Stride, 2)
}

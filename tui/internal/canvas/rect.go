package canvas

// Rect is an area of cells. Its methods never give a negative size.
type Rect struct{ X, Y, W, H int }

// Contains reports whether the cell is inside.
func (r Rect) Contains(x, y int) bool { return x >= r.X && x < r.X+r.W && y >= r.Y && y < r.Y+r.H }

// Inset returns r without a margin at the sides, and at the top and bottom.
func (r Rect) Inset(x, y int) Rect { return Rect{r.X + x, r.Y + y, max(0, r.W-2*x), max(0, r.H-2*y)} }

// Top cuts r under its first h rows.
func (r Rect) Top(h int) (top, rest Rect) {
	h = min(max(h, 0), r.H)
	return Rect{r.X, r.Y, r.W, h}, Rect{r.X, r.Y + h, r.W, r.H - h}
}

// Bottom cuts r above its last h rows.
func (r Rect) Bottom(h int) (rest, bottom Rect) { return r.Top(r.H - h) }

// Left cuts r after its first w columns.
func (r Rect) Left(w int) (left, rest Rect) {
	w = min(max(w, 0), r.W)
	return Rect{r.X, r.Y, w, r.H}, Rect{r.X + w, r.Y, r.W - w, r.H}
}

// Right cuts r before its last w columns.
func (r Rect) Right(w int) (rest, right Rect) { return r.Left(r.W - w) }

// Row returns row i of r, which is empty if there is none.
func (r Rect) Row(i int) Rect {
	if i < 0 || i >= r.H {
		return Rect{}
	}
	return Rect{r.X, r.Y + i, r.W, 1}
}

// Column returns the i-th of n equal parts, side by side.
func (r Rect) Column(i, n int) Rect { return Rect{r.X + i*r.W/n, r.Y, (i+1)*r.W/n - i*r.W/n, r.H} }

// Band returns the i-th of n equal parts, one above the other.
func (r Rect) Band(i, n int) Rect { return Rect{r.X, r.Y + i*r.H/n, r.W, (i+1)*r.H/n - i*r.H/n} }

// Centre returns an area of at most the given size in the middle of r.
func (r Rect) Centre(w, h int) Rect {
	w, h = min(w, r.W), min(h, r.H)
	return Rect{r.X + (r.W-w)/2, r.Y + (r.H-h)/2, w, h}
}

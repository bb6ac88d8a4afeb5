//go:build !purego

package cmat

// lanes is the number of float64 values in a vector register. Every arm64
// processor has NEON; tests set 0 for the portable path.
var lanes = 2

func (t *band) run(rows int, j job) { t.runNEON(rows, j) }

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	if x, y = x[:len(dst)], y[:len(dst)]; lanes != 0 {
		combineNEON(dst, a, x, b, y)
	} else {
		combineGo(dst, a, x, b, y)
	}
}

// pick runs the kernel for the path in use.
func pick(neon, portable func(dst, x, y []float64), dst, x, y []float64) {
	if x, y = x[:len(dst)], y[:len(dst)]; lanes != 0 {
		neon(dst, x, y)
	} else {
		portable(dst, x, y)
	}
}

func multiply(dst, x, y []float64)   { pick(multiplyNEON, multiplyGo, dst, x, y) }
func divide(dst, x, y []float64)     { pick(divideNEON, divideGo, dst, x, y) }
func addSquares(dst, x, y []float64) { pick(addSquaresNEON, addSquaresGo, dst, x, y) }

func dot(x, y []float64) float64 {
	if y = y[:len(x)]; lanes != 0 {
		return dotNEON(x, y)
	}
	return dotGo(x, y)
}

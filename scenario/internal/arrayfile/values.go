package arrayfile

const chunkValues = 8192

// withRoom grows a full slice towards count, in step with what has arrived, so
// that a declared count alone allocates next to nothing.
func withRoom(values []float64, count int64) []float64 {
	if len(values) < cap(values) {
		return values
	}
	return append(make([]float64, 0, min(count, max(chunkValues, 4*int64(len(values))))), values...)
}

func makeValues(count int64, isComplex bool) (re, im []float64) {
	if isComplex {
		im = make([]float64, count)
	}
	return make([]float64, count), im
}

// placer gives each value of an array, in stored order, its column-major index.
type placer struct {
	axes  []placerAxis // the fastest in the file first
	index int
}

type placerAxis struct{ length, stride, at int }

func newPlacer(shape []int, rowMajor bool) *placer {
	if !rowMajor {
		return &placer{axes: []placerAxis{{length: int(elementCount(shape)), stride: 1}}}
	}
	p, stride := &placer{}, 1
	for _, length := range shape {
		if length > 1 {
			p.axes = append([]placerAxis{{length: length, stride: stride}}, p.axes...)
			stride *= length
		}
	}
	return p
}

func (p *placer) next() int {
	index := p.index
	for i := range p.axes {
		axis := &p.axes[i]
		p.index += axis.stride
		if axis.at++; axis.at < axis.length {
			break
		}
		p.index -= axis.length * axis.stride
		axis.at = 0
	}
	return index
}

package dataset

import (
	"hash/maphash"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// content is the values of one realisation, in our order of axes whichever the domain.
type content struct {
	angular        bool
	theta          *mat.CDense   // Q×N
	y, truth, hHat []*mat.CDense // Q×M, N×M and N×M
	g              *mat.CDense   // M×N
	users          []*mat.CDense // 1×N
}

// noLetter stands for the one row of a vector.
const noLetter = '1'

// matrices returns a variable with the given letters as rows and columns, as one matrix
// for each of the first users if it has users. It returns nil if there is no such variable.
func (r *reader) matrices(l layout, role string, row, col rune, users int) ([]*mat.CDense, error) {
	v := l.roles[role]
	if l.orders[role] == "" {
		return nil, nil
	}
	fixed := map[int]int{}
	for letter, index := range map[rune]int{'D': r.draw, 'S': r.subcarrier} {
		if axis := l.axis(role, letter); axis >= 0 {
			fixed[axis] = min(max(index, 1), l.size(letter)) - 1
		}
	}
	userAxis := l.axis(role, 'K')
	if userAxis < 0 {
		users = 1
	}
	// What a wrong layout calls users may be all the realisations of a large file.
	byUser := v.isOnDisk() && users < l.size('K') && userAxis >= 0
	strides, stride := sizes{}, 1
	for _, letter := range l.orders[role] {
		if letter != 'D' && letter != 'S' && (letter != 'K' || !byUser) {
			strides[letter], stride = stride, stride*l.size(letter)
		}
	}
	all, rows, cols, conjugate := make([]*mat.CDense, users), l.size(row), l.size(col), r.conjugates(role, v)
	for k := range all {
		if byUser {
			fixed[userAxis] = k
		}
		values, err := r.slice(v, fixed)
		if err != nil {
			return nil, err
		}
		data, first, down, across, part := make([]complex128, rows*cols), k*strides['K'], strides[row], strides[col], strides['C']
		for i := range data {
			at := first + i/cols*down + i%cols*across
			if data[i] = values[at]; part > 0 {
				data[i] = complex(real(values[at]), real(values[at+part]))
			}
			if role == "Theta" {
				data[i] = coefficient(data[i], r.phases)
			}
			if conjugate {
				data[i] = cmplx.Conj(data[i])
			}
		}
		if role == "Theta" && r.scale != 0 {
			cmplxs.ScaleReal(r.scale, data)
		}
		all[k] = mat.NewCDense(rows, cols, data)
	}
	return all, nil
}

// content reads the first users of the chosen realisation. If checked, it refuses values that can't be used.
func (r *reader) content(l layout, users int, checked bool) (c content, err error) {
	if err := checkSize(l, users); err != nil {
		return c, err
	}
	read := func(role string, row, col rune) (all []*mat.CDense) {
		if err == nil {
			all, err = r.matrices(l, role, row, col, min(users, l.size('K')))
		}
		if err == nil && all != nil && checked {
			err = checkValues(role, l.roles[role], valuesOf(all...)...)
		}
		return all
	}
	c = content{angular: l.angular, y: read("Y", 'Q', 'M')}
	if theta := read("Theta", 'Q', 'N'); theta != nil {
		c.theta = theta[0]
	}
	c.truth, c.hHat = read("H", 'N', 'M'), read("H_hat", 'N', 'M')
	if g := read("G", 'M', 'N'); g != nil {
		c.g = g[0]
	}
	c.users = read("h_r", noLetter, 'N')
	for k, direct := range read("h_d", noLetter, 'M') {
		for q := 0; err == nil && q < l.size('Q'); q++ {
			cmplxs.Sub(rowOf(c.y[k], q), rowOf(direct, 0))
		}
	}
	return c, err
}

// fingerprint is the same for the same values, even if those of a symmetric matrix differ in their last digits.
func (c content) fingerprint(seed maphash.Seed) uint64 {
	var hash maphash.Hash
	hash.SetSeed(seed)
	for _, values := range valuesOf(slices.Concat(c.y, c.truth, c.hHat, c.users, []*mat.CDense{c.theta, c.g})...) {
		steps := 1e4 / math.Sqrt(energy(values)/float64(len(values))+1e-100)
		for _, z := range values {
			maphash.WriteComparable(&hash, [2]int64{int64(math.Round(steps * real(z))), int64(math.Round(steps * imag(z)))})
		}
	}
	return hash.Sum64()
}

func valuesOf(all ...*mat.CDense) (values [][]complex128) {
	for _, x := range all {
		if x != nil {
			values = append(values, x.RawCMatrix().Data)
		}
	}
	return values
}

func rowOf(x *mat.CDense, i int) []complex128 {
	raw := x.RawCMatrix()
	return raw.Data[i*raw.Stride:][:raw.Cols]
}

func copyOf(x mat.CMatrix) *mat.CDense {
	rows, cols := x.Dims()
	out := mat.NewCDense(rows, cols, nil)
	for i := range rows * cols {
		out.Set(i/cols, i%cols, x.At(i/cols, i%cols))
	}
	return out
}

func transposed(x *mat.CDense) *mat.CDense { return copyOf(x.T()) }

func conjugated(x *mat.CDense) *mat.CDense {
	out := copyOf(x)
	out.Conj(out)
	return out
}

func each[T, U any](all []T, change func(T) U) (changed []U) {
	for _, item := range all {
		changed = append(changed, change(item))
	}
	return changed
}

package dataset

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

// index is a place in a problem: an antenna, an element, a pilot, a user, a realisation and a subcarrier.
type index struct{ m, n, q, k, d, s int }

// table has a value for each index. It ignores the parts of an index along which it has length 1.
type table struct {
	size   index
	values []complex128
}

func (t *table) at(i index) *complex128 {
	z := t.size
	return &t.values[((((i.m%z.m*z.n+i.n%z.n)*z.q+i.q%z.q)*z.k+i.k%z.k)*z.d+i.d)*z.s+i.s]
}

// problem is a channel and its measurements from the textbook formulas, in the antenna domain.
type problem struct {
	bs, ris                       model.Shape
	pilots, users, draws, carrier int
	offGrid, rayleigh, phases     bool
	pathLoss                      bool // whether the users' powers differ by tens of dB
	pilotsVary                    bool // with the realisation
	sigma                         float64

	g, h, theta, y, direct table
}

func usualProblem() problem {
	return problem{bs: model.Shape{Rows: 4, Cols: 4}, ris: model.Shape{Rows: 8, Cols: 4}, pilots: 24, users: 3, draws: 1, carrier: 1, sigma: 0.1}
}

func gaussian(r *rand.Rand) complex128 { return complex(r.NormFloat64(), r.NormFloat64()) / math.Sqrt2 }

func (p problem) steering(r *rand.Rand, s model.Shape) (v []complex128) {
	down, across := float64(r.IntN(s.Rows)), float64(r.IntN(s.Cols))
	if p.offGrid {
		down, across = down+r.Float64(), across+r.Float64()
	}
	for n := range s.Size() {
		v = append(v, cmplx.Rect(1, -2*math.Pi*(down*float64(n/s.Cols)/float64(s.Rows)+across*float64(n%s.Cols)/float64(s.Cols))))
		if p.rayleigh {
			v[n] = gaussian(r)
		}
	}
	return v
}

func (p problem) drawn(r *rand.Rand) problem {
	m, n, copies := p.bs.Size(), p.ris.Size(), p.draws*p.carrier
	sized := func(m, n, q, k int) table {
		return table{index{m, n, q, k, p.draws, p.carrier}, make([]complex128, m*n*q*k*copies)}
	}
	p.g, p.h, p.theta, p.y, p.direct = sized(m, n, 1, 1), sized(1, n, 1, p.users), sized(1, n, p.pilots, 1), sized(m, 1, p.pilots, p.users), sized(m, 1, 1, p.users)
	for i := range copies {
		d, s := i/p.carrier, i%p.carrier
		for range 2 {
			gain, a := cmplx.Rect(0.5+r.Float64()/2, 7*r.Float64()), p.steering(r, p.ris)
			for m, b := range p.steering(r, p.bs) {
				for n := range a {
					*p.g.at(index{m: m, n: n, d: d, s: s}) += gain * b * a[n]
				}
			}
		}
		for k := range p.users {
			loss := 1.0
			if p.pathLoss {
				loss = math.Pow(10, -2*r.Float64())
			}
			for range 2 {
				gain := cmplx.Rect(loss*(0.5+r.Float64()/2), 7*r.Float64())
				for n, a := range p.steering(r, p.ris) {
					*p.h.at(index{n: n, k: k, d: d, s: s}) += gain * a
				}
			}
			for m := range p.bs.Size() {
				*p.direct.at(index{m: m, k: k, d: d, s: s}) = 2 * gaussian(r)
				for q := range p.pilots {
					*p.y.at(index{m: m, q: q, k: k, d: d, s: s}) = complex(p.sigma, 0) * gaussian(r)
				}
			}
		}
		for j := range p.ris.Size() * p.pilots {
			setting := complex(float64(2*r.IntN(2)-1), 0)
			if p.phases {
				setting = cmplx.Rect(1, 2*math.Pi*r.Float64())
			}
			*p.theta.at(index{n: j / p.pilots, q: j % p.pilots, d: d}) = setting / complex(math.Sqrt(float64(p.ris.Size())), 0)
		}
	}
	for j := range len(p.y.values) {
		i := index{m: j % m, q: j / m % p.pilots, k: j / m / p.pilots % p.users, d: j / m / p.pilots / p.users % p.draws, s: j / m / p.pilots / p.users / p.draws}
		for ; i.n < n; i.n++ {
			*p.y.at(i) += p.H(i) * p.Theta(i)
		}
	}
	return p
}

func (p *problem) G(i index) complex128 { return *p.g.at(i) }

func (p *problem) Hr(i index) complex128 { return *p.h.at(i) }

func (p *problem) Hd(i index) complex128 { return *p.direct.at(i) }

func (p *problem) H(i index) complex128 { return p.G(i) * p.Hr(i) }

func (p *problem) Theta(i index) complex128 {
	if !p.pilotsVary {
		i.d = 0
	}
	return *p.theta.at(index{n: i.n, q: i.q, d: i.d})
}

func (p *problem) Y(i index) complex128 { return *p.y.at(i) }

// array lays out a function of the index in an order of axes, where C holds the real and the imaginary part.
func (p problem) array(name, order string, at func(index) complex128) arrayfile.Array {
	lengths := map[rune]int{'M': p.bs.Size(), 'N': p.ris.Size(), 'Q': p.pilots, 'K': p.users, 'D': p.draws, 'S': p.carrier, 'C': 2}
	a, count := arrayfile.Array{Name: name}, 1
	for _, letter := range order {
		a.Shape, count = append(a.Shape, lengths[letter]), count*lengths[letter]
	}
	for flat := range count {
		var place ['Z']int
		for _, letter := range order {
			place[letter], flat = flat%lengths[letter], flat/lengths[letter]
		}
		z := at(index{place['M'], place['N'], place['Q'], place['K'], place['D'], place['S']})
		if strings.Contains(order, "C") {
			z = complex([]float64{real(z), imag(z)}[place['C']], 0)
		}
		a.Re, a.Im = append(a.Re, real(z)), append(a.Im, imag(z))
	}
	if !slices.ContainsFunc(a.Im, func(x float64) bool { return x != 0 }) {
		a.Im = nil
	}
	return a
}

func numbers(name string, values ...float64) arrayfile.Array {
	return arrayfile.Array{Name: name, Shape: []int{len(values)}, Re: values}
}

func (p problem) shapes() []arrayfile.Array {
	return []arrayfile.Array{numbers("bs", float64(p.bs.Rows), float64(p.bs.Cols)), numbers("ris", float64(p.ris.Rows), float64(p.ris.Cols))}
}

// expected returns the angular A, each Y and each H of a realisation, or only the last or the first two of those.
func (p problem) expected(d, s int, measured, truth bool) (all []*mat.CDense) {
	matrix := func(rows, cols int, at func(row, col int) complex128) *mat.CDense {
		x := mat.NewCDense(rows, cols, nil)
		for i := range rows * cols {
			x.Set(i/cols, i%cols, at(i/cols, i%cols))
		}
		return x
	}
	if measured {
		all = append(all, model.AngularPilots(matrix(p.ris.Size(), p.pilots, func(n, q int) complex128 { return p.Theta(index{n: n, q: q, d: d}) }), p.ris))
	}
	for k := 0; measured && k < p.users; k++ {
		all = append(all, model.AngularMeasurements(matrix(p.bs.Size(), p.pilots, func(m, q int) complex128 { return p.Y(index{m: m, q: q, k: k, d: d, s: s}) }), p.bs))
	}
	for k := 0; truth && k < p.users; k++ {
		all = append(all, model.Angular(matrix(p.bs.Size(), p.ris.Size(), func(m, n int) complex128 { return p.H(index{m: m, n: n, k: k, d: d, s: s}) }), p.bs, p.ris))
	}
	return all
}

// given returns what a set gives the estimators and their scores, in the order of expected.
func given(s *Set, bs, ris model.Shape) []*mat.CDense {
	if bs.Size() != s.Dims.M || ris.Size() != s.Dims.N {
		return nil
	}
	if !s.Measured() {
		return s.Cascades(bs, ris, s.Dims.K)
	}
	p, truth, _ := s.Measurements(bs, ris)
	return slices.Concat([]*mat.CDense{p.A}, p.Y, truth)
}

func same(a, b []*mat.CDense) bool {
	return slices.EqualFunc(a, b, func(a, b *mat.CDense) bool { return mat.CEqualApprox(a, b, 1e-9) })
}

func write(t testing.TB, arrays ...arrayfile.Array) string {
	t.Helper()
	f, err := os.Create(filepath.Join(t.TempDir(), "data.npz"))
	if err == nil {
		err = errors.Join(arrayfile.WriteNPZ(f, arrays), f.Close())
	}
	if err != nil {
		t.Fatal(err)
	}
	return f.Name()
}

func mustRead(t *testing.T, path string, hints ...string) *Set {
	t.Helper()
	s, err := Read(path, hints, model.Shape{}, model.Shape{})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// suggested returns the hints and the shapes that a text advises.
func suggested(text string) (hints []string, shapes map[string]model.Shape) {
	words := strings.Fields(text)
	shapes = map[string]model.Shape{}
	for i, word := range words {
		switch word {
		case "--read":
			hints = append(hints, strings.TrimSuffix(words[i+1], "."))
		case "--set":
			key, value, _ := strings.Cut(strings.TrimSuffix(words[i+1], "."), "=")
			first, second, _ := strings.Cut(value, "x")
			rows, _ := strconv.Atoi(first)
			cols, _ := strconv.Atoi(second)
			shapes[key] = model.Shape{Rows: rows, Cols: cols}
		}
	}
	return hints, shapes
}

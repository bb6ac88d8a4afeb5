// Package dataset works out what the arrays in a researcher's file mean.
package dataset

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/model"
)

// Kind is what a file holds.
type Kind int

// The kinds.
const (
	Angular  Kind = iota // measurements in the angular domain
	Antenna              // measurements in the antenna domain
	Channels             // G and h_r
	Rays                 // lists of ray-traced paths
)

// Unknown stands for a number of paths that the file does not give.
const Unknown = -1

// Set is a file's content. It never changes once read.
type Set struct {
	Kind    Kind
	Files   []string   // all that were read
	Dims    model.Dims // Q is 0 without measurements, and N and M are 0 for rays
	BS, RIS model.Shape
	Paths   model.PathCounts
	Sigma2  float64
	// Chosen is whether the users were picked by number.
	Chosen bool
	// Notes say how the file was read.
	Notes []string
	// Variables are those that are in use.
	Variables []string

	// Measurements, in the order Q×N, Q×M and N×M whichever the domain.
	theta          *mat.CDense
	y, truth, hHat []*mat.CDense
	recording      *algos.Recording // of the chosen users
	estimateOrder  string           // of an estimate's axes in the file
	// Channels, M×N and K×N.
	g, users *mat.CDense
	bsRays   []ray
	userRays [][]ray
}

// Measured reports whether the set holds measurements, and not only channels.
func (s *Set) Measured() bool { return s.Kind <= Antenna }

// HasTruth reports whether the set gives the true channel.
func (s *Set) HasTruth() bool { return !s.Measured() || s.truth != nil }

// HasEstimate reports whether the file holds an H_hat or H_steps.
func (s *Set) HasEstimate() bool { return s.hHat != nil || s.HasSteps() }

func (s *Set) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

// Read reads a file, or a folder of path lists, under hints such as "Y=rx". The
// shapes, unless zero, help to tell the axes apart.
func Read(path string, hints []string, bs, ris model.Shape) (*Set, error) {
	h, err := parseHints(hints)
	if err != nil {
		return nil, err
	}
	h.given = sizes{'M': bs.Size(), 'N': ris.Size()}
	if _, err := os.Stat(path); err != nil {
		return nil, errors.Unwrap(err)
	}
	s := &Set{Paths: model.PathCounts{BS: Unknown, User: Unknown, Common: Unknown}}
	if lists := rayLists(path); lists != nil {
		err = s.readRays(lists)
	} else {
		err = s.readArrays(path, h)
	}
	if err == nil && h.users != nil {
		err = s.choose(h.users)
	}
	return s, err
}

// choose keeps the given users, counted from 1.
func (s *Set) choose(users []int) error {
	if slices.Max(users) > s.Dims.K {
		return fmt.Errorf("there is no user %d: the file has users 1 to %d", slices.Max(users), s.Dims.K)
	}
	s.y, s.truth, s.hHat, s.userRays = pick(s.y, users), pick(s.truth, users), pick(s.hHat, users), pick(s.userRays, users)
	if s.users != nil {
		chosen := mat.NewCDense(len(users), s.Dims.N, nil)
		for i := range len(users) * s.Dims.N {
			chosen.Set(i/s.Dims.N, i%s.Dims.N, s.users.At(users[i/s.Dims.N]-1, i%s.Dims.N))
		}
		s.users = chosen
	}
	s.note("users %s of 1 to %d, which count from k=1 here, in that order", join(users, ", "), s.Dims.K)
	s.Dims.K, s.Chosen = len(users), true
	return nil
}

func pick[T any](all []T, numbers []int) (some []T) {
	for i := 0; i < len(numbers) && all != nil; i++ {
		some = append(some, all[numbers[i]-1])
	}
	return some
}

func join(numbers []int, separator string) string {
	texts := make([]string, len(numbers))
	for i, n := range numbers {
		texts[i] = strconv.Itoa(n)
	}
	return strings.Join(texts, separator)
}

// SNR returns the measurements' signal over their noise, as a ratio, or NaN.
func (s *Set) SNR() float64 {
	if s.Sigma2 == 0 || !s.Measured() {
		return math.NaN()
	}
	return model.MeanPower(s.y...)/s.Sigma2 - 1
}

// Measurements returns the problem in the angular domain, and the truth and the
// file's own estimate if it has them. The antenna domain needs both shapes.
func (s *Set) Measurements(bs, ris model.Shape) (p *model.Problem, truth, estimate []*mat.CDense) {
	p = &model.Problem{A: s.theta, Y: s.y, Sigma2: s.Sigma2, RIS: ris}
	if s.Kind == Angular {
		return p, s.truth, s.hHat
	}
	angular := func(h *mat.CDense) *mat.CDense { return model.Angular(h, bs, ris) }
	p.A = transformEach([]*mat.CDense{s.theta}, func(theta *mat.CDense) *mat.CDense { return model.AngularPilots(theta, ris) })[0]
	p.Y = transformEach(s.y, func(y *mat.CDense) *mat.CDense { return model.AngularMeasurements(y, bs) })
	return p, transformEach(s.truth, angular), transformEach(s.hHat, angular)
}

// transformEach transforms the transpose of each matrix, which is how the antenna domain has it.
func transformEach(all []*mat.CDense, transform func(*mat.CDense) *mat.CDense) (out []*mat.CDense) {
	for _, x := range all {
		rows, cols := x.Dims()
		transposed := mat.NewCDense(cols, rows, nil)
		transposed.Copy(x.T())
		out = append(out, transform(transposed))
	}
	return out
}

// Cascades returns H̃ᵏ, the transform of G·diag(hₖ), for the first count users.
func (s *Set) Cascades(bs, ris model.Shape, count int) []*mat.CDense {
	g, users := s.g, s.users
	if s.Kind == Rays {
		g, users = s.sumRays(bs, ris, count)
	}
	all, n := make([]*mat.CDense, count), ris.Size()
	for k := range all {
		cascade := mat.NewCDense(bs.Size(), n, nil)
		for i := range bs.Size() * n {
			cascade.Set(i/n, i%n, g.At(i/n, i%n)*users.At(k, i%n))
		}
		all[k] = model.Angular(cascade, bs, ris)
	}
	return all
}

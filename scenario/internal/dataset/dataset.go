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
	Channels             // G and h_r, or their cascade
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
	// Counted is whether both shapes are linear only because the file gives one number for each.
	Counted bool
	// Notes say how the file was read, in a line each. The first says what it holds.
	Notes []string
	// Variables are those that are in use.
	Variables []string
	// Choices are the readings that the data leaves, with likely shapes where those are not known.
	// Others are all but the one taken.
	Choices, Others []Choice

	content
	recording  *algos.Recording // of the chosen users
	hints      hints
	orders     map[string]string // of each array's axes in the file
	conjugated []string
	doubts     []string
	origin     *origin // nil without an axis of realisations
	bsRays     []ray
	userRays   [][]ray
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

// Read reads a file, or a folder of npy files or path lists, under hints such as "Y=rx". The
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
	s := &Set{Paths: model.PathCounts{BS: Unknown, User: Unknown, Common: Unknown}, hints: h}
	if lists := rayLists(path); lists != nil {
		err = s.readRays(lists)
	} else {
		err = s.readArrays(path, bs, ris)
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
	s.users = pick(s.users, users)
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
	c := s.inOurOrder(s.content, bs, ris)
	p = &model.Problem{A: c.theta, Y: c.y, Sigma2: s.Sigma2, RIS: ris}
	if s.Kind == Angular {
		return p, c.truth, c.hHat
	}
	p.A = model.AngularPilots(transposed(c.theta), ris)
	p.Y = each(c.y, func(y *mat.CDense) *mat.CDense { return toAngles(y, bs) })
	return p, angularChannels(c.truth, bs, ris), angularChannels(c.hHat, bs, ris)
}

// angularChannels transforms cascades that are in the order N×M.
func angularChannels(all []*mat.CDense, bs, ris model.Shape) []*mat.CDense {
	return each(all, func(h *mat.CDense) *mat.CDense { return model.Angular(transposed(h), bs, ris) })
}

// Cascades returns H̃ᵏ, the transform of G·diag(hₖ), for the first count users.
func (s *Set) Cascades(bs, ris model.Shape, count int) []*mat.CDense {
	var c content
	if s.Kind == Rays {
		c.g, c.users = s.sumRays(bs, ris, count)
	} else {
		c = s.content
		c.truth, c.users = c.truth[:min(len(c.truth), count)], c.users[:min(len(c.users), count)]
		c = s.inOurOrder(c, bs, ris)
	}
	switch {
	case c.angular:
		return c.truth
	case c.g == nil:
		return angularChannels(c.truth, bs, ris)
	}
	return each(c.users, func(h *mat.CDense) *mat.CDense {
		cascade, n := mat.NewCDense(bs.Size(), ris.Size(), nil), ris.Size()
		for i := range bs.Size() * n {
			cascade.Set(i/n, i%n, c.g.At(i/n, i%n)*h.At(0, i%n))
		}
		return model.Angular(cascade, bs, ris)
	})
}

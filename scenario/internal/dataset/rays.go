package dataset

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"rislab/model"
	"rislab/scenario/files"
)

// rayFiles are the lists of paths between the base station and the surface, and between the surface and the users.
var rayFiles = []string{"Info_BR", "Info_RM"}

// ray is one traced path. Angles are an azimuth and an elevation in radians.
type ray struct {
	gain               complex128
	arrival, departure [2]float64
}

// rayLists returns both lists' paths, if the path is one of them or their folder.
func rayLists(path string) []string {
	for _, ending := range []string{".txt", ".csv"} {
		folder, names := path, each(rayFiles, func(name string) string { return name + ending })
		if slices.Contains(names, filepath.Base(path)) {
			folder = filepath.Dir(path)
		}
		lists := each(names, func(name string) string { return filepath.Join(folder, name) })
		if slices.ContainsFunc(lists, func(list string) bool { _, err := os.Stat(list); return err == nil }) {
			return lists
		}
	}
	return nil
}

func (s *Set) readRays(paths []string) error {
	if h := s.hints; h.draw > 1 || h.subcarrier > 1 || h.conjugate != nil || h.scale != 0 || h.order+h.bsOrder+h.phases != "" {
		return errors.New("path lists have no realisations, subcarriers or arrays to change: of the hints, keep only --read users=")
	}
	var groups [2][][]ray
	for i, path := range paths {
		text, err := files.ReadLongText(path)
		if err == nil {
			groups[i], err = parseRays(filepath.Base(path), text)
		}
		if err != nil {
			return err
		}
	}
	if len(groups[0]) != 1 {
		return fmt.Errorf("%s must list one link, with no <ue> line", filepath.Base(paths[0]))
	}
	s.Kind, s.Files, s.bsRays, s.userRays, s.Dims.K = Rays, paths, groups[0][0], groups[1], len(groups[1])
	s.note("lists of %d traced paths to the base station and of %d users' paths", len(s.bsRays), s.Dims.K)
	s.note("they are summed for half-wavelength arrays in the x-z plane")
	return nil
}

// parseRays reads lines of phase, delay, power in dBm, and the azimuth and
// elevation of arrival and of departure, in degrees. A line <ue> ends a user.
// Commas may separate the numbers, and a header before a user's paths may give another order.
func parseRays(name, text string) ([][]ray, error) {
	groups, columns := make([][]ray, 1), usualColumns
	for i, line := range strings.Split(strings.ReplaceAll(strings.TrimPrefix(text, "\ufeff"), "−", "-"), "\n") {
		line, comment := cutComment(line)
		words := splitColumns(line)
		if len(groups[len(groups)-1]) == 0 && !strings.Contains(strings.ToLower(line), "<ue>") && !slices.ContainsFunc(words, isNumber) {
			var err error
			if columns, err = readHeader(line, comment, columns); err != nil {
				return nil, fmt.Errorf("%s:%d: %w", name, i+1, err)
			}
			continue
		}
		marked := len(words) > 0 && strings.EqualFold(words[0], "<ue>")
		if marked {
			if words = words[1:]; len(groups) > 1 || groups[0] != nil {
				groups = append(groups, nil)
			}
		}
		// What follows <ue> on its line is a label, unless it is a whole path.
		if r, ok := parseRay(words, columns); ok {
			groups[len(groups)-1] = append(groups[len(groups)-1], r)
		} else if len(words) > 0 && !marked {
			return nil, fmt.Errorf("%s:%d: a path is 7 numbers: phase, delay, power in dBm, and azimuth and elevation of arrival and of departure", name, i+1)
		}
	}
	if groups[len(groups)-1] == nil {
		groups = groups[:len(groups)-1]
	}
	if len(groups) == 0 {
		return nil, fmt.Errorf("%s lists no paths", name)
	}
	return groups, nil
}

func parseRay(words []string, columns columnOrder) (r ray, ok bool) {
	var v [7]float64
	if len(words) != len(v) {
		return r, false
	}
	for i, word := range words {
		j := columns[i]
		x, err := strconv.ParseFloat(word, 64)
		if err != nil || !(math.Abs(x) < 1e6) || j == 2 && math.Abs(x) > 300 {
			return r, false
		}
		v[j] = x
	}
	const degree = math.Pi / 180
	return ray{cmplx.Rect(math.Pow(10, (v[2]-30)/20), v[0]*degree), [2]float64{v[3] * degree, v[4] * degree}, [2]float64{v[5] * degree, v[6] * degree}}, true
}

// response returns e^(−jπ(i·cos el·cos az + k·sin el)) for each element (i, k).
func response(s model.Shape, angles [2]float64) []complex128 {
	v := make([]complex128, s.Size())
	for n := range v {
		v[n] = cmplx.Rect(1, -math.Pi*(float64(n/s.Cols)*math.Cos(angles[1])*math.Cos(angles[0])+float64(n%s.Cols)*math.Sin(angles[1])))
	}
	return v
}

// sumRays returns G = Σ gain·b(departure)·a(arrival)ᵀ and each hₖ = Σ gain·a(departure). Delays are ignored.
func (s *Set) sumRays(bs, ris model.Shape, count int) (g *mat.CDense, users []*mat.CDense) {
	n := ris.Size()
	g = mat.NewCDense(bs.Size(), n, nil)
	for _, r := range s.bsRays {
		a := response(ris, r.arrival)
		for m, b := range response(bs, r.departure) {
			cmplxs.AddScaled(g.RawCMatrix().Data[m*n:][:n], r.gain*b, a)
		}
	}
	for k, rays := range s.userRays[:count] {
		users = append(users, mat.NewCDense(1, n, nil))
		for _, r := range rays {
			cmplxs.AddScaled(rowOf(users[k], 0), r.gain, response(ris, r.departure))
		}
	}
	return g, users
}

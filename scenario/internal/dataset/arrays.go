package dataset

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// readArrays reads measurements if the file has them, and else channels.
func (s *Set) readArrays(path string, h hints) error {
	v, err := readVariables(path, h)
	if err != nil {
		return err
	}
	s.Files = []string{path}
	if err := s.readFacts(v); err != nil {
		return err
	}
	known := sizes{}
	for letter, shape := range map[rune]model.Shape{'M': s.BS, 'N': s.RIS} {
		if shape.Size() > 0 {
			known[letter] = shape.Size()
		}
	}
	switch {
	case v.found["Y"].Re != nil && v.found["Theta"].Re != nil:
		err = s.readMeasurements(v, h, known)
	case v.found["G"].Re != nil && v.found["h_r"].Re != nil:
		err = s.readChannels(v, h, known)
	case v.found["G"].Re != nil:
		err = fmt.Errorf("it has G, but not the users' channels h_r. %s. Name them as in --read h_r=NAME", v.listing)
	default:
		err = fmt.Errorf("it must hold the measurements Y and Theta, or the channels G and h_r. %s. Name them as in --read Y=rx --read Theta=pilots", v.listing)
	}
	var recorded []string
	if err == nil && s.Measured() {
		recorded = s.readRecording(path, v, h)
	}
	s.Variables = slices.Concat(slices.Sorted(maps.Keys(v.found)), slices.Compact(recorded))
	if v.repeated != nil {
		s.note("stored more than once, so the last is taken: %s", firstFew(v.repeated))
	}
	if skipped := v.skipped(s.Measured(), recorded); skipped != "" {
		s.note("not used: %s", skipped)
	}
	content := []string{"measurements in the angular domain", "measurements in the antenna domain", "channels"}[s.Kind]
	s.Notes = slices.Insert(s.Notes, 0, v.format+" with "+content)
	return err
}

// readFacts reads the noise, the numbers of paths and the arrays' shapes.
func (s *Set) readFacts(v variables) error {
	// whole returns a variable's values, if they are whole numbers from least on.
	whole := func(name string, least float64) (numbers []int, err error) {
		for _, x := range v.found[name].Re {
			if x != math.Trunc(x) || x < least || x > 1<<20 {
				return nil, fmt.Errorf("%s must hold whole numbers from %g, not %g", name, least, x)
			}
			numbers = append(numbers, int(x))
		}
		return numbers, nil
	}
	for i, to := range []*int{&s.Paths.Common, &s.Paths.BS, &s.Paths.User} {
		counts, err := whole([]string{"L_R", "L_C", "L_Rk"}[i], float64(min(i, 1)))
		if err != nil {
			return err
		} else if counts != nil {
			*to = slices.Max(counts)
		}
	}
	for i, to := range []*model.Shape{&s.BS, &s.RIS} {
		name := []string{"bs", "ris"}[i]
		if sides, err := whole(name, 1); err == nil && len(sides) == 2 {
			*to = model.Shape{Rows: sides[0], Cols: sides[1]}
		} else if v.found[name].Re != nil {
			s.note("%s is not a pair of sides, and is ignored", name)
		}
	}
	if noise := v.found["sigma2"]; noise.Re != nil {
		if s.Sigma2 = noise.Re[0]; slices.Min(noise.Re) != slices.Max(noise.Re) || s.Sigma2 < 0 || noise.Im[0] != 0 {
			return fmt.Errorf("%s must be one positive number, the noise variance; or leave it out, to have it estimated", noise.Name)
		}
	}
	return nil
}

func (s *Set) readMeasurements(v variables, h hints, known sizes) error {
	all, err := v.layouts(known, h, "Y", "Theta", "H", "H_hat")
	if err != nil {
		return err
	}
	all = prefer(all, func(l layout) bool { return s.Paths.BS <= l.sizes['M'] && s.Paths.User <= l.sizes['N'] })
	// Where a documented layout fits, it is the one meant.
	documented := []string{"QMK QN", "MQK NQ"}
	if h.domain == "antenna" || h.domain == "" && constantModulus(v.found["Theta"]) && v.found["Y"].shapeFor("QMK") != nil && v.found["Y"].Shape[0] != v.found["Theta"].shapeFor("QN")[0] {
		slices.Reverse(documented)
	}
	orderOf := func(l layout) string { return l.orders["Y"] + " " + l.orders["Theta"] }
	all = prefer(all, func(l layout) bool { return orderOf(l) == documented[0] })
	all = prefer(all, func(l layout) bool { return orderOf(l) == documented[1] })
	all = prefer(all, func(l layout) bool {
		return l.orders["Theta"] == "QN" == (strings.Index(l.orders["Y"], "Q") < strings.Index(l.orders["Y"], "M")) && l.sizes['Q'] == l.sizes['N']
	})
	// Where a channel's sizes leave a choice, its axes follow Y's.
	for _, name := range []string{"H", "H_hat"} {
		all = prefer(all, func(l layout) bool { return l.orders[name] == strings.Replace(l.orders["Y"], "Q", "N", 1) })
		all = prefer(all, func(l layout) bool { return l.orders[name] == letters[name] })
	}
	l, err := v.settle(all)
	if err != nil {
		return err
	}
	s.Dims = model.Dims{K: l.sizes['K'], N: l.sizes['N'], M: l.sizes['M'], Q: l.sizes['Q']}
	s.y, s.theta = s.matrices(v, l, "Y", 'Q', 'M'), s.matrices(v, l, "Theta", 'Q', 'N')[0]
	s.truth, s.hHat = s.matrices(v, l, "H", 'N', 'M'), s.matrices(v, l, "H_hat", 'N', 'M')
	s.estimateOrder = cmp.Or(l.orders["H_hat"], l.orders["H"], strings.Replace(l.orders["Y"], "Q", "N", 1))
	if s.truth == nil && v.found["G"].Re != nil {
		s.note("there is no H, so the residual stands in for the errors (add H(:,:,k) = G*diag(h_r(:,k)) to get those)")
	} else if s.truth == nil {
		s.note("there is no H, so the residual stands in for the errors")
	}
	if v.found["sigma2"].Re == nil {
		s.note("there is no sigma2, so the noise is estimated")
	} else if s.Sigma2 == 0 {
		s.note("sigma2 is 0, which no estimator can use, so the noise is estimated")
	}
	return s.findDomain(v, h, orderOf(l))
}

// findDomain tells the two domains apart, whose arrays are each other's transposes in size.
func (s *Set) findDomain(v variables, h hints, order string) error {
	settings, peaked := constantModulus(v.found["Theta"]), peakedColumns(s.y)
	switch {
	case h.domain == "antenna":
		s.Kind = Antenna
	case h.domain == "angular":
	case order == "QMK QN" && (!settings || peaked || s.Dims.M < 4):
	case settings && !peaked:
		s.Kind = Antenna
		s.note("Theta's entries all have one size, as a surface's settings do (if not, add --read domain=angular)")
	case peaked || order != "MQK NQ" && s.BS.Size()*s.RIS.Size() == 0:
		s.note("it is taken to be angular (if not, add --read domain=antenna)")
	default:
		return fmt.Errorf("it could be in either domain: say which, with --read domain=angular or --read domain=antenna. %s", v.listing)
	}
	return nil
}

func constantModulus(v variable) bool {
	first := math.Hypot(v.Re[0], v.Im[0])
	for i := range v.Re {
		if math.Abs(math.Hypot(v.Re[i], v.Im[i])-first) > 1e-4*first {
			return false
		}
	}
	return true
}

// peakedColumns reports whether a few columns hold most of the energy. Directions do that, and antennas do not.
func peakedColumns(y []*mat.CDense) bool {
	_, cols := y[0].Dims()
	energies := make([]float64, cols)
	for _, x := range y {
		for i, z := range x.RawCMatrix().Data {
			energies[i%cols] += model.Power(z)
		}
	}
	slices.Sort(energies)
	return energies[cols-1] > 8*energies[cols/2]
}

func (s *Set) readChannels(v variables, h hints, known sizes) error {
	all, err := v.layouts(known, h, "G", "h_r")
	if err != nil {
		return err
	}
	l, err := v.settle(prefer(all, func(l layout) bool { return l.orders["G"] == "MN" && l.orders["h_r"] == "NK" }))
	if err != nil {
		return err
	}
	s.Kind, s.Dims, s.Sigma2 = Channels, model.Dims{K: l.sizes['K'], N: l.sizes['N'], M: l.sizes['M']}, 0
	s.g, s.users = s.matrices(v, l, "G", 'M', 'N')[0], s.matrices(v, l, "h_r", 'K', 'N')[0]
	return nil
}

package dataset

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"rislab/scenario/internal/arrayfile"
)

// variable is an array of a file, or a list of arrays that count as one.
type variable struct {
	name  string
	shape []int
	// cells is whether it has several items, which are then its last axis.
	cells bool
	items []arrayfile.Array
	// imaginary is the items' imaginary parts, if those have a name of their own.
	imaginary []arrayfile.Array
	// isPart is whether it is the real or the imaginary part of another variable.
	isPart bool
	isReal bool
}

// stem returns an array's name without its place in a list of users, which may
// be a cell, Y{2}, or an array of structs, ue(2).Y.
func stem(name string) string {
	list, _, rest := cutPlace(name)
	return list + rest
}

// cutPlace splits ue(2).Y into ue, 2 and .Y.
func cutPlace(name string) (list, place, rest string) {
	for _, brackets := range []string{"{}", "()"} {
		if from, to := strings.LastIndexByte(name, brackets[0]), strings.LastIndexByte(name, brackets[1]); from >= 0 && to > from {
			return name[:from], name[from+1 : to], name[to+1:]
		}
	}
	return name, "", ""
}

func field(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }

// groupItems makes one variable of the items of each list. Beside an array Y, one named Y(old) is a variable of its own.
func groupItems(arrays []arrayfile.Array) (all []*variable) {
	lists, isArray := map[string]*variable{}, map[string]bool{}
	for _, a := range arrays {
		isArray[a.Name] = true
	}
	for _, a := range arrays {
		name := stem(a.Name)
		v := lists[name]
		if v == nil {
			v = &variable{name: a.Name, shape: a.Shape, isReal: true}
			if all = append(all, v); !isArray[name] {
				v.name, lists[name] = name, v
			}
		}
		v.items, v.isReal = append(v.items, a), v.isReal && !a.IsComplex()
	}
	for _, v := range all {
		if v.cells = len(v.items) > 1; v.cells {
			v.shape = append(slices.Clip(v.shape), len(v.items))
		}
	}
	return all
}

// listDoubt warns of items that are read as one list of users or realisations, and may not be that.
func (v *variable) listDoubt(grids map[string][]int) string {
	if !v.cells {
		return ""
	}
	list, place, _ := cutPlace(v.items[0].Name)
	if shape := grids[list]; shape != nil {
		return fmt.Sprintf("%.40s has %s items, which are read as one list of %d. If its rows and columns differ in meaning, save one array with an axis for each.",
			list, join(shape, "x"), len(v.items))
	}
	if place == strings.TrimRight(place, "0123456789") {
		return fmt.Sprintf("%.40s and %.40s are read as items of one list. If they are not, save only the one that is meant.", v.items[0].Name, v.items[1].Name)
	}
	return ""
}

// partNames are the ways to name a real and an imaginary part: each is a prefix and a suffix.
var partNames = func() (all [][2][2]string) {
	for _, words := range [][2]string{{"real", "imag"}, {"Real", "Imag"}, {"re", "im"}, {"Re", "Im"}, {"RE", "IM"}, {"r", "i"}, {"R", "I"}} {
		for _, mark := range []string{"_", ".", ""} {
			all = append(all, [2][2]string{{"", mark + words[0]}, {"", mark + words[1]}}, [2][2]string{{words[0] + mark, ""}, {words[1] + mark, ""}})
		}
	}
	return append(all, [2][2]string{{}, {"", "_imag"}}, [2][2]string{{}, {"", "_im"}})
}()

// joinParts adds a complex variable for each pair of real ones such as G_re and G_im.
func joinParts(all []*variable) []*variable {
	byName := map[string]*variable{}
	for _, v := range all {
		byName[v.name] = v
	}
	for _, re := range all {
		owner := strings.TrimSuffix(re.name, field(re.name))
		for _, affixes := range partNames {
			prefix, suffix := owner+affixes[0][0], affixes[0][1]
			if affixes[0][0] == "" {
				prefix = ""
			}
			rest, hasPrefix := strings.CutPrefix(re.name, prefix)
			base, hasSuffix := strings.CutSuffix(rest, suffix)
			if !hasPrefix || !hasSuffix || base == "" || re.isPart {
				continue
			}
			within := strings.TrimSuffix(prefix, affixes[0][0])
			im, whole := byName[within+affixes[1][0]+base+affixes[1][1]], byName[within+base]
			if im == nil || whole != nil && whole != re || !slices.Equal(re.shape, im.shape) || re.cells != im.cells ||
				re.count() < 2 || re.fault() != nil || im.fault() != nil || !re.isReal || !im.isReal {
				continue
			}
			re.isPart, im.isPart = true, true
			all = append(all, &variable{name: within + base, shape: re.shape, cells: re.cells, items: slices.Clone(re.items), imaginary: slices.Clone(im.items)})
		}
	}
	return all
}

// count returns the number of values. It is a float, so that no shape overflows it.
func (v *variable) count() float64 {
	count := 1.0
	for _, length := range v.shape {
		count *= float64(length)
	}
	return count
}

func (v *variable) isOnDisk() bool { return v.items[0].Unread != "" }

// fault says why the variable is not one array of numbers.
func (v *variable) fault() error {
	for _, a := range v.items {
		switch {
		case a.Unread != "" && a.Unread != arrayfile.NotAsked:
			return fmt.Errorf("%s is not an array of numbers (%s): save it as one", a.Name, a.Unread)
		case !slices.Equal(a.Shape, v.items[0].Shape):
			return fmt.Errorf("%s and %s differ in size, and every user's must be the same", v.items[0].Name, a.Name)
		}
	}
	return nil
}

// source returns the name or names under which the file has the variable.
func (v *variable) source() string {
	if v.imaginary != nil {
		return stem(v.items[0].Name) + " and " + stem(v.imaginary[0].Name)
	}
	return v.name
}

// values returns, in column-major order, the part whose index on each axis in fixed is fixed[axis].
func (v *variable) values(fixed map[int]int) (all []complex128, err error) {
	first, end := 0, len(v.items)
	if item, ok := fixed[len(v.shape)-1]; ok && v.cells {
		first, end, fixed = item, item+1, maps.Clone(fixed)
		delete(fixed, len(v.shape)-1)
	}
	slice := func(a arrayfile.Array) (arrayfile.Array, error) {
		if a.Unread == "" && len(fixed) == 0 {
			return a, nil
		}
		return a.Slice(fixed)
	}
	for item := first; item < end; item++ {
		a, err := slice(v.items[item])
		if err == nil && v.imaginary != nil {
			var im arrayfile.Array
			im, err = slice(v.imaginary[item])
			a.Im = im.Re
		}
		if err != nil {
			return nil, err
		}
		all = slices.Grow(all, len(a.Re))
		for i, re := range a.Re {
			if a.Im == nil {
				all = append(all, complex(re, 0))
			} else {
				all = append(all, complex(re, a.Im[i]))
			}
		}
	}
	return all, nil
}

// checkValues refuses values of a variable that nothing can be computed from.
func checkValues(role string, v *variable, all ...[]complex128) error {
	var largest float64
	for _, values := range all {
		for _, z := range values {
			largest = max(largest, math.Abs(real(z)), math.Abs(imag(z)))
		}
	}
	switch {
	case role == "H_hat": // a run that has diverged is scored, or stops at its first NaN
	case math.IsNaN(largest) || math.IsInf(largest, 0):
		return fmt.Errorf("%s holds a NaN or an infinity: remove it and save the file again", v.name)
	case letters[role] == "" || role == "h_d" && largest < 1e30:
	case largest == 0:
		return fmt.Errorf("%s is all zeros: fill it, or leave it out", v.name)
	case largest > 1e30 || largest < 1e-30:
		return fmt.Errorf("%s's largest value is %g, outside 1e-30 to 1e30: rescale it", v.name, largest)
	}
	return nil
}

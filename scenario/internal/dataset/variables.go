package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"rislab/scenario/internal/arrayfile"
)

// variable is one of ours, as the file has it.
type variable struct {
	arrayfile.Array
	// cells is whether it was one cell for each user, which are now its last axis.
	cells bool
}

// variables are a file's content, by our names.
type variables struct {
	format   string
	found    map[string]variable
	arrays   []arrayfile.Array
	listing  string   // every variable and its shape, for messages
	repeated []string // names that the file stores more than once
}

// stem returns an array's name without its place in a list of users, which may
// be a cell, Y{2}, or an array of structs, ue(2).Y.
func stem(name string) string {
	for _, brackets := range []string{"{}", "()"} {
		if from, to := strings.LastIndexByte(name, brackets[0]), strings.LastIndexByte(name, brackets[1]); from >= 0 && to > from {
			return name[:from] + name[to+1:]
		}
	}
	return name
}

func field(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }

// closeness ranks how well a file's name matches a wanted one; 0 is not at all.
func closeness(name, wanted string) int {
	name = stem(name)
	for i, matches := range []bool{name == wanted, strings.EqualFold(name, wanted), field(name) == wanted, strings.EqualFold(field(name), wanted)} {
		if matches {
			return 4 - i
		}
	}
	return 0
}

func (h hints) theirName(ours string) string { return cmp.Or(h.names[ours], ours) }

func readVariables(path string, h hints) (v variables, err error) {
	file, err := readFile(path, func(name string) bool {
		return slices.ContainsFunc(names, func(ours string) bool { return closeness(name, h.theirName(ours)) > 0 })
	})
	if err != nil {
		return v, err
	}
	v = variables{file.Format, map[string]variable{}, file.Arrays, listing(file.Arrays), file.Repeated}
	for _, ours := range names {
		if err := v.match(ours, h, file.Arrays); err != nil {
			return v, err
		}
	}
	return v, nil
}

func listing(arrays []arrayfile.Array) string {
	var items []string
	for _, a := range arrays[:min(len(arrays), 24)] {
		items = append(items, strings.TrimSpace(fmt.Sprintf("%.40s %s", a.Name, join(a.Shape, "x"))))
	}
	if len(arrays) > len(items) {
		items = append(items, fmt.Sprintf("and %d more", len(arrays)-len(items)))
	}
	return "The file has: " + cmp.Or(strings.Join(items, ", "), "no variables")
}

// skipped names the first few variables that play no part, so that a misnamed one is noticed.
func (v variables) skipped(measured bool, recorded []string) string {
	idle := []string{"Y", "Theta", "H", "H_hat", "sigma2"}
	if measured {
		idle = []string{"G", "h_r"}
	}
	seen := map[string]bool{}
	for _, name := range recorded {
		seen[name] = true
	}
	for ours, found := range v.found {
		seen[found.Name] = !slices.Contains(idle, ours)
	}
	var skipped []string
	for _, a := range v.arrays {
		if name := stem(a.Name); !seen[name] {
			seen[name], skipped = true, append(skipped, name)
		}
	}
	return firstFew(skipped)
}

func firstFew(names []string) string {
	const most = 5
	var some []string
	for _, name := range names[:min(len(names), most)] {
		some = append(some, fmt.Sprintf("%.40s", name))
	}
	if len(names) > most {
		some = append(some, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(some, ", ")
}

// match finds the arrays whose name is closest to one of ours.
func (v variables) match(ours string, h hints, arrays []arrayfile.Array) error {
	var best []arrayfile.Array
	rank := 1
	for _, a := range arrays {
		// A variable that was given another meaning has only that one.
		taken := h.names[ours] == "" && slices.ContainsFunc(names, func(other string) bool {
			return h.names[other] != "" && closeness(a.Name, h.names[other])%2 == 0 && closeness(a.Name, h.names[other]) > 0
		})
		if c := closeness(a.Name, h.theirName(ours)); c > rank && !taken {
			best, rank = []arrayfile.Array{a}, c
		} else if c == rank && !taken {
			best = append(best, a)
		}
	}
	if best == nil && h.names[ours] != "" {
		return fmt.Errorf("there is no variable %.40q to read as %s. %s", h.names[ours], ours, v.listing)
	}
	if len(best) == 0 || len(best[0].Re) == 0 && (letters[ours] == "" || best[0].Unread == "") {
		return nil
	}
	joined, err := joinUsers(ours, best)
	if err != nil {
		return fmt.Errorf("%w. %s", err, v.listing)
	}
	v.found[ours] = joined
	return nil
}

// joinUsers checks the values, and makes one array of a list of users.
func joinUsers(ours string, parts []arrayfile.Array) (variable, error) {
	first := parts[0]
	v := variable{Array: arrayfile.Array{Name: stem(first.Name), Shape: first.Shape}, cells: stem(first.Name) != first.Name && len(parts) > 1}
	for _, a := range parts {
		switch {
		case stem(a.Name) != v.Name:
			return v, fmt.Errorf("both %s and %s could be %s: choose with --read %[3]s=%[1]s", v.Name, stem(a.Name), ours)
		case a.Unread != "":
			return v, fmt.Errorf("%s is not an array of numbers (%s): save it as one", a.Name, a.Unread)
		case !slices.Equal(a.Shape, first.Shape):
			return v, fmt.Errorf("%s and %s differ in size, and every user's must be the same", first.Name, a.Name)
		case a.Im == nil:
			a.Im = make([]float64, len(a.Re))
		}
		v.Re, v.Im = append(v.Re, a.Re...), append(v.Im, a.Im...)
	}
	var largest float64
	for i := range v.Re {
		largest = max(largest, math.Abs(v.Re[i]), math.Abs(v.Im[i]))
	}
	switch {
	case ours == "H_hat": // a run that has diverged is scored, or stops at its first NaN
	case math.IsNaN(largest) || math.IsInf(largest, 0):
		return v, fmt.Errorf("%s holds a NaN or an infinity: remove it and save the file again", v.Name)
	case letters[ours] == "":
	case largest == 0:
		return v, fmt.Errorf("%s is all zeros: fill it, or leave it out", v.Name)
	case largest > 1e30 || largest < 1e-30:
		return v, fmt.Errorf("%s's largest value is %g, outside 1e-30 to 1e30: rescale it", v.Name, largest)
	}
	if v.cells {
		v.Shape = append(slices.Clip(v.Shape), len(parts))
	}
	return v, nil
}

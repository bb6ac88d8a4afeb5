package dataset

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// sizes gives a size to each letter that has one so far.
type sizes map[rune]int

// layout is one way to read some variables: an order of axes for each.
type layout struct {
	orders map[string]string
	sizes  sizes
}

// shapeFor returns the variable's shape with as many axes as the order has letters, or nil.
func (v variable) shapeFor(order string) []int {
	shape := slices.Clone(v.Shape)
	// A cell's vector has an axis of length 1 to spare, and MATLAB drops those at the end.
	for i := len(shape) - 1; i >= 0 && len(shape) > len(order); i-- {
		if shape[i] == 1 {
			shape = slices.Delete(shape, i, i+1)
		}
	}
	for len(shape) < len(order) && (len(shape) < 2 || order[len(shape)] == 'K') {
		shape = append(shape, 1)
	}
	if len(shape) != len(order) || v.cells && !strings.HasSuffix(order, "K") {
		return nil
	}
	return shape
}

// extend returns every way to read one more variable that agrees with l.
func (l layout) extend(name string, v variable, h hints) (all []layout) {
	candidates := orders(letters[name])
	if order := h.axes[name]; order != "" {
		candidates = []string{(order + "K")[:len(letters[name])]}
	}
	for _, order := range candidates {
		next, shape := layout{maps.Clone(l.orders), maps.Clone(l.sizes)}, v.shapeFor(order)
		fits := shape != nil
		for i := 0; fits && i < len(order); i++ {
			known, ok := next.sizes[rune(order[i])]
			fits, next.sizes[rune(order[i])] = !ok || known == shape[i], shape[i]
		}
		if next.orders[name] = order; fits {
			all = append(all, next)
		}
	}
	return all
}

// layouts returns every way to read those of the named variables that the file
// has. If there is none, it names the first variable that fits no order of axes.
func (v variables) layouts(known sizes, h hints, names ...string) ([]layout, error) {
	all := []layout{{map[string]string{}, known}}
	for _, name := range names {
		found, ok := v.found[name]
		if !ok {
			continue
		}
		var longer []layout
		for _, l := range all {
			longer = append(longer, l.extend(name, found, h)...)
		}
		if longer == nil {
			return nil, v.misfit(name, all[0].sizes)
		}
		all = longer
	}
	for _, letter := range "MN" {
		all = prefer(all, func(l layout) bool { return l.sizes[letter] == h.given[letter] })
	}
	return all, nil
}

func (v variables) misfit(name string, known sizes) error {
	want := strings.Join(strings.Split(letters[name], ""), "x")
	for _, letter := range letters[name] {
		if size, ok := known[letter]; ok {
			want += fmt.Sprintf(", %c = %d", letter, size)
		}
	}
	return fmt.Errorf("the sizes disagree in every order of axes: %[1]s is %[2]s, and the rest of the file asks for %[3]s. %[4]s. --read %[1]s=NAME takes another variable",
		name, join(v.found[name].Shape, "x"), want, v.listing)
}

// prefer narrows the layouts to those that pass a test, if any does.
func prefer(all []layout, test func(layout) bool) []layout {
	if some := slices.DeleteFunc(slices.Clone(all), func(l layout) bool { return !test(l) }); len(some) > 0 {
		return some
	}
	return all
}

// settle returns the one layout that is left, or says what would decide.
func (v variables) settle(all []layout) (layout, error) {
	for _, name := range names {
		if i := slices.IndexFunc(all, func(l layout) bool { return l.orders[name] != all[0].orders[name] }); i >= 0 {
			return layout{}, fmt.Errorf("%[1]s can be read as %[2]s or as %[3]s: say which, with --read %[1]s:%[4]s or --read %[1]s:%[5]s. %[6]s",
				name, all[0].describe(name), all[i].describe(name), all[0].orders[name], all[i].orders[name], v.listing)
		}
	}
	return all[0], nil
}

// describe returns, for instance, "QxMxK = 100x64x4".
func (l layout) describe(name string) string {
	var shape []int
	for _, letter := range l.orders[name] {
		shape = append(shape, l.sizes[letter])
	}
	return strings.Join(strings.Split(l.orders[name], ""), "x") + " = " + join(shape, "x")
}

// matrices returns a variable with the given letters as rows and columns: one
// matrix for each user if K is a third axis. It returns nil if there is no such variable.
func (s *Set) matrices(v variables, l layout, name string, row, col rune) []*mat.CDense {
	found, ok := v.found[name]
	if !ok {
		return nil
	}
	strides, stride := sizes{}, 1
	for _, letter := range l.orders[name] {
		strides[letter], stride = stride, stride*l.sizes[letter]
	}
	rows, cols := l.sizes[row], l.sizes[col]
	all := make([]*mat.CDense, stride/(rows*cols))
	for k := range all {
		data, page, down, across := make([]complex128, rows*cols), k*strides['K'], strides[row], strides[col]
		for i := range data {
			at := page + i/cols*down + i%cols*across
			data[i] = complex(found.Re[at], found.Im[at])
		}
		all[k] = mat.NewCDense(rows, cols, data)
	}
	if found.Name != name {
		s.note("%s (from %s) is %s", name, found.Name, l.describe(name))
	} else {
		s.note("%s is %s", name, l.describe(name))
	}
	return all
}

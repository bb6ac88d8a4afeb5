package arrayfile

import (
	"fmt"
	"slices"
	"strconv"
)

// Compressed, an empty cell costs a file almost nothing, so the listing needs
// limits of its own. All are well above what users reach.
const (
	maxVariables  = 20_000
	maxItems      = 100_000 // in all of a file's cells and structs
	maxDepth      = 32
	maxDimensions = 64
	maxNameBytes  = 4096
	maxNameTotal  = 32 << 20 // bytes, over all listed names
)

// listing collects a file's arrays and keeps the accounts that limit it.
type listing struct {
	want       func(name string) bool
	file       File
	valuesLeft int64 // that wanted arrays may still decode to
	itemsLeft  int64 // that cells and structs may still list
	nameBytes  int   // taken by the names listed so far
	variables  []variable
	wantsText  bool // whether the array listed last is a text, and wanted
}

// variable is a top-level name, and where its arrays begin in the listing.
type variable struct {
	name  string
	first int
}

// begin starts a top-level variable.
func (l *listing) begin(name string) {
	l.variables = append(l.variables, variable{name, len(l.file.Arrays)})
}

// finish returns the file without the variables that a later one of the same
// name replaces. A cell or struct is replaced whole.
func (l *listing) finish() File {
	total, seen := map[string]int{}, map[string]int{}
	for _, v := range l.variables {
		total[v.name]++
	}
	file := File{Format: l.file.Format, Grids: l.file.Grids}
	for i, v := range l.variables {
		if seen[v.name]++; seen[v.name] < total[v.name] {
			continue
		}
		end := len(l.file.Arrays)
		if i+1 < len(l.variables) {
			end = l.variables[i+1].first
		}
		if file.Arrays = append(file.Arrays, l.file.Arrays[v.first:end]...); total[v.name] > 1 {
			file.Repeated = append(file.Repeated, v.name)
		}
	}
	return file
}

func newListing(format string, want func(string) bool) *listing {
	return &listing{want: want, file: File{Format: format, Grids: map[string][]int{}}, valuesLeft: maxValues, itemsLeft: maxItems}
}

func (l *listing) listUnread(name string, shape []int, why string) {
	l.file.Arrays = append(l.file.Arrays, Array{Name: name, Shape: shape, Unread: why})
}

// admitLeaf decides whether to decode an array, and lists it if not.
func (l *listing) admitLeaf(name string, shape []int, whyNotNumeric string) (decode bool) {
	wanted := l.want(name)
	switch l.wantsText = wanted && whyNotNumeric == "text"; {
	case whyNotNumeric != "":
		l.listUnread(name, shape, whyNotNumeric)
	case !wanted:
		l.listUnread(name, shape, NotAsked)
	default:
		return true
	}
	return false
}

// admitNumbers is admitLeaf for an array that may be complex.
func (l *listing) admitNumbers(name string, shape []int, whyNotNumeric string, isComplex bool) (decode bool) {
	if decode = l.admitLeaf(name, shape, whyNotNumeric); !decode {
		l.file.Arrays[len(l.file.Arrays)-1].isComplex = isComplex
	}
	return decode
}

// admit decides whether to list a container's items. One left closed is a leaf,
// so that a sprawling variable nobody wants does not spoil the rest of the file.
func (l *listing) admit(name string, shape []int, kind string, items int64, depth int) (enter bool, err error) {
	var why, cure string
	switch {
	case items == 0:
		why = "empty " + kind
	case depth >= maxDepth:
		why = fmt.Sprintf("%s nested over %d levels deep", kind, maxDepth)
		cure = "save the arrays you need as variables of their own"
	case items > l.itemsLeft:
		why = fmt.Sprintf("%s with too many items (a file may have %d in all)", kind, maxItems)
		cure = "join them into one numeric array, as cat(3, c{:}) does, and save that"
	default:
		l.itemsLeft -= items
		if delete(l.file.Grids, name); shape != nil && int64(slices.Max(shape)) < elementCount(shape) {
			l.file.Grids[name] = shape
		}
		return true, nil
	}
	if l.want(name) && items > 0 {
		return false, fmt.Errorf("%s: %s; %s", name, why, cure)
	}
	l.listUnread(name, shape, why)
	return false, nil
}

// chargeName stops a long name from being multiplied by the items under it.
func (l *listing) chargeName(name string) error {
	if l.nameBytes += len(name); l.nameBytes > maxNameTotal {
		return fmt.Errorf("the names in the file take over %d MiB; %s", maxNameTotal>>20, cureSaveLess)
	}
	return nil
}

// chargeValues books the values of an array that is about to be decoded.
func (l *listing) chargeValues(what string, shape []int, isComplex bool) error {
	cost := elementCount(shape)
	if isComplex {
		cost *= 2
	}
	if cost > l.valuesLeft {
		return fmt.Errorf("this %s %s takes the values to be read over the limit of %s; %s",
			shapeText(shape), what, gibibytes(maxBytes), cureSaveLess)
	}
	l.valuesLeft -= cost
	return nil
}

func cellItemName(cell string, index int) string {
	return cell + "{" + strconv.Itoa(index+1) + "}"
}

// fieldName names a field of one of a struct array's count elements.
func fieldName(owner string, index int, count int64, field string) string {
	if count > 1 {
		owner += "(" + strconv.Itoa(index+1) + ")"
	}
	return owner + "." + field
}

package arrayfile

import (
	"cmp"
	"fmt"
	"slices"

	"rislab/scenario/internal/hdf5"
)

// MAT v7.3 is HDF5 in which attributes say what each object is to MATLAB.
const (
	matClassAttribute  = "MATLAB_class"
	matEmptyAttribute  = "MATLAB_empty"  // the dataset holds the shape, not values
	matSparseAttribute = "MATLAB_sparse" // the number of rows
	matObjectAttribute = "MATLAB_object_decode"
)

var matValueClasses = []string{
	"", "double", "single", "logical", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64",
	"canonical empty", // [] in a cell or field
	"cell", "struct", "char",
}

func (h *hdf5Reader) matObject(name string, n hdf5Node) (err error) {
	var class string
	if a, found := n.attribute(matClassAttribute); found {
		if class, err = h.f.Text(a); err != nil {
			return inArray(name, err)
		}
	}
	switch {
	case class == "function_handle":
		h.admitLeaf(name, []int{1, 1}, mxFunction.whyNotNumeric())
	case n.has(matObjectAttribute) || !slices.Contains(matValueClasses, class) || !n.IsGroup() && !n.IsDataset():
		h.admitLeaf(name, nil, mxObject.whyNotNumeric())
	case n.has(matSparseAttribute):
		return h.matSparse(name, n)
	case n.IsGroup():
		return h.matStruct(name, n)
	default:
		return h.matDataset(name, n, class)
	}
	return nil
}

func (h *hdf5Reader) matDataset(name string, n hdf5Node, class string) error {
	d, err := h.f.Dataset(n.Object)
	if err != nil {
		return inArray(name, err)
	}
	empty, err := h.countAttribute(n, matEmptyAttribute)
	switch a := (hdf5Array{d, true}); {
	case err != nil:
		return inArray(name, err)
	case empty != 0:
		return h.matEmpty(name, hdf5Array{d, false}, class)
	case class == "cell":
		return h.matCell(name, a)
	case class == "char":
		if h.admitLeaf(name, a.shape(), mxChar.whyNotNumeric()); h.wantsText {
			return inArray(name, h.matText(a))
		}
		return nil
	default:
		return h.dataset(name, a)
	}
}

// counts reads a short list of sizes.
func (h *hdf5Reader) counts(a hdf5Array) ([]int, error) {
	length := elementCount(a.Shape)
	if length == 0 || length > maxDimensions {
		return nil, corrupt(fmt.Sprintf("%d numbers stand where a size should", length))
	}
	values, _, err := a.run(h.f, newListing("", nil), 0, int(length))
	if err != nil {
		return nil, err
	}
	counts := make([]int, len(values))
	for i, value := range values {
		if !isWholeWithin(value, 0, 1<<53) {
			return nil, corrupt(fmt.Sprintf("%g stands where a size should", value))
		}
		counts[i] = int(value)
	}
	return counts, nil
}

// countAttribute gives 0 for an attribute that is absent.
func (h *hdf5Reader) countAttribute(n hdf5Node, name string) (int, error) {
	a, found := n.attribute(name)
	if !found {
		return 0, nil
	}
	counts, err := h.counts(hdf5Array{a.Dataset, false})
	if err != nil {
		return 0, err
	}
	return counts[0], nil
}

func (h *hdf5Reader) matEmpty(name string, lengths hdf5Array, class string) error {
	shape, err := h.counts(lengths)
	switch {
	case err != nil:
		return inArray(name, err)
	case class == "cell", class == "struct":
		h.admitLeaf(name, shape, "empty "+class)
	case class == "char":
		h.admitLeaf(name, shape, mxChar.whyNotNumeric())
	case elementCount(shape) != 0:
		return inArray(name, corrupt("an empty array has the shape "+shapeText(shape)))
	default:
		return h.leaf(name, shape, false, func(*hdf5.File, *listing, box) (re, im []float64, err error) { return nil, nil, nil })
	}
	return nil
}

func (h *hdf5Reader) matCell(name string, a hdf5Array) error {
	if enter, err := h.admit(name, a.shape(), "cell", elementCount(a.Shape), h.depth()); !enter {
		return err
	}
	targets, err := a.targets(h.f)
	if err != nil {
		return inArray(name, err)
	}
	for i, target := range targets {
		if err := h.matItem(cellItemName(name, i), target); err != nil {
			return err
		}
	}
	return nil
}

func (h *hdf5Reader) matItem(name string, target hdf5.Address) error {
	o, err := h.f.Object(target)
	if err != nil {
		return inArray(name, err)
	}
	return h.object(name, o)
}

func (h *hdf5Reader) matStruct(name string, n hdf5Node) error {
	links, err := h.f.Links(n.Object)
	if err != nil {
		return inArray(name, err)
	}
	fields, err := h.structArrayFields(n, links)
	if err != nil {
		return inArray(name, err)
	}
	shape := []int{1, 1}
	if fields != nil {
		shape = fields[0].shape()
	}
	count := elementCount(shape)
	if enter, err := h.admit(name, shape, "struct", count*int64(len(links)), h.depth()); !enter {
		return err
	}
	if fields == nil {
		return h.members(name+".", n, links)
	}
	targets := make([][]hdf5.Address, len(fields))
	for k, field := range fields {
		if targets[k], err = field.targets(h.f); err != nil {
			return inArray(name, err)
		}
	}
	for i := range int(count) {
		for k, link := range links {
			if err := h.matItem(fieldName(name, i, count, printable(link.Name)), targets[k][i]); err != nil {
				return err
			}
		}
	}
	return nil
}

// structArrayFields gives nil for a single struct. In an array of structs, each
// field is an array of references that, unlike a cell, has no class.
func (h *hdf5Reader) structArrayFields(group hdf5Node, links []hdf5.Link) (fields []hdf5Array, _ error) {
	for _, link := range links {
		n, err := h.node(h.f.Follow(group.Object, link))
		var d *hdf5.Dataset
		if err == nil && n.IsDataset() && !n.has(matClassAttribute) {
			d, err = h.f.Dataset(n.Object)
		}
		isField := d != nil && d.Type.Class == hdf5.Reference
		if fields == nil && !isField {
			break // and listing the members reports any error under its own name
		}
		if !isField || fields != nil && !slices.Equal(d.Shape, fields[0].Shape) {
			return nil, cmp.Or(err, corrupt("the fields of an array of structs differ in size"))
		}
		fields = append(fields, hdf5Array{d, true})
	}
	return fields, nil
}

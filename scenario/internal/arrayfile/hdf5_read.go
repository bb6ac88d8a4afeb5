package arrayfile

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"rislab/scenario/internal/hdf5"
)

// hdf5Reader lists a plain HDF5 file or a MAT v7.3 file. A group's members are
// named as a struct's fields are: run.Y for /run/Y.
type hdf5Reader struct {
	*listing
	f       *hdf5.File
	isMAT   bool
	parents []hdf5.Address // of the object being listed, the root first
}

// hdf5Node is an object with its attributes.
type hdf5Node struct {
	*hdf5.Object
	attributes []hdf5.Attribute
}

func (n hdf5Node) attribute(name string) (hdf5.Attribute, bool) {
	if i := slices.IndexFunc(n.attributes, func(a hdf5.Attribute) bool { return a.Name == name }); i >= 0 {
		return n.attributes[i], true
	}
	return hdf5.Attribute{}, false
}

func (n hdf5Node) has(attribute string) bool {
	_, found := n.attribute(attribute)
	return found
}

func readHDF5(r io.ReaderAt, size int64, isMAT bool, want func(string) bool) (File, error) {
	f, err := hdf5.Open(r, size)
	if err != nil {
		return File{}, err
	}
	h := &hdf5Reader{listing: newListing("HDF5", want), f: f, isMAT: isMAT, parents: []hdf5.Address{f.Root()}}
	if isMAT {
		h.file.Format = "MAT v7.3"
	}
	root, err := h.node(f.Object(f.Root()))
	if err != nil {
		return File{}, err
	}
	if !root.IsGroup() {
		return File{}, corrupt("its root is not a group")
	}
	links, err := f.Links(root.Object)
	if err != nil {
		return File{}, err
	}
	// MATLAB keeps the items of cells, and the state of objects, in these.
	links = slices.DeleteFunc(links, func(l hdf5.Link) bool { return l.Name == "#refs#" || l.Name == "#subsystem#" })
	if len(links) > maxVariables {
		return File{}, errTooManyVariables()
	}
	if err := h.members("", root, links); err != nil {
		return File{}, err
	}
	return h.file, nil
}

func (h *hdf5Reader) node(o *hdf5.Object, err error) (hdf5Node, error) {
	if err != nil {
		return hdf5Node{}, err
	}
	attributes, err := h.f.Attributes(o)
	return hdf5Node{o, attributes}, err
}

func (h *hdf5Reader) depth() int { return len(h.parents) - 2 }

func (h *hdf5Reader) members(prefix string, group hdf5Node, links []hdf5.Link) error {
	for _, link := range links {
		name := prefix + printable(link.Name)
		o, err := h.f.Follow(group.Object, link)
		if errors.Is(err, hdf5.ErrExternalLink) || errors.Is(err, hdf5.ErrDanglingLink) || errors.Is(err, hdf5.ErrLinkCycle) {
			err = h.refuse(name, err.Error(), "store the array itself under this name")
		} else if err != nil {
			err = inArray(name, err)
		} else {
			err = h.object(name, o)
		}
		if err != nil {
			return err
		}
	}
	return h.numericAttributes(prefix, group, links)
}

// refuse lists something that cannot be read. That is an error only if it is wanted.
func (h *hdf5Reader) refuse(name, why, cure string) error {
	if err := h.chargeName(name); err != nil {
		return err
	}
	refusal := fmt.Errorf("%s: %s; %s", name, why, cure)
	if h.want(name) {
		return refusal
	}
	h.file.Arrays = append(h.file.Arrays, Array{Name: name, Unread: why, refusal: refusal})
	return nil
}

// object lists o, or all that it holds, under name.
func (h *hdf5Reader) object(name string, o *hdf5.Object) error {
	if slices.Contains(h.parents, o.Address) {
		return h.refuse(name, "cycle that leads back to a group or cell that holds it", "save the arrays you need in a new file")
	}
	if err := h.chargeName(name); err != nil {
		return err
	}
	h.parents = append(h.parents, o.Address)
	defer func() { h.parents = h.parents[:len(h.parents)-1] }()
	n, err := h.node(o, nil)
	switch {
	case err != nil:
		return inArray(name, err)
	case n.has("OCTAVE_NEW_FORMAT"): // read as plain HDF5, its arrays would be transposed
		return errResaveInOctave("Octave's -hdf5 format")
	case h.isMAT || n.has(matClassAttribute):
		return h.matObject(name, n)
	case n.IsGroup():
		return h.group(name, n)
	case !n.IsDataset():
		h.admitLeaf(name, nil, "named datatype")
		return nil
	}
	d, err := h.f.Dataset(o)
	if err != nil {
		return inArray(name, err)
	}
	if err := h.dataset(name, hdf5Array{d, false}); err != nil {
		return err
	}
	return h.numericAttributes(name+".", n, nil)
}

func (h *hdf5Reader) group(name string, n hdf5Node) error {
	links, err := h.f.Links(n.Object)
	if err != nil {
		return inArray(name, err)
	}
	if enter, err := h.admit(name, nil, "group", int64(len(links)+len(h.listedAttributes(n, links))), h.depth()); !enter {
		return err
	}
	return h.members(name+".", n, links)
}

// listedAttributes are those that hold numbers, since h5py's users keep scalars
// such as sigma2 there. A member of the same name hides one.
func (h *hdf5Reader) listedAttributes(n hdf5Node, links []hdf5.Link) []hdf5.Attribute {
	if h.isMAT || n.has(matClassAttribute) {
		return nil
	}
	members := map[string]bool{}
	for _, link := range links {
		members[link.Name] = true
	}
	return slices.DeleteFunc(slices.Clone(n.attributes), func(a hdf5.Attribute) bool {
		return members[a.Name] || hdf5Array{a.Dataset, false}.whyNotNumeric() != ""
	})
}

func (h *hdf5Reader) numericAttributes(prefix string, n hdf5Node, links []hdf5.Link) error {
	for _, a := range h.listedAttributes(n, links) {
		name := prefix + printable(a.Name)
		if err := h.chargeName(name); err != nil {
			return err
		}
		if err := h.dataset(name, hdf5Array{a.Dataset, false}); err != nil {
			return err
		}
	}
	return nil
}

func (h *hdf5Reader) dataset(name string, a hdf5Array) error {
	if why := a.whyNotNumeric(); why != "" {
		if h.admitLeaf(name, a.shape(), why); h.wantsText {
			return inArray(name, h.text(a))
		}
		return nil
	}
	return h.leaf(name, a.shape(), a.isComplex(), a.values)
}

// leaf lists a numeric array. A later slice has limits of its own, and a file of its own to charge.
func (h *hdf5Reader) leaf(name string, shape []int, isComplex bool, values func(*hdf5.File, *listing, box) (re, im []float64, err error)) error {
	f := h.f
	if !h.admitNumbers(name, shape, "", isComplex) {
		h.sliceLastWith(func(l *listing, part box) (re, im []float64, err error) { return values(f.Fresh(), l, part) })
		return nil
	}
	re, im, err := values(f, h.listing, wholeBox(shape))
	h.file.Arrays = append(h.file.Arrays, Array{Name: name, Shape: shape, Re: re, Im: im})
	return inArray(name, err)
}

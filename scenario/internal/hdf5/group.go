package hdf5

import (
	"cmp"
	"errors"
	"slices"
	"strings"
)

// The reasons why Follow finds no object, in a file that is otherwise sound.
var (
	ErrExternalLink = errors.New("external link, which is never followed")
	ErrDanglingLink = errors.New("soft link that leads nowhere")
	ErrLinkCycle    = errors.New("soft link in a cycle")
)

const (
	hardLink, softLink = 0, 1
	maxSoftLinks       = 16      // on one path, as in the HDF5 library
	maxLinks           = 1 << 20 // in one group
)

var (
	localHeapBlock  = &blockKind{"HEAP", "a group's heap", false}
	heapDataBlock   = &blockKind{"", "a group's heap", false}
	symbolNodeBlock = &blockKind{"SNOD", "a group's symbol table", false}
)

// Link is a member of a group.
type Link struct {
	Name   string
	kind   int
	target Address
	path   string
}

// Links lists a group's members by name.
func (f *File) Links(group *Object) ([]Link, error) {
	var links []Link
	add := func(link Link) error {
		if links = append(links, link); len(links) > maxLinks {
			return unsupported("a group of over a million members")
		}
		return f.chargeMetadata(int64(len(link.Name)+len(link.path)) + 64)
	}
	var err error
	if table, ok := group.find(msgSymbolTable); ok {
		err = f.symbolTable(f.over(table.data), add)
	} else {
		err = f.eachMessage(group, linkStorage, func(c *cursor) error {
			link, err := parseLink(c)
			return cmp.Or(err, add(link))
		})
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(links, func(a, b Link) int { return strings.Compare(a.Name, b.Name) })
	for i := 1; i < len(links); i++ {
		if links[i].Name == links[i-1].Name {
			return nil, corrupt("a group has two members of one name")
		}
	}
	return links, nil
}

func parseLink(c *cursor) (Link, error) {
	const hasOrder, hasKind, hasEncoding = 0x04, 0x08, 0x10
	var link Link
	version, flags := c.u8(), c.u8()
	if version != 1 {
		return Link{}, errMalformed("a link")
	}
	if flags&hasKind != 0 {
		link.kind = c.u8()
	}
	c.skipIf(flags&hasOrder, 8)
	c.skipIf(flags&hasEncoding, 1)
	link.Name = string(c.take(int(c.number(1 << (flags & 3)))))
	switch link.kind {
	case hardLink:
		link.target = c.address()
	case softLink:
		link.path = string(c.take(c.u16()))
	}
	return link, c.check("a link")
}

// symbolTable lists an old group: a B-tree of entries whose names are in a heap.
func (f *File) symbolTable(table *cursor, add func(Link) error) error {
	tree, heap := table.address(), table.address()
	c, err := f.block(localHeapBlock, heap, int64(8+2*f.lengthBytes+f.addressBytes))
	if err != nil {
		return err
	}
	c.skip(4)
	size, _, at := c.length(), c.length(), c.address()
	names, err := f.block(heapDataBlock, at, size)
	if err != nil {
		return err
	}
	return f.walkOldTree(tree, anyLevel, map[Address]bool{}, func(node Address) error {
		return f.symbolNode(node, names.data, add)
	})
}

func (f *File) symbolNode(at Address, names []byte, add func(Link) error) error {
	const prefix, cachesSoftLink = 8, 2
	c, err := f.block(symbolNodeBlock, at, prefix)
	if err != nil {
		return err
	}
	c.skip(2)
	if c, err = f.metadata(at+prefix, int64(c.u16()*(f.lengthBytes+f.addressBytes+24))); err != nil {
		return err
	}
	for c.left() > 0 {
		name, target, cached := c.length(), c.address(), c.u32()
		c.skip(4)
		path := c.number(4)
		c.skip(12)
		if size := int64(len(names)); name >= size || cached == cachesSoftLink && path >= size {
			return errMalformed(symbolNodeBlock.name)
		}
		link := Link{Name: beforeNull(names[name:]), target: target}
		if cached == cachesSoftLink {
			link.kind, link.path = softLink, beforeNull(names[path:])
		}
		if err := add(link); err != nil {
			return err
		}
	}
	return nil
}

// Follow gives the object that a link of group leads to within the file.
func (f *File) Follow(group *Object, link Link) (*Object, error) {
	softLeft := maxSoftLinks
	return f.follow(group, link, &softLeft)
}

func (f *File) follow(o *Object, link Link, softLeft *int) (_ *Object, err error) {
	switch {
	case link.kind == hardLink:
		return f.Object(link.target)
	case link.kind != softLink:
		return nil, ErrExternalLink
	case *softLeft == 0:
		return nil, ErrLinkCycle
	}
	*softLeft--
	if strings.HasPrefix(link.path, "/") {
		if o, err = f.Object(f.root); err != nil {
			return nil, err
		}
	}
	for name := range strings.SplitSeq(link.path, "/") {
		if name == "" || name == "." {
			continue
		}
		links, err := f.Links(o)
		if err != nil {
			return nil, err
		}
		i := slices.IndexFunc(links, func(l Link) bool { return l.Name == name })
		if i < 0 {
			return nil, ErrDanglingLink
		}
		if o, err = f.follow(o, links[i], softLeft); err != nil {
			return nil, err
		}
	}
	return o, f.chargeMetadata(int64(len(link.path) + 32*len(o.messages)))
}

package arrayfile

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

const (
	zipMagic      = "PK\x03\x04"
	emptyZipMagic = "PK\x05\x06"
	zipEncrypted  = 1 // among a member's flags

	npzMaxDirectoryBytes = 8 << 20
	// A checksum covers a whole member, so a slice of one up to this size reads it all.
	npzMaxCheckedBytes = 64 << 20
)

func readNPZ(r *io.SectionReader, want func(string) bool) (File, error) {
	source := &zipSource{r: r, left: npzMaxDirectoryBytes}
	archive, err := zip.NewReader(source, r.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // names are never used as paths
		return File{}, explainReadError(err)
	}
	source.left = math.MaxInt64
	if len(archive.File) > maxVariables {
		return File{}, errTooManyVariables()
	}
	if len(archive.File) > 0 && !slices.ContainsFunc(archive.File, isNPYMember) {
		return File{}, fmt.Errorf("a zip archive without npy arrays: %w", errUnknownFormat)
	}
	l := newListing("NumPy npz", want)
	unclaimed := uint64(r.Size()) // members that overlap would multiply the work
	for _, member := range archive.File {
		if member.CompressedSize64 > unclaimed {
			return File{}, corrupt("its arrays claim more bytes than it has")
		}
		unclaimed -= member.CompressedSize64
		name := printable(strings.TrimSuffix(member.Name, ".npy"))
		if isNPYMember(member) {
			l.begin(name)
		} else {
			l.begin(name + " (not an array)") // a file Y does not replace the array Y.npy
		}
		if err := l.npzMember(name, member, r); err != nil {
			return File{}, inArray(name, err)
		}
	}
	return l.finish(), nil
}

func isNPYMember(member *zip.File) bool { return strings.HasSuffix(member.Name, ".npy") }

func (l *listing) npzMember(name string, member *zip.File, archive io.ReaderAt) error {
	if !isNPYMember(member) {
		l.admitLeaf(name, nil, "not a NumPy array")
		return nil
	}
	if member.Flags&zipEncrypted != 0 || member.Method != zip.Store && member.Method != zip.Deflate {
		return errors.New("it is encrypted, or compressed by another method than deflate; save it again with numpy.savez")
	}
	size := int64(min(member.UncompressedSize64, math.MaxInt64))
	// A first pass proves that the values exist and match their checksum.
	verify := func(needed int64) error {
		if size > needed {
			return corrupt("data runs on past the end of its array")
		}
		return withZipMember(member, func(r io.Reader) error {
			_, err := io.Copy(io.Discard, r)
			return explainReadError(err)
		})
	}
	var inPlace opener
	if member.Method == zip.Store && size > npzMaxCheckedBytes && member.CompressedSize64 == member.UncompressedSize64 {
		offset, err := member.DataOffset()
		if err != nil {
			return explainReadError(err)
		}
		inPlace = alreadyOpen(io.NewSectionReader(archive, offset, size))
	}
	return withZipMember(member, func(r io.Reader) error { return l.npyArray(name, r, size, verify, inPlace) })
}

func withZipMember(member *zip.File, use func(io.Reader) error) error {
	r, err := member.Open()
	if err != nil {
		return explainReadError(err)
	}
	useErr, closeErr := use(r), r.Close()
	if useErr != nil {
		return useErr
	}
	return explainReadError(closeErr)
}

// zipSource rations reads, because archive/zip loads a directory of any length.
type zipSource struct {
	r    *io.SectionReader
	left int64
}

func (s *zipSource) ReadAt(p []byte, offset int64) (int, error) {
	if s.left -= int64(len(p)); s.left < 0 {
		return 0, fmt.Errorf("the zip directory takes over %d MiB; %s", npzMaxDirectoryBytes>>20, cureSaveLess)
	}
	return s.r.ReadAt(p, offset)
}

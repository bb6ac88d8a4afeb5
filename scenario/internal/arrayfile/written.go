package arrayfile

import (
	"archive/zip"
	"bytes"
	"io"
	"slices"
)

// WrittenNames returns the names in a file that WriteMAT or WriteNPZ made, and nil for any other.
func WrittenNames(r io.ReaderAt, size int64) (names []string) {
	file, err := Read(r, size, func(string) bool { return false })
	if err != nil || file.Repeated != nil {
		return nil
	}
	head := make([]byte, matHeaderBytes)
	_, err = r.ReadAt(head, 0)
	isOurMAT := err == nil && file.Format == "MAT v6" && bytes.Equal(head, matFileHeader())
	if !isOurMAT && !isOurNPZ(r, size) {
		return nil
	}
	for _, a := range file.Arrays {
		names = append(names, a.Name)
	}
	return names
}

// isOurNPZ relies on the members' dates: we leave them zero, which is no valid
// date, and NumPy and zip programs write 1980 or later.
func isOurNPZ(r io.ReaderAt, size int64) bool {
	archive, err := zip.NewReader(r, size)
	return err == nil && !slices.ContainsFunc(archive.File, func(member *zip.File) bool {
		return member.Modified.Year() >= 1980 || member.Method != zip.Store || !isNPYMember(member)
	})
}

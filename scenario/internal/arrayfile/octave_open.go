package arrayfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
)

const (
	gzipMagic        = "\x1f\x8b"
	byteOrderMark    = "\ufeff"
	octaveSniffBytes = 4096 // room for comments before the first variable
)

func readOctaveText(r io.Reader, want func(string) bool) (File, error) {
	source, head, err := openText(r)
	if err != nil {
		return File{}, err
	}
	if !isOctaveText(head) {
		return File{}, errUnknownFormat
	}
	return listOctaveText(source, "Octave text", want)
}

func readGzippedOctaveText(r io.Reader, want func(string) bool) (File, error) {
	unpacked, err := gzip.NewReader(r)
	if err != nil {
		return File{}, explainReadError(err)
	}
	source, head, err := openText(&cappedReader{r: unpacked, left: maxBytes})
	if err != nil {
		return File{}, err
	}
	if isOctaveText(head) {
		return listOctaveText(source, "Octave text, gzipped", want)
	}
	if _, version := matVersion(head); version != matLevel5 && version != matHDF5 {
		if err := explainMATLookalike(head); err != nil {
			return File{}, err
		}
	}
	return File{}, errors.New("the file is gzipped, and only Octave text is read that way; unpack it with gunzip")
}

// openText passes a byte-order mark and peeks at what follows.
func openText(r io.Reader) (source *bufio.Reader, head []byte, err error) {
	source = bufio.NewReaderSize(r, octaveMaxLineBytes)
	if head, err = source.Peek(octaveSniffBytes); err != nil && !errors.Is(err, io.EOF) {
		return nil, nil, explainReadError(err)
	}
	rest := bytes.TrimPrefix(head, []byte(byteOrderMark))
	_, err = source.Discard(len(head) - len(rest))
	return source, rest, err
}

// isOctaveText also knows a file whose first line was changed or left out.
func isOctaveText(head []byte) bool {
	if bytes.HasPrefix(head, []byte("# Created by Octave")) {
		return true
	}
	s := octaveScanner{source: bufio.NewReader(bytes.NewReader(head))}
	if _, err := s.keyword("name"); err != nil {
		return false
	}
	_, err := s.keyword("type")
	return err == nil
}

// cappedReader holds unpacked text to the limit on a file's size.
type cappedReader struct {
	r    io.Reader
	left int64
}

func (c *cappedReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	if c.left -= int64(n); c.left < 0 {
		return 0, fmt.Errorf("unpacked, the file is over the limit of %s; %s", gibibytes(maxBytes), cureSaveLess)
	}
	return n, err
}

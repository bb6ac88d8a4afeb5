package cli

import (
	"io"
	"os"

	"golang.org/x/text/encoding/htmlindex"
)

// decoded returns a terminal's input as UTF-8. Undecoded, the second byte of a
// character in GBK or Big5 may pass for a letter, and so for a key.
func decoded(in io.Reader, charset string) io.Reader {
	encoding, err := htmlindex.Get(charset)
	if err != nil {
		return in
	}
	text := encoding.NewDecoder().Reader(in)
	if file, ok := in.(*os.File); ok {
		return decodedFile{file, text}
	}
	return text
}

// decodedFile is still a file, so that Bubble Tea can put the terminal in raw mode.
type decodedFile struct {
	*os.File
	text io.Reader
}

func (f decodedFile) Read(p []byte) (int, error) { return f.text.Read(p) }

package cli

import (
	"io"
	"os"

	"golang.org/x/text/encoding/htmlindex"
)

// decoded returns a terminal's input as UTF-8, less the bulk of a long paste. Undecoded,
// the second byte of a character in GBK or Big5 may pass for a letter, and so for a key.
func decoded(in io.Reader, charset string) io.Reader {
	var text io.Reader = &skimmer{from: in}
	if encoding, err := htmlindex.Get(charset); err == nil {
		text = encoding.NewDecoder().Reader(text)
	}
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

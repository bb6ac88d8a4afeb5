package cli

import (
	"bytes"
	"io"
	"strings"
	"time"
	"unicode"

	"github.com/charmbracelet/x/ansi"
)

const (
	// One read of more than pasteBurst bytes of plain text starts a long paste. It goes on
	// through reads of more than typingBurst bytes, until there has been none for pastePause.
	pasteBurst, typingBurst = 2 << 10, 16
	pastePause              = 500 * time.Millisecond
)

// skimmer drops the bulk of a long paste, bracketed or not, but never a Ctrl-C. Taken as
// keys, megabytes would keep the workbench busy for minutes.
type skimmer struct {
	from  io.Reader
	until time.Time
}

func (s *skimmer) Read(p []byte) (int, error) {
	n, err := s.from.Read(p)
	pasted := n > pasteBurst || n > typingBurst && time.Now().Before(s.until)
	if !pasted || bytes.IndexByte(p[:n], ansi.ESC) >= 0 {
		return n, err
	}
	s.until = time.Now().Add(pastePause)
	if bytes.IndexByte(p[:n], ansi.ETX) >= 0 {
		return copy(p, []byte{ansi.ETX}), err
	}
	return 0, err
}

// longestPaste, in bytes, is more than the longest line that can be typed.
const longestPaste = 8 << 10

// pasteClipper passes on a terminal's input, but only the start of a long bracketed paste.
// The decoder holds a paste whole, and hears no key until it has ended.
type pasteClipper struct {
	from    io.Reader
	err     error
	ready   bytes.Buffer
	pasting bool
	paste   []byte
	matched int // bytes of the next bracket
}

func (c *pasteClipper) Read(p []byte) (int, error) {
	for c.ready.Len() == 0 {
		if c.err != nil {
			return 0, c.err
		}
		var n int
		n, c.err = c.from.Read(p)
		for _, b := range p[:n] {
			c.take(b)
		}
	}
	return c.ready.Read(p)
}

func (c *pasteClipper) take(b byte) {
	bracket := ansi.BracketedPasteStart
	if !c.pasting {
		c.ready.WriteByte(b)
	} else if bracket = ansi.BracketedPasteEnd; len(c.paste) < longestPaste {
		c.paste = append(c.paste, b)
	}
	if b != bracket[c.matched] {
		c.matched = 0
	}
	if b == bracket[c.matched] {
		c.matched++
	}
	if c.matched < len(bracket) {
		return
	}
	if c.pasting {
		// Half a character or half an escape sequence could hide the closing bracket.
		text := strings.ToValidUTF8(strings.TrimSuffix(string(c.paste), bracket), "")
		c.ready.WriteString(strings.Map(withoutControls, ansi.Strip(text)) + bracket)
	}
	c.pasting, c.paste, c.matched = !c.pasting, c.paste[:0], 0
}

func withoutControls(r rune) rune {
	if unicode.IsControl(r) && !unicode.IsSpace(r) {
		return -1
	}
	return r
}

package cli

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"

	uv "github.com/charmbracelet/ultraviolet"
)

func TestAPasteIsClippedWhereverItsBracketsAreSplit(t *testing.T) {
	const begin, end = "\x1b[200~", "\x1b[201~"
	for input, want := range map[string]string{
		"a\x1b" + begin + "set\tσ=1\n" + end + "\x1b[A":          "a\x1b" + begin + "set\tσ=1\n" + end + "\x1b[A",
		begin + end + begin + "x\x1b[31my\x1b" + end + "q":       begin + end + begin + "xy" + end + "q",
		begin + strings.Repeat("场", longestPaste) + end + "\x03": begin + strings.Repeat("场", longestPaste/3) + end + "\x03",
	} {
		for _, from := range []io.Reader{strings.NewReader(input), iotest.OneByteReader(strings.NewReader(input))} {
			if got, err := io.ReadAll(&pasteClipper{from: from}); err != nil || string(got) != want {
				t.Errorf("%.40q: %.40q of %d bytes, %v", input, got, len(got), err)
			}
		}
	}
}

func TestKeysAreHeardAfterASequenceThatNeverEnds(t *testing.T) {
	arrivals := make(chan arrival)
	go decode(strings.NewReader("\x1b]0;"+strings.Repeat("x", 2*longestSequence)+"q"), "xterm", arrivals)
	var last uv.Event
	for a := range arrivals {
		last = a.event
	}
	if key, ok := last.(uv.KeyPressEvent); !ok || key.Text != "q" {
		t.Errorf("the last event is a %T", last)
	}
}

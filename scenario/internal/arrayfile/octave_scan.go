package arrayfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	octaveMaxLineBytes = 64 << 10 // rows of numbers and strings are not read as lines
	// These two bound the time spent on what is not listed.
	octaveMaxLines      = 5_000_000
	octaveMaxBlankBytes = 16 << 20 // in a row; an n×0 matrix has n
)

// octaveScanner splits Octave's text into "# key: value" lines, words and the
// raw characters of strings.
type octaveScanner struct {
	source *bufio.Reader
	unread []byte // the rest of the bytes last taken from source
	word   []byte // reused by nextWord and line
	ended  bool
	lines  int
	crlf   bool           // whether the last line ended so
	ahead  *octaveKeyword // read, but put back
}

type octaveKeyword struct{ key, value string }

// fill makes unread hold something, or fails with errTruncated and sets ended.
func (s *octaveScanner) fill() error {
	if len(s.unread) > 0 {
		return nil
	}
	if _, err := s.source.Peek(1); err != nil {
		s.ended = errors.Is(err, io.EOF)
		return explainReadError(err)
	}
	var err error
	if s.unread, err = s.source.Peek(s.source.Buffered()); err != nil {
		return err
	}
	_, err = s.source.Discard(len(s.unread))
	return err
}

func isBlank(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

func (s *octaveScanner) skipBlanks() error {
	for skipped := 0; skipped < octaveMaxBlankBytes; {
		if err := s.fill(); err != nil {
			return err
		}
		for i, c := range s.unread {
			if !isBlank(c) {
				s.unread = s.unread[i:]
				return nil
			}
		}
		skipped, s.unread = skipped+len(s.unread), nil
	}
	return corrupt(fmt.Sprintf("over %d MiB of it are blank", octaveMaxBlankBytes>>20))
}

// until collects the bytes before the first that ends them, as found by end.
// The end of the file does not count, as it may have cut a number short.
func (s *octaveScanner) until(end func([]byte) int) ([]byte, error) {
	for s.word = s.word[:0]; len(s.word) <= octaveMaxLineBytes; {
		if err := s.fill(); err != nil {
			return nil, err
		}
		if i := end(s.unread); i >= 0 {
			s.word, s.unread = append(s.word, s.unread[:i]...), s.unread[i+1:]
			return s.word, nil
		}
		s.word, s.unread = append(s.word, s.unread...), nil
	}
	return nil, corrupt(fmt.Sprintf("a line or number is over %d KiB long", octaveMaxLineBytes>>10))
}

func (s *octaveScanner) nextWord() ([]byte, error) {
	if err := s.skipBlanks(); err != nil {
		return nil, err
	}
	return s.until(func(b []byte) int { return slices.IndexFunc(b, isBlank) })
}

// skipWords passes numbers without parsing them.
func (s *octaveScanner) skipWords(count int64) error {
	for inWord := false; count > 0; {
		if err := s.fill(); err != nil {
			return err
		}
		i := 0
		for ; i < len(s.unread) && count > 0; i++ {
			c := s.unread[i]
			if c == '#' {
				return corrupt("an array has too few numbers")
			}
			blank := isBlank(c)
			if inWord && blank {
				count--
			}
			inWord = !blank
		}
		s.unread = s.unread[i:]
	}
	return nil
}

// line reads the next line that is not blank. Its key is empty unless it is a
// comment with a colon. At the end of the file it gives io.EOF.
func (s *octaveScanner) line() (k octaveKeyword, isComment bool, err error) {
	if s.ahead != nil {
		k, s.ahead = *s.ahead, nil
		return k, true, nil
	}
	if err := s.skipBlanks(); s.ended {
		return k, false, io.EOF
	} else if err != nil {
		return k, false, err
	}
	if s.lines++; s.lines > octaveMaxLines {
		return k, false, fmt.Errorf("the file has over %d lines of headers; %s", octaveMaxLines, cureSaveLess)
	}
	text, err := s.until(func(b []byte) int { return bytes.IndexByte(b, '\n') })
	if err != nil {
		return k, false, err
	}
	s.crlf = text[len(text)-1] == '\r'
	if text[0] != '#' && text[0] != '%' {
		return k, false, nil
	}
	if key, value, ok := strings.Cut(string(text[1:]), ":"); ok {
		k = octaveKeyword{strings.TrimSpace(key), strings.TrimSpace(value)}
	}
	return k, true, nil
}

// keyword passes other comments up to a line with one of the given keys.
func (s *octaveScanner) keyword(keys ...string) (octaveKeyword, error) {
	for {
		k, isComment, err := s.line()
		switch {
		case err != nil:
			return k, err
		case slices.Contains(keys, k.key):
			return k, nil
		case !isComment, k.key == "name", k.key == "type":
			return k, corrupt(fmt.Sprintf("something else stands where \"# %s:\" should", keys[0]))
		}
	}
}

// count reads a line such as "# rows: 3".
func (s *octaveScanner) count(key string) (int, error) {
	k, err := s.keyword(key)
	if err != nil {
		return 0, explainReadError(err)
	}
	return parseCount(k.value)
}

// skipCharacters passes a string, which may look like anything. If the file's
// line ends were turned into CRLF, so were those in the string.
func (s *octaveScanner) skipCharacters(count int64, copyTo io.Writer) error {
	for afterCR := false; count > 0; {
		if err := s.fill(); err != nil {
			return err
		}
		chunk := s.unread[:min(count, int64(len(s.unread)))]
		s.unread = s.unread[len(chunk):]
		count -= int64(len(chunk))
		if _, err := copyTo.Write(chunk); err != nil {
			return err
		}
		if s.crlf {
			count += int64(bytes.Count(chunk, []byte("\r\n")))
			if afterCR && chunk[0] == '\n' {
				count++
			}
			afterCR = chunk[len(chunk)-1] == '\r'
		}
	}
	return nil
}

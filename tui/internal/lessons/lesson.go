// Package lessons reads, checks and sets the Markdown files that drive the workbench.
package lessons

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rislab/scenario/files"
)

// version is the newest format of lessons.
const version = 3

// Lesson is one file.
type Lesson struct {
	Name, Title string
	Pages       []Page

	file    string
	version int
	setup   []line // run before every page's own
}

// Page is a heading and what follows it. If it has a reveal or a challenge, that
// splits it into a question and an answer.
type Page struct {
	Title   string
	Choices []Choice // the answers that its question offers, if any

	choicesAt line
	parts     []part
	goal      line // a challenge's condition
}

// part is what is on the screen at one time.
type part struct {
	commands []line   // set it up
	checks   [][]line // each runs on a copy of the state, in a check only
	text     []line
	timing   Timing
}

// line is text and where it stands in the file.
type line struct {
	text   string
	number int
}

// HasAnswer reports whether the page has a second part.
func (p Page) HasAnswer() bool { return len(p.parts) > 1 }

// Goal returns the condition of the page's challenge, or "".
func (p Page) Goal() string { return p.goal.text }

func (l *Lesson) errorf(at line, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", l.file, at.number, fmt.Sprintf(format, args...))
}

// Read reads a lesson from a file.
func Read(path string) (*Lesson, error) {
	text, err := files.ReadText(path)
	if err != nil {
		return nil, err
	}
	return parse(path, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), text)
}

var (
	versionLine = regexp.MustCompile(`(?i)^version\s*[:=]\s*["']?([^"']*)["']?$`)
	blockKinds  = []string{"setup", "check", "choices", "reveal", "challenge", "auto"}
)

func parse(file, name, text string) (*Lesson, error) {
	l := &Lesson{Name: name, Title: name, file: file}
	var lines []line
	for i, text := range strings.Split(text, "\n") {
		lines = append(lines, line{strings.TrimRight(text, " \t"), i + 1})
	}
	lines, err := l.parseHeader(lines)
	for len(lines) > 0 && err == nil {
		at := lines[0]
		lines = lines[1:]
		switch fence, isFence := strings.CutPrefix(strings.TrimSpace(at.text), "```"); {
		case isFence:
			end := slices.IndexFunc(lines, func(l line) bool { return strings.TrimSpace(l.text) == "```" })
			if end < 0 {
				return nil, l.errorf(at, "this block is never closed by a line of ```")
			}
			err, lines = l.addBlock(at, strings.ToLower(strings.TrimSpace(fence)), lines[:end]), lines[end+1:]
		case strings.HasPrefix(at.text, "## "):
			l.Pages = append(l.Pages, Page{Title: strings.TrimSpace(at.text[3:]), parts: make([]part, 1)})
		case len(l.Pages) > 0:
			l.lastPart().text = append(l.lastPart().text, at)
		case strings.HasPrefix(at.text, "# "):
			l.Title = strings.TrimSpace(at.text[2:])
		}
	}
	if err == nil && len(l.Pages) == 0 {
		err = l.errorf(line{number: 1}, "the lesson has no pages: start each with a heading such as ## First page")
	}
	return l, cmp.Or(err, l.checkChoices())
}

// parseHeader checks the front matter and returns what follows it.
func (l *Lesson) parseHeader(lines []line) ([]line, error) {
	lines = lines[max(0, slices.IndexFunc(lines, func(l line) bool { return l.text != "" })):]
	end := slices.IndexFunc(lines[1:], func(l line) bool { return l.text == "---" }) + 1
	for _, at := range lines[:end] {
		if match := versionLine.FindStringSubmatch(strings.TrimSpace(at.text)); match != nil && lines[0].text == "---" {
			var err error
			if l.version, err = strconv.Atoi(match[1]); err != nil || l.version < 1 || l.version > version {
				return nil, l.errorf(at, "version %.20q is not one that this rislab reads (1 to %d): a newer rislab may", match[1], version)
			}
			return lines[end+1:], nil
		}
	}
	return nil, l.errorf(lines[0], "a lesson starts with three lines: ---, version: %d, and ---", version)
}

func (l *Lesson) lastPart() *part {
	parts := l.Pages[len(l.Pages)-1].parts
	return &parts[len(parts)-1]
}

func (l *Lesson) addBlock(at line, kind string, body []line) error {
	switch {
	case kind == "setup" && len(l.Pages) == 0:
		l.setup = append(l.setup, body...)
	case len(l.Pages) == 0:
		return l.errorf(at, "only a setup block may stand before the first page")
	case kind == "" || kind == "text":
		l.lastPart().text = append(l.lastPart().text, slices.Concat([]line{{"```", at.number}}, body, []line{{"```", at.number}})...)
	case kind == "setup":
		l.lastPart().commands = append(l.lastPart().commands, body...)
	case kind == "check":
		l.lastPart().checks = append(l.lastPart().checks, body)
	case kind == "choices":
		return l.Pages[len(l.Pages)-1].addChoices(l, at, body)
	case kind == "auto":
		return l.lastPart().addTiming(l, at, body)
	case !slices.Contains(blockKinds, kind):
		return l.errorf(at, "unknown block %.20q: the kinds are %s and text", kind, strings.Join(blockKinds, ", "))
	default:
		return l.Pages[len(l.Pages)-1].addAnswer(l, at, kind == "challenge", body)
	}
	return nil
}

func (p *Page) addAnswer(l *Lesson, at line, isChallenge bool, body []line) error {
	if p.HasAnswer() {
		return l.errorf(at, "a page can have only one reveal or challenge: start a new page")
	}
	if isChallenge {
		if len(body) == 0 || !strings.HasPrefix(strings.ToLower(body[0].text), "goal ") {
			return l.errorf(at, "a challenge starts with a line such as: goal nmse < -12")
		}
		p.goal, body = line{strings.TrimSpace(body[0].text[len("goal "):]), body[0].number}, body[1:]
	}
	p.parts = append(p.parts, part{commands: body})
	return nil
}

package lessons

import (
	"cmp"
	"regexp"
	"strings"

	"charm.land/glamour/v2"
	glamouransi "charm.land/glamour/v2/ansi"
	"github.com/charmbracelet/x/ansi"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// Markdown returns the text of the place, with its numbers taken from the frame, which may be nil.
func (p Place) Markdown(f *engine.Frame) string {
	var text strings.Builder
	for _, at := range p.shown().text {
		text.WriteString(at.text + "\n")
	}
	return placeholder.ReplaceAllStringFunc(text.String(), func(match string) string {
		if f == nil {
			return "…"
		}
		question := strings.TrimSpace(match[2 : len(match)-2])
		return cmp.Or(f.For.Recalled[question], f.Answers[question].Text, "…")
	})
}

var boldSentence = regexp.MustCompile(`\*\*([^*{]+[.?])\*\*`)

// Question returns the last sentence in bold before the answer, once that is shown.
func (p Place) Question() string {
	if !p.Answered {
		return ""
	}
	return p.boldSentence()
}

// Asks returns the page's question or task: that sentence, or else its title.
func (p Place) Asks() string { return cmp.Or(p.boldSentence(), p.Current().Title) }

func (p Place) boldSentence() (sentence string) {
	for _, at := range p.Current().parts[0].text {
		if match := boldSentence.FindStringSubmatch(at.text); match != nil {
			sentence = strings.ReplaceAll(match[1], "`", "")
		}
	}
	return sentence
}

// marks is a Glamour style that only marks the text: bold, italic, and reverse
// for code. The theme decides how each looks.
var marks = glamouransi.StyleConfig{
	Heading:     glamouransi.StyleBlock{StylePrimitive: glamouransi.StylePrimitive{Bold: new(true), BlockSuffix: "\n"}},
	Strong:      glamouransi.StylePrimitive{Bold: new(true)},
	Emph:        glamouransi.StylePrimitive{Italic: new(true)},
	Code:        glamouransi.StyleBlock{StylePrimitive: glamouransi.StylePrimitive{Inverse: new(true)}},
	BlockQuote:  glamouransi.StyleBlock{Indent: new(uint(2))},
	CodeBlock:   glamouransi.StyleCodeBlock{StyleBlock: glamouransi.StyleBlock{Margin: new(uint(2))}},
	List:        glamouransi.StyleList{LevelIndent: 2},
	Item:        glamouransi.StylePrimitive{BlockPrefix: "- "},
	Enumeration: glamouransi.StylePrimitive{BlockPrefix: ". "},
}

// Typeset renders Markdown as lines for the canvas, which wraps them. Only
// Glamour's marks are read from its output, and every other escape code is dropped. What
// it can't render is shown as it was typed.
func Typeset(markdown string, t *canvas.Theme) []canvas.Line {
	rendered, err := render(canvas.Printable(markdown))
	if err != nil {
		return canvas.Lines(markdown, canvas.Style{})
	}
	lines := []canvas.Line{nil}
	var style canvas.Style
	var state byte
	for rendered != "" {
		sequence, _, size, next := ansi.DecodeSequence(rendered, state, nil)
		rendered, state = rendered[max(size, 1):], next
		switch last := &lines[len(lines)-1]; {
		case sequence == "\n":
			lines = append(lines, nil)
		case strings.HasPrefix(sequence, "\x1b[") && strings.HasSuffix(sequence, "m"):
			style = marked(sequence[2:len(sequence)-1], t)
		case !strings.HasPrefix(sequence, "\x1b"):
			*last = append(*last, style.Of(sequence))
		}
	}
	return tidy(lines)
}

func render(markdown string) (string, error) {
	markdown, err := shielded(markdown)
	if err != nil {
		return "", err
	}
	renderer, err := glamour.NewTermRenderer(glamour.WithStyles(marks), glamour.WithWordWrap(0))
	if err != nil {
		return "", err
	}
	rendered, err := renderer.Render(markdown)
	return unshield.Replace(rendered), err
}

func marked(codes string, t *canvas.Theme) (style canvas.Style) {
	for code := range strings.SplitSeq(codes, ";") {
		switch code {
		case "1":
			style.Bold = true
		case "3":
			style.Italic = true
		case "7":
			return t.Accent
		}
	}
	return style
}

// tidy drops trailing spaces, and blank lines but for one between paragraphs.
func tidy(lines []canvas.Line) (out []canvas.Line) {
	gap := false
	for _, line := range lines {
		for len(line) > 0 && line[len(line)-1].Text == " " {
			line = line[:len(line)-1]
		}
		if len(line) > 0 && gap {
			out = append(out, nil)
		}
		if gap = len(line) == 0 && out != nil; len(line) > 0 {
			out = append(out, joined(line))
		}
	}
	return out
}

// joined merges neighbouring spans of one style, so that a word is spelled in ASCII as a whole.
func joined(line canvas.Line) (out canvas.Line) {
	var text strings.Builder
	for i, span := range line {
		if text.WriteString(span.Text); i+1 == len(line) || line[i+1].Style != span.Style {
			out = append(out, span.Style.Of(text.String()))
			text.Reset()
		}
	}
	return out
}

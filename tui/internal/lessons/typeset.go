package lessons

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	extended "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"rislab/tui/internal/canvas"
)

// Typeset renders Markdown as lines for the canvas, which wraps them. No control character gets through.
func Typeset(markdown string, t *canvas.Theme) []canvas.Line {
	source := []byte(canvas.Printable(markdown))
	parser := goldmark.New(goldmark.WithExtensions(extension.Table, extension.Strikethrough, extension.DefinitionList)).Parser()
	return typesetter{source: source, theme: t}.blocks(parser.Parse(text.NewReader(source)), true)
}

type typesetter struct {
	source []byte
	theme  *canvas.Theme
	depth  int // of the lists and quotations around the block
}

// deepestIndent is the number of levels that are indented. Deeper ones would leave no room for their text.
const deepestIndent = 10

// blocks sets a node's children one under the other, with a blank line between them if spaced.
func (t typesetter) blocks(parent ast.Node, spaced bool) (lines []canvas.Line) {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		block := t.block(node)
		if spaced && len(lines) > 0 && len(block) > 0 {
			lines = append(lines, nil)
		}
		lines = append(lines, block...)
	}
	return lines
}

func (t typesetter) block(node ast.Node) []canvas.Line {
	switch node := node.(type) {
	case *ast.Heading:
		return t.paragraph(node, canvas.Style{Bold: true})
	case *ast.Blockquote:
		return t.indented(node, "  ", true)
	case *ast.List:
		return t.list(node)
	case *ast.CodeBlock, *ast.FencedCodeBlock:
		return prefixed(canvas.Lines(strings.TrimRight(string(node.Lines().Value(t.source)), "\n"), canvas.Style{}), "  ")
	case *ast.HTMLBlock:
		raw := string(node.Lines().Value(t.source))
		if node.HasClosure() {
			raw += string(node.ClosureLine.Value(t.source))
		}
		if rest := strings.TrimSpace(markup.ReplaceAllString(raw, "")); rest != "" {
			return canvas.Lines(html.UnescapeString(rest), canvas.Style{})
		}
		return nil
	case *extended.Table:
		return t.table(node)
	case *extended.DefinitionList:
		return t.blocks(node, false)
	case *extended.DefinitionDescription:
		return t.indented(node, "  ", false)
	}
	return t.paragraph(node, canvas.Style{})
}

// indented sets a node's children after a marker, which stands on the first line.
func (t typesetter) indented(node ast.Node, marker string, spaced bool) []canvas.Line {
	if t.depth++; t.depth > deepestIndent {
		return t.blocks(node, spaced)
	}
	return prefixed(t.blocks(node, spaced), marker)
}

func prefixed(lines []canvas.Line, marker string) []canvas.Line {
	for i, line := range lines {
		if len(line) > 0 {
			lines[i] = joined(append(canvas.Line{canvas.Plain(marker)}, line...))
			marker = strings.Repeat(" ", len(marker))
		}
	}
	return lines
}

func (t typesetter) list(list *ast.List) (lines []canvas.Line) {
	number := list.Start
	for item := list.FirstChild(); item != nil; item, number = item.NextSibling(), number+1 {
		marker := "- "
		if list.IsOrdered() {
			marker = fmt.Sprint(number, ". ")
		}
		lines = append(lines, t.indented(item, marker, false)...)
	}
	return lines
}

// widestColumn bounds a table's padding, so that one long cell can't multiply the size of the text.
const widestColumn = 60

func (t typesetter) table(table *extended.Table) (lines []canvas.Line) {
	var rows [][]canvas.Line
	widths := make([]int, len(table.Alignments))
	for row := table.FirstChild(); row != nil; row = row.NextSibling() {
		var cells []canvas.Line
		for cell := row.FirstChild(); cell != nil && len(cells) < len(widths); cell = cell.NextSibling() {
			content := slices.Concat(t.paragraph(cell, canvas.Style{Bold: row.Kind() == extended.KindTableHeader})...)
			widths[len(cells)] = max(widths[len(cells)], min(t.theme.Width(content...), widestColumn))
			cells = append(cells, content)
		}
		rows = append(rows, cells)
	}
	for _, cells := range rows {
		var line canvas.Line
		for i, cell := range cells {
			room := max(0, widths[i]-t.theme.Width(cell...))
			left := map[extended.Alignment]int{extended.AlignRight: room, extended.AlignCenter: room / 2}[table.Alignments[i]]
			line = append(append(append(line, canvas.Plain(strings.Repeat(" ", left))), cell...), canvas.Plain(strings.Repeat(" ", room-left+2)))
		}
		lines = append(lines, joined(line))
	}
	return lines
}

// markup matches comments and real HTML tags, which are not shown. "T<θ and T>0" is no tag, though Markdown takes it for one.
var markup = regexp.MustCompile(`(?s)<!--.*?-->|</?[a-zA-Z]\w*(?:\s+\w+="[^"]*")*\s*/?>`)

// paragraph sets a node's running text. It has more than one line only where the writer forced a break.
func (t typesetter) paragraph(node ast.Node, style canvas.Style) (lines []canvas.Line) {
	var line canvas.Line
	write := func(style canvas.Style, words string) {
		line = append(line, style.Of(strings.ReplaceAll(canvas.Printable(words), "\n", " ")))
	}
	var inline func(parent ast.Node, style canvas.Style)
	inline = func(parent ast.Node, style canvas.Style) {
		for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
			switch node := node.(type) {
			case *ast.Text:
				if write(style, t.words(node)); node.HardLineBreak() {
					lines, line = append(lines, joined(line)), nil
				} else if node.SoftLineBreak() {
					write(style, " ")
				}
			case *ast.CodeSpan:
				inline(node, t.theme.Accent)
			case *ast.Emphasis:
				marked := style
				marked.Bold, marked.Italic = style.Bold || node.Level == 2, style.Italic || node.Level == 1
				inline(node, marked)
			case *ast.Link:
				inline(node, style)
				write(style, " "+string(node.Destination))
			case *ast.Image:
				inline(node, style)
				write(style, " "+string(node.Destination))
			case *ast.AutoLink:
				write(style, string(node.Label(t.source)))
			case *ast.RawHTML:
				write(style, markup.ReplaceAllString(string(node.Segments.Value(t.source)), ""))
			default:
				inline(node, style)
			}
		}
	}
	if inline(node, style); len(line) > 0 {
		lines = append(lines, joined(line))
	}
	return lines
}

// escapes matches a backslash with the sign that it escapes, or an entity.
var escapes = regexp.MustCompile(`\\[[:punct:]]|&#?\w+;`)

// words returns a piece of text with its escapes and entities resolved, unless it is code.
func (t typesetter) words(node *ast.Text) string {
	raw := string(node.Value(t.source))
	if node.IsRaw() {
		return raw
	}
	return escapes.ReplaceAllStringFunc(raw, func(match string) string {
		if match[0] == '&' {
			return string(util.ResolveEntityNames(util.ResolveNumericReferences([]byte(match))))
		}
		return match[1:]
	})
}

// joined merges neighbouring spans of one style, so that a word is spelled in ASCII as a whole, and drops the spaces at the end.
func joined(line canvas.Line) (out canvas.Line) {
	for len(line) > 0 && strings.TrimRight(line[len(line)-1].Text, " ") == "" {
		line = line[:len(line)-1]
	}
	var text strings.Builder
	for i, span := range line {
		if text.WriteString(span.Text); i+1 == len(line) || line[i+1].Style != span.Style {
			out = append(out, span.Style.Of(text.String()))
			text.Reset()
		}
	}
	return out
}

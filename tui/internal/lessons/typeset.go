package lessons

import (
	"fmt"
	"html"
	"regexp"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	extended "github.com/yuin/goldmark/extension/ast"
	"github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"rislab/tui/internal/canvas"
)

// Typeset renders Markdown as styled text, which has yet to be wrapped. No control character gets through.
func Typeset(markdown string, t *canvas.Theme) string {
	source := []byte(canvas.Printable(markdown))
	parser := goldmark.New(goldmark.WithExtensions(extension.Table, extension.Strikethrough, extension.DefinitionList)).Parser()
	return strings.Join(typesetter{source: source, theme: t}.blocks(parser.Parse(text.NewReader(source)), true), "\n")
}

// emphasis is how Markdown marks a piece of text.
type emphasis struct{ bold, italic, code bool }

// span is text with one emphasis.
type span struct {
	text string
	emphasis
}

type typesetter struct {
	source []byte
	theme  *canvas.Theme
	depth  int // of the lists and quotations around the block
}

// deepestIndent is the number of levels that are indented. Deeper ones would leave no room for their text.
const deepestIndent = 10

// blocks sets a node's children one under the other, with a blank line between them if spaced.
func (t typesetter) blocks(parent ast.Node, spaced bool) (lines []string) {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		block := t.block(node)
		if spaced && len(lines) > 0 && len(block) > 0 {
			lines = append(lines, "")
		}
		lines = append(lines, block...)
	}
	return lines
}

func (t typesetter) block(node ast.Node) []string {
	switch node := node.(type) {
	case *ast.Heading:
		return t.paragraph(node, emphasis{bold: true})
	case *ast.Blockquote:
		return t.indented(node, "  ", true)
	case *ast.List:
		return t.list(node)
	case *ast.CodeBlock, *ast.FencedCodeBlock:
		return prefixed(t.verbatim(strings.TrimRight(string(node.Lines().Value(t.source)), "\n")), "  ")
	case *ast.HTMLBlock:
		raw := string(node.Lines().Value(t.source))
		if node.HasClosure() {
			raw += string(node.ClosureLine.Value(t.source))
		}
		if rest := strings.TrimSpace(markup.ReplaceAllString(raw, "")); rest != "" {
			return t.verbatim(html.UnescapeString(rest))
		}
		return nil
	case *extended.Table:
		return t.table(node)
	case *extended.DefinitionList:
		return t.blocks(node, false)
	case *extended.DefinitionDescription:
		return t.indented(node, "  ", false)
	}
	return t.paragraph(node, emphasis{})
}

func (t typesetter) verbatim(text string) (lines []string) {
	for line := range strings.SplitSeq(text, "\n") {
		lines = append(lines, t.theme.Normal.Render(line))
	}
	return lines
}

// indented sets a node's children after a marker, which stands on the first line.
func (t typesetter) indented(node ast.Node, marker string, spaced bool) []string {
	if t.depth++; t.depth > deepestIndent {
		return t.blocks(node, spaced)
	}
	return prefixed(t.blocks(node, spaced), marker)
}

func prefixed(lines []string, marker string) []string {
	for i, line := range lines {
		if len(line) > 0 {
			lines[i] = marker + line
			marker = strings.Repeat(" ", len(marker))
		}
	}
	return lines
}

func (t typesetter) list(list *ast.List) (lines []string) {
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

func (t typesetter) table(table *extended.Table) (lines []string) {
	var rows [][]string
	widths := make([]int, len(table.Alignments))
	for row := table.FirstChild(); row != nil; row = row.NextSibling() {
		var cells []string
		for cell := row.FirstChild(); cell != nil && len(cells) < len(widths); cell = cell.NextSibling() {
			content := strings.Join(t.paragraph(cell, emphasis{bold: row.Kind() == extended.KindTableHeader}), "")
			widths[len(cells)] = max(widths[len(cells)], min(lipgloss.Width(content), widestColumn))
			cells = append(cells, content)
		}
		rows = append(rows, cells)
	}
	for _, cells := range rows {
		for i, cell := range cells {
			place := map[extended.Alignment]lipgloss.Position{extended.AlignRight: lipgloss.Right, extended.AlignCenter: lipgloss.Center}[table.Alignments[i]]
			cells[i] = lipgloss.PlaceHorizontal(widths[i], place, cell)
		}
		lines = append(lines, strings.Join(cells, "  "))
	}
	return lines
}

// markup matches comments and real HTML tags, which are not shown. "T<θ and T>0" is no tag, though Markdown takes it for one.
var markup = regexp.MustCompile(`(?s)<!--.*?-->|</?[a-zA-Z]\w*(?:\s+\w+="[^"]*")*\s*/?>`)

// paragraph sets a node's running text. It has more than one line only where the writer forced a break.
func (t typesetter) paragraph(node ast.Node, style emphasis) (lines []string) {
	var line []span
	write := func(style emphasis, words string) {
		line = append(line, span{strings.ReplaceAll(canvas.Printable(words), "\n", " "), style})
	}
	var inline func(parent ast.Node, style emphasis)
	inline = func(parent ast.Node, style emphasis) {
		for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
			switch node := node.(type) {
			case *ast.Text:
				if write(style, t.words(node)); node.HardLineBreak() {
					lines, line = append(lines, t.render(line)), nil
				} else if node.SoftLineBreak() {
					write(style, " ")
				}
			case *ast.CodeSpan:
				inline(node, emphasis{code: true})
			case *ast.Emphasis:
				marked := style
				marked.bold, marked.italic = style.bold || node.Level == 2, style.italic || node.Level == 1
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
		lines = append(lines, t.render(line))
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

// render styles a line. Neighbouring spans of one emphasis go together, so that a word is spelled in ASCII as a whole.
func (t typesetter) render(line []span) string {
	var out, run strings.Builder
	for i, s := range line {
		if run.WriteString(s.text); i+1 < len(line) && line[i+1].emphasis == s.emphasis {
			continue
		}
		style := t.theme.Normal.Bold(s.bold)
		if s.code {
			style = t.theme.Accent
		}
		out.WriteString(style.Italic(s.italic).Render(run.String()))
		run.Reset()
	}
	return out.String()
}

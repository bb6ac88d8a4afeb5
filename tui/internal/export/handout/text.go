package handout

import (
	"bytes"
	"fmt"
	"html"
	"html/template"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	"github.com/yuin/goldmark/util"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/export/mathml"
)

// typeset returns a lesson's Markdown as HTML. The parser knows no HTML, links or
// images, so whatever looks like them is shown as it was typed.
func typeset(markdown string) (template.HTML, error) {
	converter := goldmark.New(
		goldmark.WithParser(parser.NewParser(
			parser.WithBlockParsers(
				util.Prioritized(parser.NewSetextHeadingParser(), 1), util.Prioritized(parser.NewThematicBreakParser(), 2),
				util.Prioritized(parser.NewListParser(), 3), util.Prioritized(parser.NewListItemParser(), 4),
				util.Prioritized(parser.NewCodeBlockParser(), 5), util.Prioritized(parser.NewATXHeadingParser(), 6),
				util.Prioritized(parser.NewFencedCodeBlockParser(), 7), util.Prioritized(parser.NewBlockquoteParser(), 8),
				util.Prioritized(parser.NewParagraphParser(), 9)),
			parser.WithInlineParsers(util.Prioritized(parser.NewCodeSpanParser(), 1), util.Prioritized(parser.NewEmphasisParser(), 2)))),
		goldmark.WithExtensions(extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute))),
		goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(withFormulas{}, 1))))
	var out bytes.Buffer
	err := converter.Convert([]byte(canvas.Printable(markdown)), &out)
	return template.HTML(out.String()), err
}

// phrase returns plain text, such as a title or a choice, as HTML with its formulas set.
func phrase(plain string) template.HTML {
	var out strings.Builder
	parts := strings.Split(canvas.Printable(plain), "`")
	for i, part := range parts {
		switch {
		case i%2 == 0:
			out.WriteString(mathml.Prose(part))
		case i == len(parts)-1:
			out.WriteString(mathml.Prose("`" + part))
		default:
			markup, _ := code(part)
			out.WriteString(markup)
		}
	}
	return template.HTML(out.String())
}

// code returns what stood in backticks, as a formula if it is one.
func code(source string) (markup string, isFormula bool) {
	name, _, _ := strings.Cut(source, " ")
	if name != "rislab" && !slices.ContainsFunc(command.Commands(), func(c command.Command) bool { return c.Name == name }) {
		if markup, isFormula = mathml.Code(source); isFormula {
			return markup, true
		}
	}
	return "<code>" + html.EscapeString(source) + "</code>", false
}

// withFormulas renders the nodes that may hold a formula, and headings, which rank below the page's own.
type withFormulas struct{}

func (withFormulas) RegisterFuncs(r renderer.NodeRendererFuncRegisterer) {
	for kind, render := range map[ast.NodeKind]func(ast.Node, []byte) string{
		ast.KindText: renderText, ast.KindCodeSpan: renderCode, ast.KindCodeBlock: renderBlock, ast.KindFencedCodeBlock: renderBlock,
	} {
		r.Register(kind, func(w util.BufWriter, source []byte, node ast.Node, entering bool) (_ ast.WalkStatus, err error) {
			if entering {
				_, err = w.WriteString(render(node, source))
			}
			return ast.WalkSkipChildren, err
		})
	}
	r.Register(ast.KindHeading, func(w util.BufWriter, _ []byte, _ ast.Node, entering bool) (ast.WalkStatus, error) {
		_, err := fmt.Fprint(w, map[bool]string{true: "<h3>", false: "</h3>\n"}[entering])
		return ast.WalkContinue, err
	})
}

// renderText renders a node together with the text nodes after it, since the parser also splits text inside a formula.
func renderText(node ast.Node, source []byte) string {
	if before, ok := node.PreviousSibling().(*ast.Text); ok && !before.HardLineBreak() {
		return ""
	}
	var typed []byte
	var lineBreak string
	for words, ok := node.(*ast.Text); ok && lineBreak == ""; words, ok = words.NextSibling().(*ast.Text) {
		if typed = append(typed, words.Segment.Value(source)...); words.HardLineBreak() {
			lineBreak = "<br>"
		} else if words.SoftLineBreak() {
			typed = append(typed, '\n')
		}
	}
	resolved := util.ResolveEntityNames(util.ResolveNumericReferences(util.UnescapePunctuations(typed)))
	return mathml.Prose(canvas.Printable(string(resolved))) + lineBreak
}

func renderCode(node ast.Node, source []byte) string {
	var typed []byte
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		if words, ok := child.(*ast.Text); ok {
			typed = append(typed, words.Segment.Value(source)...)
		}
	}
	markup, isFormula := code(strings.ReplaceAll(string(typed), "\n", " "))
	if isFormula && node.Parent().Kind() == ast.KindParagraph && node.Parent().ChildCount() == 1 {
		return displayed(markup)
	}
	return markup
}

func displayed(formula string) string { return `<span class="displayed">` + formula + "</span>" }

// renderBlock shows a block as it stands, unless each of its lines is a formula.
func renderBlock(node ast.Node, source []byte) string {
	typed := string(node.Lines().Value(source))
	var formulas strings.Builder
	for line := range strings.Lines(typed) {
		markup, isFormula := code(strings.TrimSpace(line))
		if !isFormula || strings.Contains(strings.TrimSpace(line), "  ") { // columns must stay aligned
			return "<pre>" + html.EscapeString(typed) + "</pre>\n"
		}
		formulas.WriteString(displayed(markup))
	}
	return "<p>" + formulas.String() + "</p>\n"
}

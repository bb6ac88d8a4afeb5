package lessons

import (
	"errors"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// Glamour takes "T<θ and T>0" for an HTML tag, undoes backslash escapes and
// entities even in code, and draws a task's box in place of its bullet or number.
// Private-use characters carry those signs past it.
var (
	shield   = strings.NewReplacer("<", "\ue000", `\`, "\ue001", "&", "\ue002")
	unshield = strings.NewReplacer("\ue000", "<", "\ue001", `\`, "\ue002", "&", "\ue003", "[")
	// A match is an escape, a comment, a real tag, or else a lone <.
	fragile = regexp.MustCompile(`(?s)\\.|<!--|</?[a-zA-Z]\w*(?:\s+\w+="[^"]*")*\s*/?>|<`)
	taskBox = regexp.MustCompile(`(?m)^((?:[ >]*(?:[-*+]|\d+[.)]) +)+)\[([ xX]\](?: |$))`)
)

// deepestNesting is about ten levels of lists. Glamour's time grows with the cube of the depth.
const deepestNesting = 24

var errTooDeep = errors.New("the text is nested too deeply")

func shielded(markdown string) (string, error) {
	markdown, err := shieldCode(markdown)
	markdown = fragile.ReplaceAllStringFunc(markdown, func(match string) string {
		if match == "<" {
			return shield.Replace(match)
		}
		return match
	})
	return taskBox.ReplaceAllString(markdown, "${1}\ue003${2}"), err
}

// shieldCode shields code of every form: spans, and fenced and indented blocks.
// It finds them with the parser that Glamour uses.
func shieldCode(markdown string) (string, error) {
	var out strings.Builder
	done, depth := 0, 0
	add := func(code text.Segment) {
		if code.Start >= done {
			out.WriteString(markdown[done:code.Start] + shield.Replace(markdown[code.Start:code.Stop]))
			done = code.Stop
		}
	}
	document := goldmark.New(goldmark.WithExtensions(extension.Table, extension.DefinitionList)).Parser().Parse(text.NewReader([]byte(markdown)))
	err := ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			depth--
			return ast.WalkContinue, nil
		}
		if depth++; depth > deepestNesting {
			return ast.WalkStop, errTooDeep
		}
		switch words, isText := node.(*ast.Text); {
		case isText && node.Parent().Kind() == ast.KindCodeSpan:
			add(words.Segment)
		case node.Kind() == ast.KindCodeBlock || node.Kind() == ast.KindFencedCodeBlock:
			for i := range node.Lines().Len() {
				add(node.Lines().At(i))
			}
		}
		return ast.WalkContinue, nil
	})
	return out.String() + markdown[done:], err
}

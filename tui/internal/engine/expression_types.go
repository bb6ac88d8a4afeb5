package engine

import (
	"fmt"
	"math"
	"reflect"
	"regexp"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
)

// To a user there is one kind of number, but Expr has Go's int and float64. So
// these conversions are put wherever it needs one of the two.
const toWhole, toReal = "toWhole", "toReal"

func conversions(names map[string]any) []expr.Option {
	return []expr.Option{
		expr.Patch(converter{names}),
		expr.Function(toWhole, func(args ...any) (any, error) {
			if n, ok := args[0].(int); ok {
				return n, nil
			}
			v, err := asReal(args[0])
			if err == nil && (v != math.Trunc(v) || math.Abs(v) > 1<<53) {
				err = fmt.Errorf("a whole number is needed here, not %v", v)
			}
			return int(v), err
		}, new(func(any) int)),
		expr.Function(toReal, func(args ...any) (any, error) { return asReal(args[0]) }, new(func(any) float64)),
	}
}

func asReal(value any) (float64, error) {
	switch v := value.(type) {
	case int:
		return float64(v), nil
	case float64:
		return v, nil
	}
	return 0, fmt.Errorf("a number is needed here, not %s", kindOf(fmt.Sprintf("%T", value)))
}

// converter puts the conversions into an expression.
type converter struct{ names map[string]any }

func (c converter) Visit(node *ast.Node) {
	convert := func(operand *ast.Node, function string) {
		// What is known to be no number is left for Expr to refuse, even in a branch that is not taken.
		if kind := c.kind(*operand); kind != reflect.Int && kind != reflect.Float64 && kind != reflect.Interface {
			return
		}
		call := &ast.CallNode{Callee: &ast.IdentifierNode{Value: function}, Arguments: []ast.Node{*operand}}
		call.SetLocation((*operand).Location())
		*operand = call
	}
	switch n := (*node).(type) {
	case *ast.BinaryNode:
		if n.Operator == "%" {
			convert(&n.Left, toWhole)
			convert(&n.Right, toWhole)
		}
	case *ast.MemberNode:
		if _, isList := n.Node.(*ast.ArrayNode); isList {
			convert(&n.Property, toWhole)
		}
	case *ast.CallNode:
		signature := reflect.TypeOf(c.names[n.Callee.String()])
		for i := 0; signature != nil && signature.Kind() == reflect.Func && i < min(signature.NumIn(), len(n.Arguments)); i++ {
			if function, ok := map[reflect.Kind]string{reflect.Int: toWhole, reflect.Float64: toReal}[signature.In(i).Kind()]; ok {
				convert(&n.Arguments[i], function)
			}
		}
	}
}

// kind returns what is known of a node's type. Expr has not looked past a call's first argument of the wrong type.
func (c converter) kind(node ast.Node) reflect.Kind {
	switch n := node.(type) {
	case *ast.IdentifierNode:
		return reflect.ValueOf(c.names[n.Value]).Kind()
	case *ast.StringNode:
		return reflect.String
	}
	return node.Type().Kind()
}

// kindOf names a Go type for a user.
func kindOf(goType string) string {
	switch {
	case strings.HasPrefix(goType, "int") && !strings.HasPrefix(goType, "interface"), strings.HasPrefix(goType, "float"):
		return "a number"
	case goType == "string":
		return "a text"
	case goType == "bool":
		return "a truth value"
	case strings.HasPrefix(goType, "[]"):
		return "a list"
	case strings.HasSuffix(goType, "ownNumbers"):
		return "all of a run's own numbers (name one, as in own.elbo)"
	case strings.HasSuffix(goType, "values"):
		return "a whole step (name a field, as in prev.elbo)"
	}
	return "such a value"
}

// rewordings turn Expr's messages that name Go's types into ours. The first match
// counts, and its groups are types, but for one named op.
var rewordings = []struct {
	pattern *regexp.Regexp
	text    string
}{
	{regexp.MustCompile(`func\(`), "a function needs its arguments, as in error(1,5,3) for one entry; the error of the whole channel is nmse"},
	{regexp.MustCompile(`Operator\("="\)`), "write == to compare"},
	{regexp.MustCompile(`integer divide by zero`), "the remainder of a division by 0 is not defined"},
	{regexp.MustCompile(`^cannot use (.+) as argument \(type (.+)\) to call`), "%[2]s is needed here, not %[1]s"},
	{regexp.MustCompile(`^reflect: Call using (.+) as type (.+)`), "%[2]s is needed here, not %[1]s"},
	{regexp.MustCompile(`^interface conversion: .* is (.+), not (.+)`), "%[2]s is needed here, not %[1]s"},
	{regexp.MustCompile(`^invalid operation: (?P<op>.+) \(mismatched types (.+) and (.+)\)`), "%s can't be used between %s and %s"},
	{regexp.MustCompile(`^invalid operation: (?P<op>.+) \(mismatched type (.+)\)`), "%s can't be used on %s"},
	{regexp.MustCompile(`^invalid operation: (?P<op>[-+]) (.+)`), "%s can't be used on %s"},
	{regexp.MustCompile(`^invalid \w+ literal`), "this number is too large or misspelt: write it as in 1500, 0.25 or 1e-9"},
	{regexp.MustCompile(`^invalid operation: (?:float|int)\((.+)\)|^array elements .* \(got (.+)\)`), "a number is needed here, not %s"},
	{regexp.MustCompile(`^non-bool expression \(type (.+)\)|^invalid operation: bool\((.+)\)|^expected bool, but got (.+)`), "a condition must be true or false, not %s"},
	{regexp.MustCompile(`^invalid operation: (\S.*?) (?P<op>[-+*/%<>=^]+) (.+)`), "%[2]s can't be used between %[1]s and %[3]s"},
	{regexp.MustCompile(`^(.+) is not callable`), "%s takes no arguments: leave out the brackets"},
	{regexp.MustCompile(`^type (.+?)(?: has no (?:field|method)|\[.*\] is undefined)`), "%s has no such field or item"},
	{regexp.MustCompile(`^cannot use (.+) as type (.+) in `), "%s can't be looked for there: list values of its own kind, as in iteration in [1, 2]"},
	{goWords, "these values don't go together: check which are numbers, texts and truth values"},
}

// goWords matches a type's name in a message that has no rewording of its own. What a user typed is in quotes.
var goWords = regexp.MustCompile(`^(?:[^"]|"[^"]*")*?(?:\b(?:float64|int|bool|interface|reflect|engine\.\w+|runtime error)\b|(?:type|from|on|of|to|using) string\b|<nil>)`)

func inPlainWords(message string) string {
	for _, r := range rewordings {
		match := r.pattern.FindStringSubmatch(message)
		if match == nil {
			continue
		}
		var kinds []any
		for i, group := range match[1:] {
			if r.pattern.SubexpNames()[i+1] == "op" {
				kinds = append(kinds, group)
			} else if group != "" {
				kinds = append(kinds, kindOf(group))
			}
		}
		return fmt.Sprintf(r.text, kinds[:min(len(kinds), strings.Count(r.text, "%"))]...)
	}
	return message
}

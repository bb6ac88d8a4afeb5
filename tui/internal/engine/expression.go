package engine

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"

	"rislab/algos/format"
	"rislab/scenario"
)

// An expression has no loops and no variables, so its size bounds its cost.
const (
	longestExpression = 500
	mostNodes         = 120
)

// ExpressionError is a mistake at a character of an expression, counted from 0.
type ExpressionError struct {
	Offset  int
	Message string
}

func (e *ExpressionError) Error() string { return e.Message }

// vetting walks a parsed expression and keeps its first fault.
type vetting struct {
	known map[string]any
	words *vocabulary // nil if texts are not checked
	fault *ExpressionError
}

func (v *vetting) Visit(node *ast.Node) {
	fail := func(format string, args ...any) {
		if v.fault == nil {
			v.fault = &ExpressionError{(*node).Location().From, fmt.Sprintf(format, args...)}
		}
	}
	unknown := func(name string, known []string) { fail("%v", scenario.Unknown("name", name, known)) }
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		if _, ok := v.known[n.Value]; !ok {
			unknown(n.Value, slices.Sorted(maps.Keys(v.known)))
		}
	case *ast.MemberNode:
		if name, ok := n.Property.(*ast.StringNode); ok && !isOwn(n.Node) && !slices.Contains(valueNames(), name.Value) {
			unknown(name.Value, valueNames())
		}
	case *ast.BinaryNode:
		if n.Operator == ".." || n.Operator == "matches" {
			fail("%s is not allowed here", n.Operator)
		}
		if v.words != nil {
			if err := v.words.checkWords(n); err != nil {
				fail("%v", err)
			}
		}
	case *ast.BuiltinNode:
		if _, ok := v.known[n.Name]; !ok {
			unknown(n.Name, slices.Sorted(maps.Keys(v.known)))
		}
	case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.StringNode, *ast.UnaryNode, *ast.CallNode, *ast.ConditionalNode, *ast.ArrayNode:
	default:
		fail("an expression may hold only names, calls, numbers, text and operators")
	}
}

// compile checks an expression against the names that a probe offers, and unless
// words is nil against the texts that phase and stop can have.
func compile(source string, names map[string]any, words *vocabulary, options ...expr.Option) (*vm.Program, error) {
	if len(source) > longestExpression {
		return nil, &ExpressionError{0, fmt.Sprintf("an expression may have %d characters at most", longestExpression)}
	}
	source = strings.ReplaceAll(source, "−", "-")
	tree, err := parser.Parse(source)
	if err != nil {
		return nil, located(err)
	}
	check := vetting{known: names, words: words}
	if ast.Walk(&tree.Node, &check); check.fault != nil {
		return nil, check.fault
	}
	options = slices.Concat(options, numberOptions(), conversions(names))
	program, err := expr.Compile(source, append(options, expr.Env(names), expr.DisableAllBuiltins(), expr.MaxNodes(mostNodes))...)
	if err != nil {
		return nil, located(err)
	}
	return program, nil
}

func located(err error) error {
	if problem, ok := errors.AsType[*file.Error](err); ok {
		return &ExpressionError{problem.Column, inPlainWords(problem.Message)}
	}
	return &ExpressionError{0, inPlainWords(err.Error())}
}

// Evaluate returns an expression's value at the state's step of the active pane:
// a number, a truth value or a text.
func (e *Engine) Evaluate(ctx context.Context, s State, source string) (any, error) {
	p, err := e.probe(ctx, s)
	if err != nil {
		return nil, err
	}
	program, err := compile(source, p.names(), e.vocabulary(ctx))
	if err != nil {
		return nil, err
	}
	value, err := p.run(program)
	switch value.(type) {
	case int, float64, bool, string:
	default:
		if err == nil {
			err = &ExpressionError{0, "that is not a number, a truth value or a text: give a function its arguments, or name a field, as in prev.elbo"}
		}
	}
	return value, err
}

// Holds evaluates an expression that must be a condition.
func (e *Engine) Holds(ctx context.Context, s State, source string) (bool, error) {
	value, err := e.Evaluate(ctx, s, source)
	holds, ok := value.(bool)
	if err == nil && !ok {
		err = &ExpressionError{0, "a condition must be true or false, as in nmse < -10"}
	}
	return holds, err
}

// Answer is an expression's value as a lesson needs it.
type Answer struct {
	Text  string // rounded for a reader, or n/a
	Holds bool   // whether it is a condition that is true
}

// Answer evaluates an expression for a lesson's page.
func (e *Engine) Answer(ctx context.Context, s State, source string) Answer {
	value, err := e.Evaluate(ctx, s, source)
	switch number, ok := value.(float64); {
	case err != nil:
		return Answer{Text: "n/a"}
	case ok && number == math.Trunc(number) && math.Abs(number) < 1e15:
		return Answer{Text: fmt.Sprint(int64(number))}
	case ok:
		return Answer{Text: format.Nats(number)}
	}
	return Answer{Text: fmt.Sprint(value), Holds: value == true}
}

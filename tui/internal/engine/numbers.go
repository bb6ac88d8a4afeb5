package engine

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"

	"rislab/algos"
	"rislab/scenario"
)

// NumberNames returns the names of the numbers that the runs report themselves, each once.
func (f *Frame) NumberNames() (names []string) {
	for _, r := range f.Runs {
		for i := 0; r.Err == nil && i < len(r.Record().Numbers); i++ {
			if name := r.Record().Numbers[i].Name; !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// Number returns one of those at a record, or NaN if the run has none of that name.
func (r Run) Number(own int, name string) float64 {
	value, _ := ownNumbers{all: r.Records[own].Numbers}.named(name)
	return value
}

// Omissions returns a sentence for each variable of a run's file that could not be used.
func (f *Frame) Omissions() (sentences []string) {
	for _, r := range f.Runs {
		if r.Err != nil {
			continue
		}
		for _, omission := range r.Record().Omissions {
			sentences = append(sentences, fmt.Sprintf("%s: %s", r.Title(), omission))
		}
	}
	return sentences
}

func (o ownNumbers) named(name string) (float64, error) {
	var names []string
	for _, number := range o.all {
		if names = append(names, number.Name); number.Name == name {
			return number.Value, nil
		}
	}
	for _, omission := range o.omissions {
		if omission.Number == name {
			return math.NaN(), errors.New(omission.String())
		}
	}
	if names == nil {
		return math.NaN(), fmt.Errorf("this run reports no numbers of its own: save one as %.40s_steps beside H_steps, or name another pane, as in pane(2).own.%.40[1]s", name)
	}
	return math.NaN(), scenario.Unknown("number", name, names)
}

// In an expression, own.NAME becomes a call: the names are known only once the run is.
const ownName, ownNumber = "own", "ownNumber"

// ownNumbers has no fields or items that an expression could reach.
type ownNumbers struct {
	all       []algos.Number
	omissions []algos.Omission
}

// isOwn reports whether a node is own, or that field of a step.
func isOwn(node ast.Node) bool {
	if member, ok := node.(*ast.MemberNode); ok {
		field, ok := member.Property.(*ast.StringNode)
		return ok && field.Value == ownName
	}
	name, ok := node.(*ast.IdentifierNode)
	return ok && name.Value == ownName
}

type numberPatch struct{}

func (numberPatch) Visit(node *ast.Node) {
	if member, ok := (*node).(*ast.MemberNode); ok && isOwn(member.Node) {
		ast.Patch(node, &ast.CallNode{Callee: &ast.IdentifierNode{Value: ownNumber}, Arguments: []ast.Node{member.Node, member.Property}})
	}
}

func numberOptions() []expr.Option {
	return []expr.Option{
		expr.Patch(numberPatch{}),
		expr.Function(ownNumber, func(args ...any) (any, error) {
			numbers, _ := args[0].(ownNumbers)
			name, _ := args[1].(string)
			return numbers.named(name)
		}, new(func(ownNumbers, string) float64)),
	}
}

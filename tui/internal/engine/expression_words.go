package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"rislab/algos"
	"rislab/scenario"
)

// vocabulary is the texts that expressions can meet.
type vocabulary struct {
	phases []algos.PhaseInfo // of the runs, which may have others than their algorithms list
}

func (e *Engine) vocabulary(ctx context.Context) *vocabulary {
	var v vocabulary
	for _, r := range e.runs {
		if r.err != nil {
			continue
		}
		if first, err := r.Peek(ctx, 0); err == nil {
			v.phases = append(v.phases, first.PhaseInfos()...)
		}
	}
	slices.SortFunc(v.phases, func(a, b algos.PhaseInfo) int { return strings.Compare(a.Name, b.Name) })
	return &v
}

// words returns the texts that a name can have, or nil if it can have any.
func (v *vocabulary) words(name string) []string {
	switch name {
	case "stop":
		return []string{string(algos.Converged), string(algos.IterationLimit), string(algos.Stalled), string(algos.Diverged), string(algos.NumericalFailure), string(algos.Failed), string(algos.Ended), string(algos.Running)}
	case "phase":
		all := []string{string(algos.Start)}
		var phases []algos.PhaseInfo
		for _, a := range algos.Algorithms() {
			phases = append(phases, a.Definition().Phases...)
		}
		for _, phase := range append(phases, v.phases...) {
			if !slices.Contains(all, phase.Name) {
				all = append(all, phase.Name)
			}
		}
		return all
	}
	return nil
}

func equal(a, b string) bool { return a == b }

// textTests are the operators that compare texts. A wrong word in a negated test makes it always hold.
var textTests = map[string]func(a, b string) bool{
	"==": equal, "!=": equal, "in": equal,
	"contains": strings.Contains, "startsWith": strings.HasPrefix, "endsWith": strings.HasSuffix,
	"<": func(a, b string) bool { return a < b }, "<=": func(a, b string) bool { return a <= b },
	">": func(a, b string) bool { return a > b }, ">=": func(a, b string) bool { return a >= b },
}

// texts are the values that a part of an expression can have.
type texts struct {
	values []string
	name   string // phase or stop, if the values depend on one
}

// mostTexts limits the values that are worked out for a sum of texts.
const mostTexts = 1000

// alternatives returns what a node can be, with one item for each member of a
// list and each branch of a condition. It is not ok if that can't be known.
func (v *vocabulary) alternatives(node ast.Node) (all []texts, ok bool) {
	var parts []ast.Node
	switch n := node.(type) {
	case *ast.StringNode:
		return []texts{{values: []string{n.Value}}}, true
	case *ast.IdentifierNode:
		return []texts{{v.words(n.Value), n.Value}}, v.words(n.Value) != nil
	case *ast.MemberNode:
		field, isField := n.Property.(*ast.StringNode)
		if !isField {
			return nil, false
		}
		return v.alternatives(&ast.IdentifierNode{Value: field.Value})
	case *ast.BinaryNode:
		return v.sums(n)
	case *ast.ConditionalNode:
		parts = []ast.Node{n.Exp1, n.Exp2}
	case *ast.ArrayNode:
		parts = n.Nodes
	default:
		return nil, false
	}
	for _, part := range parts {
		some, ok := v.alternatives(part)
		if !ok {
			return nil, false
		}
		all = append(all, some...)
	}
	return all, true
}

func (v *vocabulary) sums(n *ast.BinaryNode) (all []texts, ok bool) {
	if n.Operator != "+" {
		return nil, false
	}
	left, ok1 := v.alternatives(n.Left)
	right, ok2 := v.alternatives(n.Right)
	count := 0
	for _, a := range left {
		for _, b := range right {
			if count += len(a.values) * len(b.values); count > mostTexts {
				return nil, false
			}
			sum := texts{name: max(a.name, b.name)}
			for i := range len(a.values) * len(b.values) {
				sum.values = append(sum.values, a.values[i/len(b.values)]+b.values[i%len(b.values)])
			}
			all = append(all, sum)
		}
	}
	return all, ok1 && ok2
}

// checkWords refuses a comparison with a text that phase or stop never has, since
// a breakpoint on it would never hold. In a list, one such text is enough.
func (v *vocabulary) checkWords(n *ast.BinaryNode) error {
	test := textTests[n.Operator]
	left, ok := v.alternatives(n.Left)
	if test == nil || !ok {
		return nil
	}
	name := nameAmong(left)
	if list, isList := n.Right.(*ast.ArrayNode); isList && name != "" && n.Operator == "in" {
		if len(list.Nodes) == 0 || slices.ContainsFunc(list.Nodes, isNoText) {
			return fmt.Errorf("%s is a text, so list texts in quotes, as in %[1]s in [%q]", name, v.words(name)[1])
		}
		// An item that can't be known does not excuse the others.
		for _, item := range list.Nodes {
			if err := v.checkWords(&ast.BinaryNode{Operator: "==", Left: n.Left, Right: item}); err != nil {
				return err
			}
		}
		return nil
	}
	right, ok := v.alternatives(n.Right)
	if name = max(name, nameAmong(right)); !ok || name == "" {
		return nil
	}
	if err := v.checkEach(left, right, name, n.Operator, test); err != nil {
		return err
	}
	return v.checkEach(right, left, name, n.Operator, func(a, b string) bool { return test(b, a) })
}

func isNoText(node ast.Node) bool {
	switch node.(type) {
	case *ast.IntegerNode, *ast.FloatNode, *ast.BoolNode, *ast.ArrayNode:
		return true
	}
	return false
}

func nameAmong(side []texts) (name string) {
	for _, t := range side {
		name = max(name, t.name)
	}
	return name
}

// checkEach requires, if other depends on the phase or the stop, that each alternative of side matches one of its values.
func (v *vocabulary) checkEach(side, other []texts, name, operator string, test func(a, b string) bool) error {
	if nameAmong(other) == "" {
		return nil
	}
	known := slices.DeleteFunc(slices.Clone(v.words(name)), func(word string) bool { return word == "" })
	for _, ours := range side {
		passes := func(theirs texts) bool {
			return slices.ContainsFunc(ours.values, func(a string) bool {
				return slices.ContainsFunc(theirs.values, func(b string) bool { return test(a, b) })
			})
		}
		switch {
		case slices.ContainsFunc(other, passes):
		case ours.name == "" && slices.Contains([]string{"==", "!=", "in"}, operator):
			return scenario.Unknown(name, ours.values[0], known)
		default:
			return fmt.Errorf("this %s gives the same answer at every step: %s is one of %s", operator, name, strings.Join(known, ", "))
		}
	}
	return nil
}

package dataset

import (
	"fmt"
	"slices"
	"strings"

	"rislab/model"
)

// Choice is one way to read a file, with the hints and the shapes that select it.
type Choice struct {
	Summary   string
	Read, Set []string
}

// Flags returns the choice as it is typed on a command line.
func (c Choice) Flags() string {
	flag := func(name string) func(string) string {
		return func(value string) string {
			if strings.ContainsAny(value, " '\"(){}[]$&;|<>*?!#`\\") {
				value = "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
			}
			return name + " " + value
		}
	}
	return strings.Join(append(each(c.Read, flag("--read")), each(c.Set, flag("--set"))...), " ")
}

// Question is the error for a file that the data leaves more than one way to read.
type Question struct {
	Choices []Choice // the likely one first
}

func (q *Question) Error() string { return fmt.Sprintf("it can be read in %d ways", len(q.Choices)) }

// summary describes a layout in a line.
func (l layout) summary() string {
	text := strings.Join(each(l.roles.arrays(), l.describe), ", ")
	if l.roles["G"] == nil || l.orders["G"] == "" {
		text += ", in the " + l.domain() + " domain"
	}
	return text
}

func (l layout) domain() string {
	if l.angular {
		return "angular"
	}
	return "antenna"
}

// differences says what sets a layout apart from another of the same variables.
func (l layout) differences(other layout) string {
	all := each(slices.DeleteFunc(l.roles.arrays(), func(role string) bool { return l.orders[role] == other.orders[role] }), l.describe)
	if l.angular != other.angular {
		all = append(all, "the data is in the "+l.domain()+" domain")
	}
	return strings.Join(all, " and ")
}

// hintsFor returns the hints that select a layout among all that the sizes allow.
func (r *reader) hintsFor(l layout, all []layout) (hints []string) {
	if slices.ContainsFunc(all, func(other layout) bool { return other.places("") != l.places("") }) {
		// Once the arrays are named, the usual names of the other variables no longer count.
		for _, role := range names {
			v := l.roles[role]
			if r.names[role] == "" && v != nil && (l.orders[role] != "" || role == "sigma2") && (v.name != role || !l.roles.complete()) {
				hints = append(hints, role+"="+v.name)
			}
		}
	}
	all = slices.DeleteFunc(slices.Clone(all), func(other layout) bool { return other.places("") != l.places("") })
	for _, role := range l.roles.arrays() {
		differs := func(other layout) bool { return other.orders[role] != l.orders[role] }
		if slices.ContainsFunc(all, differs) {
			hints, all = append(hints, role+":"+l.orders[role]), slices.DeleteFunc(all, differs)
		}
	}
	return hints
}

// choice returns a reading's flags, with the domain wherever that is not evident.
func (r *reader) choice(v verdict, l layout, withDomain bool) Choice {
	c := Choice{Summary: l.summary(), Read: r.hintsFor(l, append(each(v.open, func(x reading) layout { return x.layout }), v.rejected...))}
	if withDomain && r.domain == "" && l.orders["G"] == "" {
		c.Read = append(c.Read, "domain="+l.domain())
	}
	return c
}

// openChoices returns the readings that the data leaves, each with the likely shapes of the arrays whose shapes are not known.
func (r *reader) openChoices(v verdict) (all []Choice) {
	open := distinct(v.open, reading.identity)
	for _, x := range open {
		c := r.choice(v, x.layout, slices.ContainsFunc(open, func(other reading) bool { return other.angular != x.angular }))
		if len(open) == 1 {
			c.Read = nil
		}
		bs, ris := r.shapesFor(x.layout)
		if x.angular && x.roles.measured() {
			all = append(all, c)
			continue
		}
		for _, atBase := range suggestions("bs", bs, x.bs, x.size('M')) {
			for _, atSurface := range suggestions("ris", ris, x.ris, x.size('N')) {
				c.Set = slices.Concat(atBase, atSurface)
				all = append(all, c)
			}
		}
	}
	// Each reading comes with its best shapes before any comes again.
	first := distinct(all, func(c Choice) string { return c.Summary })
	return distinct(append(first, all...), Choice.Flags)
}

// suggestions returns the likely settings of an array's shape, or one that is empty if the shape is known.
func suggestions(key string, known model.Shape, ranked []rankedShape, n int) [][]string {
	if known.Size() > 0 {
		return [][]string{nil}
	}
	if ranked[0].Size() == 0 { // angular data does not show its shapes
		ranked = each(shapesOf(n), func(s model.Shape) rankedShape { return rankedShape{s, 1} })
	}
	return each(likely(ranked), func(s rankedShape) []string { return []string{key + "=" + s.String()} })
}

// otherChoices returns every reading but the chosen one: those that the data leaves, the other domain, and the rest.
func (r *reader) otherChoices(v verdict) (all []Choice) {
	const most = 50
	chosen, others := v.chosen.layout, each(v.open, func(x reading) layout { return x.layout })
	if r.domain == "" && chosen.orders["G"] == "" {
		others = append(others, layout{chosen.roles, chosen.orders, chosen.sizes, !chosen.angular})
	}
	for _, l := range v.rejected[:min(len(v.rejected), most)] {
		l.angular = chosen.angular && l.orders["G"] == ""
		others = append(others, l)
	}
	key := func(l layout) string { return l.places(allLetters) + l.domain() }
	for _, l := range distinct(append([]layout{chosen}, others...), key)[1:] {
		all = append(all, r.choice(v, l, true))
	}
	return all
}

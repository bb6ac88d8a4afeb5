package mathml

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

// longestFormula, in bytes, bounds the work and the depth of brackets. A longer one stays text.
const longestFormula = 400

// kind is what a term is, from the least to the most like mathematics.
type kind int

const (
	other    kind = iota // never part of a formula
	word                 // part of one only beside an operator: noise
	operator             // =, +
	function             // ln
	operand              // 12, KL, Ah, 2x
	symbolic             // a formula by itself: γ, q, x², p(y, h)
)

// term is a word of the text, or several that brackets hold together, without the punctuation around it.
type term struct {
	start, end int
	kind       kind
}

var patterns = sync.OnceValue(func() (p struct{ call, scripted, related, suffix, program, negative *regexp.Regexp }) {
	p.call = regexp.MustCompile(`(^|[^A-Za-z])([A-Za-z]|[A-Z]{2,4}|` + strings.Join(functions, "|") + `)[(\[]`)
	p.scripted = regexp.MustCompile(`[^\s^]\^[^\s^]|(^|[^A-Za-z_])[\pL]_[\pL\d{]`)
	p.related = regexp.MustCompile(`^[A-Za-z][` + relations + `][−-]?[\pL\d]`)
	p.suffix = regexp.MustCompile(`(['’]s|-[a-z]{2,}[a-z-]*)$`)
	p.program = regexp.MustCompile(`[=!<>]=|&&|--|["$\\#@]|[a-z]{2}_|[a-z]\.[a-z]|\(\)`)
	p.negative = regexp.MustCompile(`(^|[\s(])-(\d)`)
	return p
})

// terms splits text at its spaces, except inside the brackets that follow a symbol.
func terms(text string) (all []term) {
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if separates(r) {
			i += size
			continue
		}
		end := endOfTerm(text, i)
		t := trimmed(text, i, end)
		t.kind = kindOf(text[t.start:t.end])
		all, i = append(all, t), end
	}
	return all
}

func separates(r rune) bool { return unicode.IsSpace(r) || r == '—' }

func endOfTerm(text string, start int) int {
	end := start
	for end < len(text) {
		r, size := utf8.DecodeRuneInString(text[end:])
		if separates(r) {
			break
		}
		if in(opening, r) && end-start < longestFormula {
			// A bracket that starts a word is the sentence's own, unless it holds only mathematics.
			if length := bracketed(text[end:]); length > 0 && (end > start || isGroup(text[end+size:end+length])) {
				size = length
			}
		}
		end += size
	}
	return end
}

// isGroup reports whether the rest of a bracket has an operator and no words.
func isGroup(text string) bool { return strings.ContainsAny(text, sums+products) && !hasWords(text) }

// bracketed returns the length of the brackets that start the text, or 0 if they do not close soon.
func bracketed(text string) int {
	depth := 0
	for i, r := range text[:min(len(text), longestFormula)] {
		if in(opening, r) {
			depth++
		} else if in(closing, r) {
			if depth--; depth == 0 {
				return i + utf8.RuneLen(r)
			}
		}
	}
	return 0
}

// trimmed returns a term without the sentence's punctuation, and without an ending such as 's.
func trimmed(text string, start, end int) term {
	count := func(set string) (n int) {
		for _, r := range set {
			n += strings.Count(text[start:end], string(r))
		}
		return n
	}
	for start < end && end-start <= longestFormula {
		first, firstSize := utf8.DecodeRuneInString(text[start:end])
		last, lastSize := utf8.DecodeLastRuneInString(text[start:end])
		switch unclosed := count(opening) - count(closing); {
		case in(`.,;:!?"”’'…`, last) || in(closing, last) && unclosed < 0:
			end -= lastSize
		case in(`"“‘'`, first) || in(opening, first) && unclosed > 0:
			start += firstSize
		default:
			if suffix := patterns().suffix.FindString(text[start:end]); strings.ContainsFunc(text[start:end], isSymbol) || suffix == "'s" {
				end -= len(suffix)
			}
			return term{start: start, end: end}
		}
	}
	return term{start: start, end: end}
}

// hasWords reports whether text has letters that are neither symbols nor the name of a function or a quantity.
func hasWords(text string) bool {
	for p := (parser{text}); p.rest != ""; {
		switch r := p.peek(); {
		case r == '^' || r == '_':
			p.next()
			p.while(isLatin)
		case isLatin(r):
			name := p.while(isLatin)
			if len(name) > 1 && !isProduct(name) && name != strings.ToUpper(name) && !slices.Contains(functions, name) {
				return true
			}
		case isSymbol(r):
			if utf8.RuneCountInString(p.while(isSymbol)) > 3 { // Greek prose
				return true
			}
		case unicode.IsLetter(r) && !isScript(r):
			return true
		default:
			p.next()
		}
	}
	return false
}

func kindOf(text string) kind {
	first, size := utf8.DecodeRuneInString(text)
	head := text
	if i := strings.IndexAny(text, opening); i > 0 {
		head = text[:i] // an argument may be a word: KL(q ‖ posterior)
	}
	switch {
	case text == "" || len(text) > longestFormula:
		return other
	case size == len(text) && in(relations+sums+products+"-", first):
		return operator
	case slices.Contains(functions, strings.TrimLeft(text, "−-")):
		return function
	case hasWords(head) && strings.TrimFunc(text, isLatin) == "":
		return word
	case hasWords(head) || strings.HasSuffix(text, "(s)") && len(head) > 1:
		return other
	case size == len(text) && isLatin(first) && !in("aAI", first),
		strings.ContainsFunc(text, func(r rune) bool { return isSymbol(r) || isScript(r) || in("∑∏∫√∂∇\u0302\u0303\u0304", r) }),
		patterns().call.MatchString(text), patterns().scripted.MatchString(text), patterns().related.MatchString(text):
		return symbolic
	case strings.ContainsFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '∞' }) && !strings.Contains(text[size:], "-"):
		return operand
	}
	return other
}

// formulaAt returns how many of the terms, from the first, belong together, and whether they are a formula.
func formulaAt(text string, all []term) (count int, found bool) {
	if all[0].kind == other || all[0].kind == operator {
		return 1, false
	}
	follows := func(i int) bool {
		return i < len(all) && all[i].kind != other && all[i].end-all[0].start <= longestFormula && strings.TrimSpace(text[all[i-1].end:all[i].start]) == ""
	}
	spelling := func(i int) string { return text[all[i].start:all[i].end] }
	hasRelation, best := false, all[0].kind
	for count = 1; follows(count); {
		last, next := all[count-1].kind, all[count].kind
		switch {
		case next == operator && spelling(count) != "-" && follows(count+1) && all[count+1].kind != operator,
			next == operator && follows(count+1) && last > operator && all[count+1].kind > operator: // a hyphen between words is a dash
			hasRelation = hasRelation || strings.ContainsAny(spelling(count), relations)
			count += 2
		case last == function && (next > operator || next == word && follows(count+1) && all[count+1].kind == operator),
			last == symbolic && (next == symbolic || next == function && follows(count+1) && all[count+1].kind > operator):
			count++
		default:
			return count, best == symbolic || hasRelation && best == operand
		}
		best = max(best, all[count-1].kind)
	}
	return count, best == symbolic || hasRelation && best == operand
}

// Prose returns running text as HTML, with its formulas set.
func Prose(text string) string {
	var out strings.Builder
	done := 0
	for all := terms(text); len(all) > 0; {
		count, found := formulaAt(text, all)
		if start, end := all[0].start, all[count-1].end; found {
			out.WriteString(words(text[done:start]) + set(text[start:end]))
			done = end
		}
		all = all[count:]
	}
	return out.String() + words(text[done:])
}

// words returns text that is no formula, with a true minus sign before a number.
func words(text string) string {
	return html.EscapeString(patterns().negative.ReplaceAllString(text, "$1−$2"))
}

// Code sets text that was marked as code, if it is a formula and not a key, a name or a piece of a program.
func Code(text string) (markup string, isFormula bool) {
	if first, size := utf8.DecodeRuneInString(text); size == len(text) && !isSymbol(first) || len(text) > longestFormula || patterns().program.MatchString(text) {
		return "", false
	}
	var symbols, names int
	for _, t := range terms(text) {
		switch t.kind {
		case symbolic:
			if t.end-t.start > 1 || !isLatin(rune(text[t.start])) { // a lone letter may be a key
				symbols++
			}
		case word, other:
			names++
		case operator, function, operand:
		}
	}
	calculates := strings.ContainsAny(text, relations+sums+"×·*") && strings.ContainsFunc(text, isLatin)
	if symbols > 0 || calculates && (names == 0 || strings.Contains(text, " = ")) {
		return set(text), true
	}
	return "", false
}

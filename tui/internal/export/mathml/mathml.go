// Package mathml finds the formulas in plain Unicode text, such as γₙ ← |μₙ|² + τₙ or α^NZ, and sets them as MathML.
// All that it returns is safe as HTML: the text is escaped, and only this package's own tags are markup.
package mathml

import (
	"html"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const (
	relations = "=≠≈≡<>≤≥≪≫←→↦⇒~∼∝∈∉⊂⊆"
	sums      = "+−±∓"
	products  = "×·∙*/⊗⊙∘‖∥|∪∩"
	opening   = "([{⟨"
	closing   = ")]}⟩"

	superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁᵂᵃᵇᶜᵈᵉᶠᵍʰʲᵏˡᵐᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
	subscripts   = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ"
)

// properSigns are the signs for which a keyboard has only a lookalike.
var properSigns = map[rune]rune{'-': '−', '~': '∼', '*': '∗', '\'': '′'}

// functions are set upright, and take what follows as their argument.
var functions = strings.Fields("ln log exp sin cos tan det tr diag vec min max argmin argmax arg rank var Var cov Cov Re Im")

func in(set string, r rune) bool { return strings.ContainsRune(set, r) }

func isScript(r rune) bool { return in(superscripts+subscripts, r) }

func isLatin(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }

// isSymbol reports whether a letter is one that prose in Latin letters does not use.
func isSymbol(r rune) bool {
	return r >= 'Α' && r <= 'Ω' || r >= 'α' && r <= 'ω' || in("ϕϑϵℓℂℝℕℤĥŷẑ", r) || r >= 0x1d400 && r <= 0x1d7cb
}

// isProduct reports whether a run of letters is symbols side by side, as in Ah, and not a name, as KL is.
func isProduct(word string) bool {
	return len(word) == 2 && unicode.IsUpper(rune(word[0])) && unicode.IsLower(rune(word[1])) &&
		!slices.Contains(functions, word) && !slices.Contains(strings.Fields("An As At Be By Do Go He If In Is It No Of On Or So To Up We Hz"), word)
}

// element is a piece of MathML, and the scripts that it has been given so far.
type element struct {
	base, sub, sup string
	operator       rune // if it is one
	word           bool // whether it needs a space between it and its neighbour
}

func (e element) String() string {
	switch {
	case e.sub != "" && e.sup != "":
		return "<msubsup>" + e.base + row(e.sub) + row(e.sup) + "</msubsup>"
	case e.sub != "":
		return "<msub>" + e.base + row(e.sub) + "</msub>"
	case e.sup != "":
		return "<msup>" + e.base + row(e.sup) + "</msup>"
	}
	return e.base
}

func row(content string) string { return "<mrow>" + content + "</mrow>" }

func tag(name, attributes, text string) string {
	return "<" + name + attributes + ">" + html.EscapeString(text) + "</" + name + ">"
}

func join(elements []element) string {
	var out strings.Builder
	for _, e := range elements {
		out.WriteString(e.String())
	}
	return out.String()
}

// set returns a formula as MathML. Browsers do not break one across lines, so a long
// one is set in pieces, each of which starts at a relation or a sum outside all brackets.
func set(formula string) string {
	var out strings.Builder
	out.WriteString(`<span class="formula"><math>`)
	elements := (&parser{formula}).sequence("")
	for i, e := range elements {
		if i > 0 && elements[i-1].operator == 0 && in(relations+sums, e.operator) && utf8.RuneCountInString(formula) > 20 {
			out.WriteString("</math><wbr><math>")
			e.base = strings.Replace(e.base, "<mo>", `<mo form="infix">`, 1)
		}
		out.WriteString(e.String())
	}
	return out.String() + "</math></span>"
}

// parser holds the part of a formula that is still to be read.
type parser struct{ rest string }

func (p *parser) peek() rune {
	r, _ := utf8.DecodeRuneInString(p.rest)
	return r
}

func (p *parser) take(size int) (text string) {
	text, p.rest = p.rest[:size], p.rest[size:]
	return text
}

func (p *parser) next() string {
	_, size := utf8.DecodeRuneInString(p.rest)
	return p.take(size)
}

func (p *parser) while(holds func(rune) bool) string {
	return p.take(len(p.rest) - len(strings.TrimLeftFunc(p.rest, holds)))
}

// sequence reads up to one of the given characters, or to the end.
func (p *parser) sequence(ends string) (all []element) {
	for {
		spaced := p.while(unicode.IsSpace) != ""
		if p.rest == "" || in(ends, p.peek()) {
			return all
		}
		var last element
		if len(all) > 0 {
			last = all[len(all)-1]
		}
		e := p.atom(len(all) == 0 || last.operator != 0, spaced)
		p.scripts(&e)
		if spaced && len(all) > 0 && last.operator == 0 && e.operator == 0 {
			width := "0.17em"
			if last.word && e.word {
				width = "0.28em"
			}
			all = append(all, element{base: `<mspace width="` + width + `"></mspace>`})
		}
		all = append(all, e)
	}
}

var number = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\d+(\.\d+)?`) })

func fence(text string) string {
	return tag("mo", ` stretchy="false" lspace="0" rspace="0"`, text)
}

// atom reads what a script can be attached to. first is whether no operand stands before it.
func (p *parser) atom(first, spaced bool) element {
	switch r := p.peek(); {
	case r >= '0' && r <= '9':
		return element{base: tag("mn", "", p.take(len(number().FindString(p.rest))))}
	case in(opening, r):
		content := fence(p.next()) + join(p.sequence(closing))
		if p.rest != "" {
			content += fence(p.next())
		}
		return element{base: row(content)}
	case isScript(r):
		return element{base: row("")}
	case isLatin(r):
		word := p.while(isLatin)
		if isProduct(word) {
			word, p.rest = word[:1], word[1:]+p.rest
		}
		if len(word) > 1 {
			return element{base: tag("mi", ` mathvariant="normal"`, word), word: true}
		}
		return element{base: tag("mi", "", word+p.while(unicode.IsMark))}
	case r >= 'Α' && r <= 'Ω' || in("ℂℝℕℤ∞", r):
		return element{base: tag("mi", ` mathvariant="normal"`, p.next()+p.while(unicode.IsMark))}
	case unicode.IsLetter(r):
		return element{base: tag("mi", "", p.next()+p.while(unicode.IsMark))}
	}
	r, text := p.peek(), p.next()
	if proper, typed := properSigns[r]; typed {
		r, text = proper, string(proper)
	}
	switch between := spaced && !first && strings.HasPrefix(p.rest, " "); {
	case in("|‖∥", r) && between:
		return element{base: tag("mo", ` stretchy="false" lspace="0.2em" rspace="0.2em"`, text), operator: r}
	case in("|‖∥/′∠%"+closing, r):
		return element{base: fence(text)}
	case in(sums, r) && first:
		return element{base: tag("mo", ` form="prefix"`, text), operator: r}
	}
	return element{base: tag("mo", "", text), operator: r}
}

// scripts reads the sub- and superscripts that follow an element.
func (p *parser) scripts(e *element) {
	for {
		switch r := p.peek(); {
		case in(superscripts, r):
			e.sup += plain(p.while(func(r rune) bool { return in(superscripts, r) }), true)
		case in(subscripts, r):
			e.sub += plain(p.while(func(r rune) bool { return in(subscripts, r) }), false)
		case r == '^' && len(p.rest) > 1 && p.rest[1] != ' ':
			e.sup += p.typedScript()
		case r == '_' && len(p.rest) > 1 && p.rest[1] != ' ':
			e.sub += p.typedScript()
		default:
			return
		}
	}
}

// isLabel reports whether a superscript is a name, such as NZ, or marks a transpose. Neither is a variable.
func isLabel(script string) bool {
	return script != "" && strings.TrimFunc(script, unicode.IsUpper) == "" && (len(script) > 1 || strings.Contains("HTZ", script))
}

// plain sets a script that was written in raised or lowered characters. Its letters are separate indices.
func plain(script string, raised bool) string {
	text := norm.NFKC.String(script)
	if raised && isLabel(text) {
		return tag("mi", ` mathvariant="normal"`, text)
	}
	var all []element
	for p := (parser{text}); p.rest != ""; {
		if isLatin(p.peek()) {
			all = append(all, element{base: tag("mi", "", p.next())})
		} else {
			all = append(all, p.atom(len(all) == 0, false))
		}
	}
	return join(all)
}

// typedScript reads a ^ or _ and what it applies to: a group in braces, or else one atom and its sign.
func (p *parser) typedScript() string {
	raised := p.next() == "^"
	if name := (&parser{p.rest}).while(isLatin); raised && isLabel(name) {
		return tag("mi", ` mathvariant="normal"`, p.take(len(name)))
	}
	if p.peek() == '{' {
		p.next()
		content := join(p.sequence("}"))
		p.next()
		return content
	}
	var sign string
	if in("-−", p.peek()) && len(p.rest) > len(string(p.peek())) {
		sign = p.atom(true, false).String()
	}
	return sign + p.atom(true, false).String()
}

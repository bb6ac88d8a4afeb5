package canvas

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// spellings are pairs of characters and what stands for any of them in ASCII.
var spellings = func() map[rune]string {
	pairs := []string{
		"─╌╴╶−–—", "-", "━═", "=", "│┃║┆┤▏", "|", "┊", ":", "╭╮╰╯┌┐└┘┏┓┗┛╔╗╚╝┼", "+", "·░", ".", "▒", "+", "▓", "%", "█▀▄■", "#",
		"●•◆", "*", "○◇", "o", "▲", "^", "▼", "v", "▾", ",", "↑", "Up", "↓", "Down", "▶›▸⟩", ">", "◀‹⟨", "<", "×✗", "x", "✓", "ok", "⌈⌊", "[", "⌉⌋", "]", "╱", "/", "╲", `\`,
		"…", "~", "→", "->", "←", "<-", "≥", ">=", "≤", "<=", "≠", "!=", "≈", "~", "≪", "<<", "±", "+-", "∞", "inf", "√", "sqrt", "∠", "@", "°", "deg",
		"‖", "||", "ᴴ", "^H", "ᵀ", "^T", "ᵏ", "^k", "ₙ", "_n", "ₖ", "_k", "ₘ", "_m", "ⱼ", "_j", "\u0303", "~", "\u0302", "^",
		"α", "alpha", "β", "beta", "γ", "gamma", "δ", "delta", "Δ", "Delta", "ε", "eps", "θ", "theta", "Θ", "Theta", "λ", "lambda", "Λ", "Lambda",
		"μ", "mu", "π", "pi", "σ", "sigma", "Σ", "Sum", "τ", "tau", "“”", `"`, "‘’", "'",
		"η", "eta", "₀", "_0", "∝", "~",
	}
	table := map[rune]string{}
	for i := 0; i < len(pairs); i += 2 {
		for _, r := range pairs[i] {
			table[r] = pairs[i+1]
		}
	}
	return table
}()

// raised are the characters of an exponent, and level the same on the line.
var raised, level = []rune("⁻⁰¹²³⁴⁵⁶⁷⁸⁹"), "-0123456789"

// ToASCII spells text with no byte above 127. Symbols that become words are kept
// apart, so that γₙSₙ reads gamma_n S_n.
func ToASCII(text string) string {
	runes := []rune(norm.NFD.String(strings.ReplaceAll(text, "≠", "!=")))
	var out []byte
	var inExponent, afterSymbol bool
	for i, r := range runes {
		spelling, isSymbol := spellings[r]
		digit := slices.Index(raised, r)
		switch {
		case r < 0x80:
			spelling = string(r)
		case digit >= 0 && inExponent:
			spelling, isSymbol = level[digit:digit+1], true
		case digit >= 0:
			spelling, isSymbol = "^"+level[digit:digit+1], true
		case r == '·' && i > 0 && runes[i-1] != ' ':
			spelling = "*"
		case unicode.IsMark(r) && !isSymbol, IsJoiner(r):
			continue
		case !isSymbol:
			spelling = "?"
		}
		if last := len(out) - 1; (isSymbol || afterSymbol) && last >= 0 && isLetter(spelling[0]) && (isLetter(out[last]) || inExponent) {
			out = append(out, ' ')
		}
		out, inExponent, afterSymbol = append(out, spelling...), digit >= 0, isSymbol
	}
	return string(out)
}

func isLetter(c byte) bool { return unicode.IsLetter(rune(c)) }

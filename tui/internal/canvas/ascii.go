package canvas

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// spellings are pairs of characters and what stands for any of them in ASCII.
var spellings = func() map[rune]string {
	pairs := []string{
		"─╌╴╶−–—", "-", "━═", "=", "│┃║┆┤▏", "|", "┊", ":", "╭╮╰╯┏┓┗┛╔╗╚╝┼", "+", "·░", ".", "▒", "+", "▓", "%", "█▀▄", "#",
		"●•◆", "*", "○◇", "o", "▲↑", "^", "▼↓", "v", "▶›▸⟩", ">", "◀‹⟨", "<", "×✗", "x", "✓", "+", "╱", "/", "╲", `\`,
		"…", "~", "→", "->", "←", "<-", "≥", ">=", "≤", "<=", "≠", "!=", "≈", "~", "≪", "<<", "±", "+-", "∞", "inf", "√", "sqrt", "∠", "<", "°", "deg",
		"⁰", "0", "‖", "||", "²", "^2", "⁻", "^-", "¹", "1", "ᴴ", "^H", "ᵀ", "^T", "ᵏ", "^k", "ₙ", "_n", "ₖ", "_k", "ₘ", "_m", "ⱼ", "_j", "\u0303", "~", "\u0302", "^",
		"α", "alpha", "β", "beta", "γ", "gamma", "δ", "delta", "Δ", "Delta", "ε", "eps", "θ", "theta", "Θ", "Theta", "λ", "lambda", "Λ", "Lambda",
		"μ", "mu", "π", "pi", "σ", "sigma", "Σ", "Sum", "τ", "tau", "“”", `"`, "‘’", "'",
	}
	table := map[rune]string{}
	for i := 0; i < len(pairs); i += 2 {
		for _, r := range pairs[i] {
			table[r] = pairs[i+1]
		}
	}
	return table
}()

// ToASCII spells text with no byte above 127.
func ToASCII(text string) string {
	var out strings.Builder
	for _, r := range norm.NFD.String(strings.ReplaceAll(text, "≠", "!=")) {
		if r < 0x80 {
			out.WriteRune(r)
		} else if spelling, ok := spellings[r]; ok {
			out.WriteString(spelling)
		} else if !unicode.IsMark(r) {
			out.WriteByte('?')
		}
	}
	return out.String()
}

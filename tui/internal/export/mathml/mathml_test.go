package mathml

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

// outline reads markup with an XML parser, and writes it in the manner of TeX: formulas between
// dollars, and scripts as _{…} and ^{…}. It fails on any tag that is not this package's.
func outline(t *testing.T, markup string) string {
	t.Helper()
	type open struct {
		name     string
		children int
	}
	marks := map[string][]string{"msub": {"", "_{"}, "msup": {"", "^{"}, "msubsup": {"", "_{", "^{"}}
	var out strings.Builder
	stack := []open{{}}
	for decoder := xml.NewDecoder(strings.NewReader(strings.ReplaceAll(markup, "<wbr>", ""))); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return out.String()
		} else if err != nil {
			t.Fatalf("%v in %s", err, markup)
		}
		switch top := &stack[len(stack)-1]; token := token.(type) {
		case xml.CharData:
			out.Write(token)
		case xml.StartElement:
			if !slices.Contains(strings.Fields("span math mrow mi mn mo mspace msub msup msubsup"), token.Name.Local) {
				t.Fatalf("the tag %s in %s", token.Name.Local, markup)
			}
			if scripts := marks[top.name]; scripts != nil {
				out.WriteString(scripts[top.children])
			}
			if top.children++; token.Name.Local == "span" {
				out.WriteString("$")
			}
			stack = append(stack, open{name: token.Name.Local})
		case xml.EndElement:
			if scripts := marks[top.name]; scripts != nil && top.children != len(scripts) {
				t.Fatalf("%s has %d children in %s", top.name, top.children, markup)
			}
			if stack = stack[:len(stack)-1]; token.Name.Local == "span" {
				out.WriteString("$")
			} else if parent := stack[len(stack)-1]; marks[parent.name] != nil && parent.children > 1 {
				out.WriteString("}")
			}
		default:
			t.Fatalf("%T in %s", token, markup)
		}
	}
}

func TestFormulasAreFoundInProse(t *testing.T) {
	for text, want := range map[string]string{
		"the precisions α^NZ and α^Z. A test":          "the precisions $α^{NZ}$ and $α^{Z}$. A test",
		"replaces AᴴA by λI, with Aₙᴴ":                 "replaces $A^{H}A$ by $λI$, with $A_{n}^{H}$",
		"learns it: γ ← |μ|² + τ, the entry's power":   "learns it: $γ←|μ|^{2}+τ$, the entry's power",
		"a problem, y = Ah + w, with 12 equations":     "a problem, $y=Ah+w$, with 12 equations",
		"the same one, CN(0, γ).":                      "the same one, $CN(0,γ)$.",
		"(the mean of ln p(y, h)), and":                "(the mean of $lnp(y,h)$), and",
		"log evidence = ELBO + KL. The KL":             "$logevidence=ELBO+KL$. The KL",
		"It passes θ = −ln ε with probability ε, so":   "It passes $θ=−lnε$ with probability $ε$, so",
		"a share σ²/(γλ) in each, or 10⁻⁸":             "a share $σ^{2}/(γλ)$ in each, or $10^{−8}$",
		"the least KL(q ‖ posterior).":                 "the least $KL(q‖posterior)$.",
		"so τₙ = 1/(aₙ/σ² + 1/γₙ) and (1 − ε)² too":    "so $τ_{n}=1/(a_{n}/σ^{2}+1/γ_{n})$ and $(1−ε)^{2}$ too",
		"x_k and e^{−jπn} (with σ²), T<θ and T>0":      "$x_{k}$ and $e^{−jπn}$ (with $σ^{2}$), $T<θ$ and $T>0$",
		"γ's value, the α-dependent q, at -6.2 dB":     "$γ$'s value, the $α$-dependent $q$, at −6.2 dB",
		"A cheap E-step, I think, is a plus - e.g. 3%": "A cheap E-step, I think, is a plus - e.g. 3%",
		"snr_db, SM-SBL, path(s), 16x16 and κανάλι":    "snr_db, SM-SBL, path(s), 16x16 and κανάλι",
		"<b>bold</b> &amp; <!-- more -->":              "<b>bold</b> &amp; <!-- more -->",
	} {
		if got := outline(t, Prose(text)); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestCodeIsAFormulaOnlyIfItReadsAsOne(t *testing.T) {
	for text, want := range map[string]string{
		"ELBO = E[ln p(y, h)] − E[ln q(h)]": "$ELBO=E[lnp(y,h)]−E[lnq(h)]$",
		"Rₙ = AₙᴴC⁻¹y":                      "$R_{n}=A_{n}^{H}C^{−1}y$",
		"E_q[ln q(h)]":                      "$E_{q}[lnq(h)]$",
		"a*b":                               "$a∗b$",
		"γ":                                 "$γ$",
		"gap = evidence − ELBO":             "$gap=evidence−ELBO$",

		"n": "", "←": "", "]": "", "N B": "", "ctrl+c": "", "space": "", "variance=cavity": "", "snr_db = 5": "",
		"nmse < -20": "", "pane(2).nmse": "", "gamma(1,6,3)": "", "--check": "", "a == b": "",
	} {
		markup, isFormula := Code(text)
		if got := outline(t, markup); got != want || isFormula != (want != "") {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestVariablesAreItalicAndNamesUpright(t *testing.T) {
	var upright []string
	for _, match := range regexp.MustCompile(`<mi mathvariant="normal">(.*?)<`).FindAllStringSubmatch(Prose("KL = ln Ah + α^Z + Aᴴ + Σx^n"), -1) {
		upright = append(upright, match[1])
	}
	if got := strings.Join(upright, " "); got != "KL ln Z H Σ" {
		t.Error(got)
	}
}

// FuzzProse checks that any text gives well-formed MathML of known tags, and loses no letter or digit.
func FuzzProse(f *testing.F) {
	for _, text := range []string{"x^", "α^{", "x^-", "^_^ γ_ ₙ⁽", "p(y, <h>) = </math>", "((α)", "α)] = ⟨", "x^{}^{}", "α^)", strings.Repeat("α(", 300)} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsGraphic(r) }) {
			return // the caller has replaced those
		}
		code, isFormula := Code(text)
		for i, markup := range []string{Prose(text), code} {
			got := outline(t, markup)
			for _, r := range text {
				if (i == 0 || isFormula) && (isLatin(r) || r >= '0' && r <= '9') && strings.Count(got, string(r)) < strings.Count(text, string(r)) {
					t.Fatalf("%q lost %c: %s", text, r, got)
				}
			}
		}
	})
}

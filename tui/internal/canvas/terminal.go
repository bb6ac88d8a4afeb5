package canvas

import (
	"cmp"
	"slices"
	"strings"

	"github.com/charmbracelet/colorprofile"
)

// Detect reads what an environment says of its terminal. It asks the terminal nothing.
func Detect(environ []string) Terminal {
	get := func(name string) string {
		for _, pair := range slices.Backward(environ) {
			if value, ok := strings.CutPrefix(pair, name+"="); ok {
				return value
			}
		}
		return ""
	}
	locale := strings.ToLower(cmp.Or(get("LC_ALL"), get("LC_CTYPE"), get("LANG")))
	windows := locale == "" && get("OS") == "Windows_NT"
	t := Terminal{
		Profile: colorprofile.Env(environ),
		ASCII:   !strings.Contains(locale, "utf-8") && !strings.Contains(locale, "utf8") && !windows,
		Light:   strings.HasSuffix(get("COLORFGBG"), ";15") || strings.HasSuffix(get("COLORFGBG"), ";7"),
	}
	if _, charset, _ := strings.Cut(locale, "."); t.ASCII {
		t.Charset, _, _ = strings.Cut(charset, "@")
	}
	term := get("TERM")
	if colors := get("COLORTERM"); colors == "truecolor" || colors == "24bit" {
		t.Profile = colorprofile.TrueColor
	}
	if strings.HasPrefix(term, "vt") && !strings.HasPrefix(term, "vte") || term == "dumb" {
		t.ASCII, t.Profile = true, colorprofile.ASCII
	}
	if get("NO_COLOR") != "" || t.Profile < colorprofile.ASCII {
		t.Profile = colorprofile.ASCII
	}
	return t
}

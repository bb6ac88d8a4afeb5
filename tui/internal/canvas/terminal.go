package canvas

import (
	"cmp"
	"slices"
	"strings"

	"github.com/charmbracelet/colorprofile"
)

type environment []string

func (e environment) get(name string) string {
	for _, pair := range slices.Backward(e) {
		if value, ok := strings.CutPrefix(pair, name+"="); ok {
			return value
		}
	}
	return ""
}

func (e environment) isLinuxConsole() bool { return strings.HasPrefix(e.get("TERM"), "linux") }

// isGNUScreen errs towards yes: tmux may use the same TERM, and ssh passes on neither STY nor TMUX.
func (e environment) isGNUScreen() bool {
	return strings.HasPrefix(e.get("TERM"), "screen") && (e.get("STY") != "" || e.get("TMUX") == "")
}

// Detect reads what an environment says of its terminal. It asks the terminal nothing.
func Detect(environ []string) Terminal {
	env := environment(environ)
	get := env.get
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
	// COLORTERM may be inherited from another terminal. GNU screen reads the numbers
	// of a direct colour as attributes, and the Linux console rounds them to its 16.
	if env.isGNUScreen() {
		t.Profile = min(t.Profile, colorprofile.ANSI256)
	} else if env.isLinuxConsole() {
		t.Profile = min(t.Profile, colorprofile.ANSI)
	}
	if strings.HasPrefix(term, "vt") && !strings.HasPrefix(term, "vte") || term == "dumb" {
		t.ASCII, t.Profile = true, colorprofile.ASCII
	}
	if get("NO_COLOR") != "" || t.Profile < colorprofile.ASCII {
		t.Profile = colorprofile.ASCII
	}
	return t
}

package workbench

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/charmbracelet/colorprofile"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/class"
)

// Key is one row of the table that drives dispatch, the hints, the help and the search.
type Key struct {
	Keys []string // as Bubble Tea names them
	Help string   // if the key is in the help, its first clause stands there

	hint       string // its name on the bottom row
	prominence prominence
	commands   []string // by key, the commands that do the same
	// act is given which of Keys was pressed.
	act func(m *Model, which int)
}

// prominence says where a key is offered without being searched for.
type prominence int

const (
	searchOnly prominence = iota
	inHelp
	ifRoom // on the bottom row too, if there is room
	always
)

// KeyGroup is keys that belong together.
type KeyGroup struct {
	Title string
	Keys  []Key
}

func bind(keys, help string, act func(m *Model, which int)) Key {
	return Key{Keys: strings.Fields(keys), Help: help, act: act}
}

// does binds keys that all do the same.
func does(keys, help string, act func(*Model)) Key {
	return bind(keys, help, func(m *Model, _ int) { act(m) })
}

// runs makes the i-th key run the i-th command.
func runs(keys, help string, lines ...string) Key {
	return bind(keys, help, func(m *Model, which int) { m.submit(lines[which]) }).like(lines...)
}

// moves is like runs, but also pauses the playing.
func moves(keys, help string, lines ...string) Key {
	return bind(keys, help, func(m *Model, which int) {
		m.player.playing = false
		m.submit(lines[which])
	}).like(lines...)
}

// like names the commands that do what the keys do.
func (k Key) like(commands ...string) Key {
	k.commands = commands
	return k
}

func (k Key) offered(p prominence, hint string) Key {
	k.prominence, k.hint = p, hint
	return k
}

// cycle returns the name after the current one, or the one before it if back is 1.
func cycle(names []string, current string, back int) string {
	return names[(slices.Index(names, current)+len(names)+1-2*back)%len(names)]
}

// Keys returns the whole table, with the keys that need no mode first.
func Keys() []KeyGroup {
	return slices.Concat(workbenchKeys(), []KeyGroup{
		terminalKeys(), formKeys(), lessonKeys(), questionKeys(), sweepKeys(), presenterKeys(), apartKeys(), followerKeys(), readerKeys(), listKeys(), promptKeys(),
	})
}

// workbenchKeys are built once, since every frame's hints come from them.
var workbenchKeys func() []KeyGroup

// They are set here because some keys search or list the others.
func init() {
	workbenchKeys = sync.OnceValue(func() []KeyGroup {
		return []KeyGroup{runKeys(), displayKeys(), debugKeys(), ownKeys(), saveKeys(), findKeys()}
	})
}

func runKeys() KeyGroup {
	return KeyGroup{"Run", []Key{
		does("space", "play or pause", (*Model).togglePlay).offered(always, "play"),
		moves("n", "step one phase on", "step").offered(always, "step"),
		moves("b", "step one phase back", "back").offered(ifRoom, "back"),
		moves("N B", "go forward or back to the end of an iteration", "iterate", "rewind"),
		does("r", "reset to the start", func(m *Model) {
			m.abandon()
			m.player.playing = false
			m.submit("reset")
		}).like("reset").offered(ifRoom, "reset"),
		moves("G end", "go to the end", "goto end", "goto end").offered(inHelp, ""),
		bind("+ - =", "play faster or slower", func(m *Model, which int) { m.changeSpeed(1 - 2*(which%2)) }),
		does("e", "edit the scenario", (*Model).toggleForm).offered(always, "edit"),
		bind("p P", "next or previous preset", (*Model).nextPreset).like("preset"),
	}}
}

func displayKeys() KeyGroup {
	return KeyGroup{"Look", []Key{
		bind("v V", "change the maps: the next or the previous view", func(m *Model, back int) {
			m.act(nextView(m.state.Display, m.frame, false, back))
		}).like("view").offered(ifRoom, "view"),
		bind("c C", "change the curves: the next or the previous view under the maps", func(m *Model, back int) {
			m.act(nextView(m.state.Display, m.frame, true, back))
		}).like("panel").offered(inHelp, ""),
		does("M", "list all views", (*Model).listViews),
		bind("up down left right", "show the cursor, and move it", func(m *Model, which int) { m.act(moveCursor(m.state, which, 1)) }).like("cursor"),
		does("backspace", "hide the cursor", func(m *Model) { m.submit("cursor auto") }),
		bind("shift+up shift+down shift+left shift+right", "move the cursor by eight", func(m *Model, which int) { m.act(moveCursor(m.state, which, 8)) }),
		does("u", "next user, then all users", func(m *Model) { m.act(nextUser(m.state)) }).like("user"),
		bind("z Z", "zoom in or out; the maps follow the cursor", func(m *Model, out int) { m.act(zoom(m.state, 1-2*out)) }).like("zoom"),
		does("d", "deepen the colour scale: 40, 60, 80, 20 dB", func(m *Model) { m.submit(fmt.Sprint("range ", m.state.Display.Range/20%4*20+20)) }).like("range"),
		does("y", "zoom in on the curves' plateau, or out again", func(m *Model) { m.act(toggleAxis(m.state.Display)) }).like("axis"),
		does("D", "draw curves in lines, or in fine dots again", func(m *Model) { m.act(toggleLines(m.state.Display)) }).like("curves"),
		themeKey(),
		does("tab", "make the next pane the active one", func(m *Model) { m.submit(fmt.Sprint("pane ", (m.state.Active+1)%len(m.state.Panes)+1)) }).like("pane"),
		does("a", "choose an algorithm, for the active pane", (*Model).listAlgorithms).like("algo").offered(inHelp, ""),
		does("A", "put the next algorithm of that list into the active pane", func(m *Model) { m.act(m.nextAlgorithm()) }),
		does("O", "add another pane", func(m *Model) { m.act(addPane(m.state)) }),
	}}
}

func debugKeys() KeyGroup {
	return KeyGroup{"Debug", []Key{
		does("i", "show or hide the inspector", func(m *Model) { m.act(toggleInspector(m.state.Display, m.frame)) }),
		runs("w", "explain the entry under the cursor", "why"),
		runs("W", "jump to the worst entry", "worst"),
		runs("E", "say where the error lies, and go there", "blame go"),
		moves("H", "diagnose the active pane: name what limits its result", "diagnose"),
		does("k", "set a breakpoint", func(m *Model) { m.askCommand("break ") }).like("break"),
		runs("x X", "watch the entry under the cursor, or delete all breakpoints", "watch", "delete"),
		moves("> <", "continue to the next breakpoint, or back to the last", "continue", "reverse-continue"),
		does("f", "fork the active pane at this step", func(m *Model) { m.askCommand("fork ") }).like("fork"),
		runs("F", "close the active pane", "close"),
		does("S", "sweep the selected parameter over many draws", (*Model).startSweep),
	}}
}

func saveKeys() KeyGroup {
	return KeyGroup{"Keep", []Key{
		does("s", "save the scenario, the run, the arrays, the screen or an animation", (*Model).askToSave).like("save"),
		does("l", "show the command line that opens this scenario, or this page", func(m *Model) { m.share("") }).like("link"),
		does("esc", "clear the message, give up a command that is running, and undo a change that is slow to compute", func(m *Model) {
			m.cancelAnimations()
			m.escape()
		}),
	}}
}

func findKeys() KeyGroup {
	return KeyGroup{"Find your way", []Key{
		does("t", "take the tour", (*Model).takeTour).offered(always, "tour"),
		does("L", "list the lessons", (*Model).listLessons).offered(ifRoom, "lessons"),
		does(":", "find anything else, by a few letters of it, or type a command", func(m *Model) { m.askCommand("") }).offered(inHelp, ""),
		helpKey(), quitKey(),
	}}
}

func themeKey() Key {
	return bind("T I", "raise the contrast, or swap the colours for a light or a dark terminal", func(m *Model, invert int) {
		term := m.theme.Terminal
		if invert == 1 {
			term.Light = !term.Light
		} else {
			term.Contrast = !term.Contrast
		}
		m.theme, m.tty.fixedBackground = canvas.NewTheme(term), m.tty.fixedBackground || invert == 1
		m.member.rememberTheme(class.Theme{Contrast: term.Contrast, Light: term.Light, ChoseBackground: m.tty.fixedBackground})
		switch {
		case term.Profile <= colorprofile.ASCII:
			m.notice.Text = "This terminal has no colours to change."
		case invert == 1 && term.Light:
			m.notice.Text = "These colours suit a terminal with a light background. I changes back."
		case invert == 1:
			m.notice.Text = "These colours suit a terminal with a dark background. I changes back."
		}
	})
}

func helpKey() Key {
	return does("?", "show the main keys, and what the pictures mean", func(m *Model) { m.modes.push(help{m.mainKeys()}) }).offered(always, "help")
}

func quitKey() Key {
	return does("q ctrl+c", "quit", (*Model).quit).like("quit").offered(always, "quit")
}

package workbench

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/colorprofile"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// Key is one row of the table that drives dispatch, the hints and the help.
type Key struct {
	Keys []string // as Bubble Tea names them
	Help string

	hint string // its name on the bottom row; a "?" at the end makes it optional
	// act is given which of Keys was pressed.
	act func(m *Model, which int)
}

// KeyGroup is keys that belong together.
type KeyGroup struct {
	Title string
	Keys  []Key

	// active says when the group is in force; nil is whenever no line is being
	// typed and no overlay is open.
	active func(*Model) bool
	// exclusive groups, while active, shut out all others but those that count always.
	exclusive, always bool
}

func keys(list string) []string { return strings.Fields(list) }

// runs makes the i-th key run the i-th command.
func runs(lines ...string) func(*Model, int) {
	return func(m *Model, which int) { m.do(lines[which]) }
}

// moves is like runs, but also pauses the playing.
func moves(lines ...string) func(*Model, int) {
	return func(m *Model, which int) {
		m.player.playing = false
		m.do(lines[which])
	}
}

// cycle returns the name after the current one, or the one before it if back is 1.
func cycle(names []string, current string, back int) string {
	return names[(slices.Index(names, current)+len(names)+1-2*back)%len(names)]
}

// Keys returns the table. Earlier groups come first when a key is in several.
func Keys() []KeyGroup {
	return slices.Concat(modalKeys(), classKeys(), []KeyGroup{sweepKeys(), lessonKeys(), runKeys(), displayKeys(), debugKeys(), ownKeys(), saveKeys(), terminalKeys(), {Title: "Always", Keys: []Key{helpKey(), quitKey()}}})
}

func lessonKeys() KeyGroup {
	return KeyGroup{Title: "In a lesson", active: func(m *Model) bool { return m.reader.Lesson != nil && !m.keysCaptured() }, Keys: []Key{
		{keys("] pgdown"), "read on, show the answer, or go to the next page", "next", func(m *Model, _ int) { m.turnPage(+1) }},
		{keys("[ pgup"), "go to the page before", "previous?", func(m *Model, _ int) { m.turnPage(-1) }},
		{keys("R"), "restore the page after playing with it", "restore?", func(m *Model, _ int) { m.turnTo(lessons.Place{Lesson: m.reader.Lesson, Page: m.reader.Page}) }},
		{keys("g"), "go to a page by its number", "", func(m *Model, _ int) { m.askPage() }},
		{keys("m"), "scroll a page that is too long for the window", "", func(m *Model, _ int) { m.reader.scroll++ }},
		{keys("Q"), "leave the lessons; any work that was set aside comes back", "", func(m *Model, _ int) { m.leaveLesson() }},
	}}
}

func runKeys() KeyGroup {
	return KeyGroup{Title: "Run", Keys: []Key{
		{keys("space"), "play or pause", "play", func(m *Model, _ int) { m.togglePlay() }},
		{keys("n"), "step forward one phase", "step", moves("step")},
		{keys("b"), "step back one phase", "back", moves("back")},
		{keys("N B"), "go forward or back to the end of an iteration", "", moves("iterate", "rewind")},
		{keys("r"), "reset to the start", "reset", func(m *Model, _ int) {
			m.abandon()
			moves("reset")(m, 0)
		}},
		{keys("G end"), "go to the end", "", moves("goto end", "goto end")},
		{keys("+ - ="), "play faster or slower", "", func(m *Model, which int) { m.changeSpeed(1 - 2*(which%2)) }},
		{keys("e"), "edit the scenario", "edit", func(m *Model, _ int) { m.form.editing = !m.form.editing }},
		{keys("p P"), "next or previous preset", "", (*Model).nextPreset},
	}}
}

func displayKeys() KeyGroup {
	return KeyGroup{Title: "Look", Keys: []Key{
		{keys("v V"), "next or previous view of the maps", "view", func(m *Model, back int) { m.act(nextView(m.state.Display, m.frame, false, back)) }},
		{keys("c C"), "next or previous view under them: curves, equations", "curves?", func(m *Model, back int) { m.act(nextView(m.state.Display, m.frame, true, back)) }},
		{keys("M"), "list all views", "", func(m *Model, _ int) { m.listViews() }},
		{keys("up down left right"), "move the cursor", "", func(m *Model, which int) {
			m.act(moveCursor(m.state, m.showsAllUsers(), which, 1))
		}},
		{keys("shift+up shift+down shift+left shift+right"), "move the cursor by eight", "", func(m *Model, which int) {
			m.act(moveCursor(m.state, m.showsAllUsers(), which, 8))
		}},
		{keys("u"), "next user, then all users", "user?", func(m *Model, _ int) { m.act(nextUser(m.state, m.showsAllUsers())) }},
		{keys("z Z"), "zoom in or out; the maps follow the cursor", "zoom?", func(m *Model, out int) { m.act(zoom(m.state, 1-2*out)) }},
		{keys("d"), "deepen the colour scale: 40, 60, 80, 20 dB", "", func(m *Model, _ int) {
			m.do(fmt.Sprint("range ", m.state.Display.Range/20%4*20+20))
		}},
		{keys("t"), "curves over the whole run, near the step, or as it suits", "", func(m *Model, _ int) { m.act(nextSpan(m.state.Display)) }},
		{keys("y"), "a linear or a logarithmic axis for the ELBO and the KL", "", func(m *Model, _ int) { m.act(toggleAxis(m.state.Display)) }},
		{keys("D"), "draw curves in finer dots (braille), or in lines", "", func(m *Model, _ int) { m.act(toggleBraille(m.state.Display)) }},
		themeKey(),
		{keys("L"), "list the lessons", "lessons?", func(m *Model, _ int) { m.showMenu(m.reader.menu(m.openLesson)) }},
		{keys("tab"), "make the next pane the active one", "", func(m *Model, _ int) {
			m.do(fmt.Sprint("pane ", (m.state.Active+1)%len(m.state.Panes)+1))
		}},
		{keys("a"), "list the algorithms, to choose one for the active pane", "algorithm?", func(m *Model, _ int) { m.listAlgorithms() }},
		{keys("A"), "put the next algorithm of that list into the active pane", "", func(m *Model, _ int) { m.act(m.nextAlgorithm()) }},
		{keys("O"), "open another pane", "", func(m *Model, _ int) { m.act(addPane(m.state)) }},
	}}
}

func debugKeys() KeyGroup {
	return KeyGroup{Title: "Debug", Keys: []Key{
		{keys(":"), "type a command; :help lists them", "command?", func(m *Model, _ int) { m.askCommand("") }},
		{keys("i"), "show or hide the inspector", "inspect?", func(m *Model, _ int) { m.act(toggleInspector(m.state.Display, m.frame)) }},
		{keys("w"), "explain the entry under the cursor", "why?", runs("why")},
		{keys("W"), "jump to the worst entry", "", runs("worst")},
		{keys("E"), "say where the error lies, and go there", "", runs("blame go")},
		{keys("H"), "diagnose the active pane: name what limits its result", "", moves("diagnose")},
		{keys("k"), "set a breakpoint", "", func(m *Model, _ int) { m.askCommand("break ") }},
		{keys("x X"), "watch the entry under the cursor, or delete all breakpoints", "", runs("watch", "delete")},
		{keys("> <"), "continue to the next breakpoint, or back to the last", "", moves("continue", "reverse-continue")},
		{keys("f"), "fork the active pane at this step", "", func(m *Model, _ int) { m.askCommand("fork ") }},
		{keys("F"), "close the active pane", "", runs("close")},
		{keys("S"), "sweep the selected parameter over many draws", "sweep?", func(m *Model, _ int) { m.startSweep() }},
	}}
}

func saveKeys() KeyGroup {
	return KeyGroup{Title: "Keep", Keys: []Key{
		{keys("s"), "save the scenario, the run, the arrays, the screen or an animation", "save?", func(m *Model, _ int) { m.askToSave() }},
		{keys("l"), "show the command line that opens this scenario, or this page", "", func(m *Model, _ int) { m.share("") }},
		{keys("esc"), "clear the message, give up a command that is running, and undo a change that is slow to compute", "", func(m *Model, _ int) {
			m.cancelAnimations()
			m.escape()
		}},
	}}
}

func modalKeys() []KeyGroup {
	return []KeyGroup{
		{Title: "While typing", active: func(m *Model) bool { return m.typing() != nil }, Keys: []Key{
			{keys("enter"), "accept", "accept", func(m *Model, _ int) { m.acceptPrompt() }},
			{keys("esc"), "cancel", "cancel", func(m *Model, _ int) { m.closePrompt() }},
			{keys("tab"), "complete a command", "", func(m *Model, _ int) { m.typing().complete() }},
			{keys("up down"), "recall earlier commands", "", func(m *Model, down int) { m.typing().recall(m.history, 2*down-1) }},
		}},
		{Title: "In a list to choose from", active: (*Model).choosing, Keys: []Key{
			{keys("1 2 3 4 5 6 7 8 9"), "open that one", "open?", (*Model).choose},
			{keys("down up"), "choose one", "choose", func(m *Model, up int) { m.moveChoice(1 - 2*up) }},
			{keys("enter"), "open the chosen one", "open", func(m *Model, _ int) { m.choose(m.menu.choice) }},
		}},
		{Title: "In any list", active: func(m *Model) bool { return m.overlay != nil }, Keys: []Key{
			{keys("down up space pgup pgdown"), "scroll", "scroll", func(m *Model, which int) {
				page := m.height - 4
				m.overlay.Scroll = min(max(0, m.overlay.Scroll+[]int{1, -1, page, -page, page}[which]), m.overlay.LastScroll(m.width, m.height, m.theme))
			}},
			{keys("esc ? enter q"), "close", "close", func(m *Model, _ int) { m.overlay = nil }},
		}},
		{Title: "While editing the scenario", active: func(m *Model) bool { return m.form.editing && !m.keysCaptured() }, Keys: []Key{
			{keys("up down"), "choose a parameter", "choose", func(m *Model, down int) { m.form.move(2*down - 1) }},
			{keys("left right"), "turn its value down or up", "change", func(m *Model, up int) { m.turnField(2*up - 1) }},
			{keys("enter"), "type a value, or just start typing it", "type?", func(m *Model, _ int) { m.typeField("") }},
			{keys("esc"), "stop editing, or undo a change that is slow to compute", "done", func(m *Model, _ int) { m.leaveForm() }},
		}},
	}
}

func themeKey() Key {
	return Key{keys("T I"), "high contrast, or colours for a light or dark terminal", "", func(m *Model, invert int) {
		term := m.theme.Terminal
		if invert == 1 {
			term.Light = !term.Light
		} else {
			term.Contrast = !term.Contrast
		}
		m.theme, m.tty.fixedBackground = canvas.NewTheme(term), m.tty.fixedBackground || invert == 1
		m.member.rememberTheme(themeChoice{term.Contrast, term.Light, m.tty.fixedBackground})
		switch {
		case term.Profile <= colorprofile.ASCII:
			m.notice.Text = "This terminal has no colours to change."
		case invert == 1 && term.Light:
			m.notice.Text = "These colours suit a terminal with a light background. I changes back."
		case invert == 1:
			m.notice.Text = "These colours suit a terminal with a dark background. I changes back."
		}
	}}
}

func helpKey() Key {
	return Key{keys("?"), "list the keys", "help", func(m *Model, _ int) { m.overlay = &screen.Overlay{Title: "Keys", Lines: m.keyHelp()} }}
}

func quitKey() Key {
	return Key{keys("q ctrl+c"), "quit", "quit", func(m *Model, _ int) { m.quit() }}
}

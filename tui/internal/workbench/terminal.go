package workbench

import (
	"cmp"
	"io"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/screen"
)

// tty is what the workbench knows of the viewer's terminal besides its theme, and what it can do there.
type tty struct {
	canvas.Device
	outbox          *outbox
	fixedBackground bool
	output          io.Writer
	suspend         func()
	mouseFree       bool
	gnuScreen       bool
}

const (
	// ambiguous are characters that take one cell or two, as the terminal is set.
	ambiguous = "─○α·"
	// measureColumn is far enough to the right that the cursor's report can't be read as a modified F3.
	measureColumn = 16
	// gnuScreenID is the first of GNU screen's secondary device attributes.
	gnuScreenID = 'S'
)

// ask asks what the environment can't tell. Nothing waits for the answers, which may never come.
func (t *tty) ask(term canvas.Terminal) {
	if t.Glyphs == canvas.ConsoleGlyphs {
		return
	}
	if !t.fixedBackground {
		t.outbox.send(tea.RequestBackgroundColor)
	}
	if t.output == nil {
		return
	}
	questions := ansi.RequestSecondaryDeviceAttributes
	if !term.ASCII {
		// This is written and erased on the shell's empty line, before there is a frame to damage.
		column := "\r" + ansi.CursorForward(measureColumn)
		questions += column + ambiguous + ansi.RequestCursorPositionReport + column + ansi.EraseLineRight + "\r"
	}
	_, _ = io.WriteString(t.output, questions) // the renderer reports a terminal that is gone
}

// learn takes in an answer, and returns the terminal as it is now known.
func (t *tty) learn(answer tea.Msg, term canvas.Terminal) canvas.Terminal {
	switch answer := answer.(type) {
	case tea.BackgroundColorMsg:
		term.Light, t.UnknownBackground = !answer.IsDark(), false
	case tea.CursorPositionMsg:
		if answer.X > measureColumn+len([]rune(ambiguous)) {
			t.Glyphs, term.Glyphs = canvas.NarrowGlyphs, canvas.NarrowGlyphs
			t.repaint()
		}
	case uv.SecondaryDeviceAttributesEvent:
		if len(answer) == 0 || answer[0] != gnuScreenID {
			return term
		}
		// While the mouse is tracked, GNU screen holds back an Esc until the next key.
		t.gnuScreen, t.mouseFree, t.ErasesUncoloured = true, true, true
		term.Profile = min(term.Profile, colorprofile.ANSI256)
		t.outbox.send(tea.Sequence(func() tea.Msg { return tea.ColorProfileMsg{Profile: term.Profile} }, tea.ClearScreen))
	}
	return term
}

// terminalKeys work in every mode, and leave the message on the screen.
func terminalKeys() KeyGroup {
	return KeyGroup{"The terminal", []Key{
		does("ctrl+o", "free the mouse for selecting text, or take it back", (*Model).toggleMouse),
		does("ctrl+l", "repaint the screen", func(m *Model) { m.tty.repaint() }),
		does("ctrl+z", "suspend; fg in the shell comes back", (*Model).suspend),
	}}
}

// repaint also resets the style, which another program's output may have left set.
func (t *tty) repaint() { t.outbox.send(tea.Sequence(tea.Raw(ansi.ResetStyle), tea.ClearScreen)) }

const (
	mouseFreed  = "The mouse now selects text. ctrl+o takes it back."
	mouseTaken  = "The mouse now works the screen. ctrl+o frees it."
	copied      = "Copied, if the terminal allows it."
	copiedOrNot = copied + " ctrl+o frees the mouse."
)

func (m *Model) toggleMouse() {
	if m.tty.mouseFree = !m.tty.mouseFree; m.tty.mouseFree {
		m.remark(mouseFreed)
	} else {
		m.remark(mouseTaken)
	}
}

// remark puts a line above the message, in place of an earlier one. The message stays, since the user may want to select it.
func (m *Model) remark(line string) {
	if first, rest, _ := strings.Cut(m.notice.Text, "\n"); slices.Contains([]string{mouseFreed, mouseTaken, copied, copiedOrNot}, first) {
		m.notice.Text = rest
	}
	m.notice.Text = strings.TrimSuffix(line+"\n"+m.notice.Text, "\n")
}

// copyLink sends the terminal's clipboard the unfolded line that opens this page, or else this scenario.
func (m *Model) copyLink() {
	if m.tty.Glyphs == canvas.ConsoleGlyphs {
		return // the Linux console has no clipboard
	}
	unfolded := m.env
	unfolded.Width = 0
	request := ansi.SetSystemClipboard(cmp.Or(m.reader.link(unfolded, "lesson"), unfolded.Link(m.state)))
	if m.tty.gnuScreen {
		const longestString = 256 // that GNU screen passes on in one piece
		request = ansi.ScreenPassthrough(request, longestString)
	}
	m.send(tea.Raw(request))
	if m.tty.mouseFree {
		m.remark(copied)
	} else {
		m.remark(copiedOrNot)
	}
}

// SuspendMsg asks the workbench to suspend itself, as Ctrl-Z does.
type SuspendMsg struct{}

func (m *Model) suspend() {
	if m.tty.suspend == nil {
		m.notice = screen.Notice{Text: "No shell here could resume the workbench, so it is not suspended. q quits."}
		return
	}
	// tea.Suspend raises SIGTSTP, which can't stop a process that has ever caught it.
	m.send(tea.Exec(execFunc(m.tty.suspend), nil))
}

// execFunc is a function that Bubble Tea runs with the terminal restored.
type execFunc func()

func (f execFunc) Run() error {
	f()
	return nil
}

func (execFunc) SetStdin(io.Reader)  {}
func (execFunc) SetStdout(io.Writer) {}
func (execFunc) SetStderr(io.Writer) {}

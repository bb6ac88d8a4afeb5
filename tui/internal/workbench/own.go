package workbench

import (
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"rislab/scenario"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/external"
	"rislab/tui/internal/screen"
)

// lookEvery is the time between two looks at the data file.
const lookEvery = 400 * time.Millisecond

// dataWatch reads the data file again when it has changed.
type dataWatch struct {
	looking bool
	// seen is the file's change at the latest look, and refused the latest that could not be read.
	seen, refused string
}

// dataLook is the outcome of one look.
type dataLook struct {
	at     scenario.Scenario
	change string
	fresh  *scenario.Scenario // nil unless the file was read
	report string
	err    error
}

// watchData arranges the next look. The file is read once it is the same at two looks, and so probably whole.
func (m *Model) watchData() {
	w, env, state, ctx := m.dataWatch, m.env, m.state, m.ctx
	if w.looking || env.Files == nil || state.Scenario.DataFiles() == nil {
		return
	}
	m.dataWatch.looking = true
	m.send(func() (msg tea.Msg) {
		look := dataLook{at: state.Scenario}
		if after(ctx, lookEvery, look)() == nil {
			return nil
		}
		if look.change = look.at.DataChange(); look.change == "" || look.change != w.seen || look.change == w.refused {
			return look
		}
		defer func() { msg = look }()
		defer catch(&look.err)
		state, look.report, look.err = env.Reread(state)
		look.fresh = &state.Scenario
		return nil
	})
}

func (m *Model) takeLook(look dataLook) {
	w := &m.dataWatch
	w.looking, w.seen = false, look.change
	switch {
	case look.at != m.state.Scenario: // the next look starts from the new one
	case look.err != nil:
		m.showError(look.err)
		w.refused = look.change
	case look.fresh != nil:
		m.state.Scenario, m.notice = *look.fresh, screen.Notice{Text: look.report}
		m.state.Display.Cursor = m.state.Display.Cursor.Within(look.fresh.Dims())
	}
}

// tellFailures shows in full why a program has failed since the frame before, for which its pane may be too small.
func (m *Model) tellFailures(before *engine.Frame) {
	for _, r := range m.frame.Runs {
		told := before != nil && before.For.Scenario == m.frame.For.Scenario && before.For.Reruns == m.frame.For.Reruns &&
			slices.ContainsFunc(before.Runs, func(old engine.Run) bool { return old.Pane == r.Pane && external.IsFailure(old.Err) })
		if external.IsFailure(r.Err) && !told {
			m.notice = screen.Notice{Text: r.Err.Error() + "\nU runs it again.", Bad: true}
		}
	}
}

// nextNumber shows the algorithms' own numbers, or moves on by one if they are shown.
func nextNumber(d engine.Display, f *engine.Frame) action {
	if f == nil || f.NumberNames() == nil {
		return action{notice: "No pane reports numbers of its own. Save one for each step beside H_steps, as in elbo_steps."}
	}
	names := f.NumberNames()
	at := max(0, slices.Index(names, d.Number))
	if d.Lower == screen.NumbersView().View {
		at++
	}
	at %= len(names)
	return action{"number " + names[at], "Own numbers: " + strings.Join(slices.Concat(names[at:], names[:at]), ", ") + ". # moves on by one."}
}

func ownKeys() KeyGroup {
	return KeyGroup{"Your own algorithm", []Key{
		moves("Y", "go to where the active pane first parts from another", "parting"),
		does("#", "draw its own numbers, or the next of them", func(m *Model) { m.act(nextNumber(m.state.Display, m.frame)) }).like("number"),
		runs("U", "run your program again, and read the data file again", "rerun"),
	}}
}

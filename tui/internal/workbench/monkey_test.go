package workbench

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"

	"rislab/scenario"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
)

func one[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

var lines = []string{
	"fork theta=2", "fork support(1,1,1)=1", "fork alpha_z(2)=1e-308", "fork order=precision-first", "break mu(3,9,2) > 1", "break pane(2).kl > 3",
	"algo ds-omp,oracle,sbl,shift-sbl", "algo shift-sbl,ls", "algo h-hat", "algo shift-oracle,save", "set users=1 ris=1x1 bs=1x1 bs_paths=1 ue_paths=1 common_paths=0",
	"set ris=5x7 bs=3x1 bs_paths=2", "set pilots=1", "set snr_db=80 noise=estimate", "set gains=independent", "set max_iterations=1", "goto 3 2", "pair 2", "help", "terms", "info", "print 1/0",
}

// randomEvents returns something that a user might do.
func randomEvents(r *rand.Rand, width, height int) []tea.Msg {
	key := func(name string) tea.Msg { return tea.KeyPressMsg{Text: name, Code: []rune(name)[0]} }
	at := tea.Mouse{X: r.IntN(width + 2), Y: r.IntN(height + 2), Button: tea.MouseLeft}
	switch r.IntN(20) {
	case 0:
		return []tea.Msg{tea.WindowSizeMsg{Width: one(r, 80, 160, r.IntN(200), 60+r.IntN(70)), Height: one(r, 24, 48, r.IntN(60), 18+r.IntN(14))}}
	case 1, 2:
		return []tea.Msg{one[tea.Msg](r, tea.MouseClickMsg(at), tea.MouseMotionMsg(at))}
	case 3:
		at.Button = one(r, tea.MouseWheelUp, tea.MouseWheelDown)
		return []tea.Msg{tea.MouseWheelMsg(at)}
	case 4:
		return []tea.Msg{tea.PasteMsg{Content: one(r, "\x1b[2J\a", "漢字😀e\u0301", strings.Repeat("9", 3000), "a\nb\tc", one(r, command.Commands()...).Name+" ")}}
	case 5:
		return []tea.Msg{key("esc"), key("esc"), key(":"), tea.PasteMsg{Content: one(r, lines...)}, key("enter")}
	case 6, 7:
		return []tea.Msg{key("esc")}
	case 8, 9, 10:
		return []tea.Msg{key(one(r, "v", "c", "n", "N", "G", "]"))}
	}
	return []tea.Msg{key(one(r, one(r, one(r, Keys()...).Keys...).Keys...))}
}

func TestRandomInput(t *testing.T) {
	small := func(s scenario.Scenario) error {
		if s.Memory() > 4<<20 || s.Rules().MaxIterations > 300 {
			return errors.New("too large for this test")
		}
		return nil
	}
	events := 400
	if *long {
		events = 1500
	}
	for seed, term := range []canvas.Terminal{trueColour, {Profile: colorprofile.ANSI256, Light: true}, {Profile: colorprofile.ANSI, ASCII: true}, {}} {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r, d := rand.New(rand.NewPCG(uint64(seed), 10)), drive(t, 80, 24, Options{Terminal: term, Env: command.Env{Admit: small}})
			for event := range events {
				for _, msg := range randomEvents(r, d.width, d.height) {
					d.deliver(msg)
				}
				// Half of the time the next event comes before the work is done.
				for patience := 6 * r.IntN(2); d.scheduler.job != nil && patience > 0; patience-- {
					d.deliver(<-d.inbox)
				}
				frame := d.View().Content
				rows := strings.Split(frame, "\n")
				if len(rows) > max(d.height, 1) || strings.Contains(frame+d.notice.Text, "internal error") || term.ASCII && frame != canvas.ToASCII(frame) {
					t.Fatalf("event %d, at %dx%d with %+v: %s\n%s", event, d.width, d.height, d.state.Display, d.notice.Text, frame)
				}
				for _, row := range rows {
					if ansi.StringWidth(row) > d.width {
						t.Fatalf("event %d: wider than %d: %q", event, d.width, row)
					}
				}
			}
		})
	}
}

func TestCommandsKeepTheirOrder(t *testing.T) {
	d := drive(t, 80, 24, Options{})
	for _, line := range []string{"cursor 3 9 9", "continue", "set users=2", "fork keep=1", "pane 3 ls"} {
		d.submit(line)
		d.run(d.startWork())
	}
	d.rest()
	if s := d.state; d.notice.Bad || s.Scenario.Get("users") != "2" || len(s.Panes) != 3 || s.Panes[2].Algorithm != "ls" {
		t.Errorf("%s with %v: %s", s.Scenario, s.Panes, d.notice.Text)
	}
}

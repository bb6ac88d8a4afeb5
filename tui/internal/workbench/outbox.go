package workbench

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"
)

// outbox collects what Bubble Tea is to run in the background once an update is done.
type outbox struct {
	ctx      context.Context // ends with the workbench
	commands []tea.Cmd
}

func (o *outbox) send(cmd tea.Cmd) { o.commands = append(o.commands, cmd) }

// later delivers a message after a while, unless the workbench has ended.
func (o *outbox) later(wait time.Duration, msg tea.Msg) {
	o.send(after(o.ctx, wait, msg))
}

// after returns a command that gives the message after a while, unless the context ends first.
func after(ctx context.Context, wait time.Duration, msg tea.Msg) tea.Cmd {
	return func() tea.Msg {
		select {
		case <-time.After(wait):
			return msg
		case <-ctx.Done():
			return nil
		}
	}
}

func (o *outbox) flush() tea.Cmd {
	cmd := tea.Batch(o.commands...)
	o.commands = nil
	return cmd
}

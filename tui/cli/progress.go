package cli

import (
	"fmt"
	"time"

	"charm.land/bubbles/v2/progress"
	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
)

// meter is a progress bar on standard error, if that is a terminal.
type meter struct {
	*console
	bar   progress.Model
	drawn time.Time
}

func (c *console) newMeter() *meter {
	options := []progress.Option{progress.WithWidth(28)}
	if c.terminal.ASCII {
		options = append(options, progress.WithFillCharacters('#', '.'))
	}
	return &meter{console: c, bar: progress.New(options...)}
}

// show redraws the bar, at most ten times a second.
func (m *meter) show(share float64, label string) {
	if m.hasProgress && time.Since(m.drawn) >= 100*time.Millisecond {
		m.drawn = time.Now()
		m.write(m.bar.ViewAs(share) + " " + m.safe(label))
	}
}

func (m *meter) clear() {
	if !m.drawn.IsZero() {
		m.drawn = time.Time{}
		m.write("")
	}
}

func (m *meter) write(line string) {
	// Progress that can't be shown is no reason to stop.
	_, _ = fmt.Fprint(&colorprofile.Writer{Forward: m.err, Profile: m.terminal.Profile}, "\r", line, ansi.EraseLineRight)
}

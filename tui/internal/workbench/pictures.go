package workbench

import (
	"strings"
	"sync"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/class"
	"rislab/tui/internal/screen"
)

// look is all that can differ between the screens of those who follow one presentation.
type look struct {
	width, height   int
	terminal        canvas.Terminal
	device          canvas.Device
	status, receipt string
	notice          screen.Notice
	chosen, scroll  int
}

// pictures holds a presentation's screen for each look, so that it is drawn once for all followers who have that look.
type pictures struct {
	mu     sync.Mutex
	byLook map[look]func() picture
}

// mostLooks bounds the pictures that are kept, since a window that is being resized has a new look for every size.
const mostLooks = 64

func (p *pictures) of(l look, draw func() picture) picture {
	p.mu.Lock()
	shared, known := p.byLook[l]
	if !known {
		if shared = sync.OnceValue(draw); p.byLook == nil {
			p.byLook = map[look]func() picture{}
		}
		if len(p.byLook) < mostLooks {
			p.byLook[l] = shared
		}
	}
	p.mu.Unlock()
	return shared()
}

// codeRoom stands for a student's code at the end of the status, so that their picture can be shared too.
var codeRoom = strings.Repeat("#", class.CodeLength)

// draw returns a follower's screen, which another follower may have drawn already.
func (f *following) draw(m *Model) picture {
	draw := m.draw
	if f.shown != nil && !m.modes.has(overlayLevel) {
		l := look{m.width, m.height, m.theme.Terminal, m.tty.Device, m.status(), m.classReceipt(false), m.shownNotice(), m.chosen(), m.reader.scroll}
		draw = func() picture { return f.shown.pictures.of(l, m.draw) }
	}
	drawn := draw()
	if at := strings.LastIndex(drawn.text, "code "+codeRoom); at >= 0 && m.member.isStudent() {
		drawn.text = drawn.text[:at] + strings.Replace(drawn.text[at:], codeRoom, m.member.code(), 1)
	}
	return drawn
}

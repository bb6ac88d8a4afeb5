package workbench

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/desk"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/screen"
)

// course is the viewer's place in the lessons. Its Lesson is nil outside them.
type course struct {
	lessons.Place
	all     []*lessons.Lesson
	offered int  // how many of those the lesson command knows by name
	turning bool // whether the page's setup is still on its way
	scroll  int
	// outdated is the frame of the page before, which stays on the screen until this page's is ready.
	outdated *desk.Frame
	// setAside is the viewer's own work, which leaving the lessons returns to.
	setAside *desk.State

	latest int // the lesson that was last open

	// The page as it was last set, and what from.
	markdown string
	theme    *canvas.Theme
	lines    []canvas.Line
}

func (c *course) questions() []string {
	if c.Lesson == nil {
		return nil
	}
	return c.Questions()
}

// pageReady reports whether the frame belongs to the page that is shown.
func (m *Model) pageReady() bool {
	return !m.course.turning && (m.frame != m.course.outdated || m.frame.Serves(m.state))
}

// turnTo shows a page, and sets the workbench up for it.
func (m *Model) turnTo(place lessons.Place) {
	m.abandon()
	m.course.Place, m.course.turning, m.course.scroll, m.player.playing = place, true, 0, false
	m.work.queue = append(m.work.queue, order{page: true, run: func(ctx context.Context, env command.Env, _ desk.State) (command.Result, error) {
		s, err := place.Enter(ctx, env)
		return command.Result{State: s}, err
	}})
}

// turnPage goes on to the rest of a long page, the answer, the next page or the next lesson, or back a page.
func (m *Model) turnPage(direction int) {
	c := &m.course
	next, i := lessons.Place{Lesson: c.Lesson, Page: c.Page + direction}, slices.Index(c.all, c.Lesson)
	switch {
	case direction > 0 && !c.turning && m.drawn != nil && m.drawn.Unread:
		c.scroll++
		m.drawn.Unread = false
		return
	case direction > 0 && c.Current().HasAnswer() && !c.Answered, direction < 0 && c.Answered:
		next.Page, next.Answered = c.Page, !c.Answered
	case next.Page >= 0 && next.Page < len(c.Lesson.Pages):
	case direction < 0 && i > 0:
		next = lessons.Place{Lesson: c.all[i-1], Page: len(c.all[i-1].Pages) - 1}
	case direction < 0:
		m.notice.Text = "This is the first page."
		return
	case i >= 0 && i+1 < len(c.all):
		next = lessons.Place{Lesson: c.all[i+1]}
	default:
		m.notice.Text = "That was the last page. L lists the lessons, and Q leaves them for the plain workbench."
		return
	}
	m.turnTo(next)
}

func (m *Model) askPage() {
	count := len(m.course.Lesson.Pages)
	m.prompt = newPrompt(fmt.Sprintf("Page (1 to %d): ", count), "", func(text string) {
		if n, err := strconv.Atoi(strings.TrimSpace(narrow(text))); err == nil && n >= 1 && n <= count {
			m.turnTo(lessons.Place{Lesson: m.course.Lesson, Page: n - 1})
		} else {
			m.complain(fmt.Errorf("this lesson has pages 1 to %d", count))
		}
	})
	for i, page := range m.course.Lesson.Pages {
		m.prompt.help += fmt.Sprintf("%d %s  ", i+1, page.Title)
	}
}

func (m *Model) leaveLesson() {
	c := &m.course
	m.abandon()
	c.latest = slices.Index(c.all, c.Lesson)
	c.Place, m.state.Questions, m.state.Display.Focus = lessons.Place{}, nil, ""
	switch {
	case c.setAside != nil:
		m.state, c.setAside, m.form = *c.setAside, nil, form{}
		m.notice.Text = "You are back at your own work."
	case screen.Shown(m.state.Display, false, m.frame).Picture: // it hides the estimates
		m.state.Display.Upper = desk.View{}
	}
}

func (m *Model) listLessons() {
	c := &m.course
	list := menu{title: "Lessons", choice: c.latest, open: m.openLesson, footer: "Press 1 to 9, or ↑ ↓ and enter. In a lesson, ] goes on and [ goes back."}
	for i, lesson := range c.all {
		if list.items = append(list.items, canvas.Line{canvas.Plain(fmt.Sprintf("%2d  %s", i+1, lesson.Title))}); lesson == c.Lesson {
			list.choice = i
		}
	}
	m.showMenu(list)
}

func (m *Model) openLesson(i int) {
	if s := m.state; m.course.Lesson == nil && s.HoldsWork() {
		m.course.setAside, m.notice.Text = &s, "Your own work is set aside: Q returns to it."
	}
	m.turnTo(lessons.Place{Lesson: m.course.all[i]})
}

// page returns the lesson's page for the screen, or nil.
func (m *Model) page() *screen.Page {
	c := &m.course
	if c.Lesson == nil {
		return nil
	}
	frame := m.frame
	if !m.pageReady() {
		frame = nil
	}
	if markdown := c.Markdown(frame); markdown != c.markdown || m.theme != c.theme {
		c.markdown, c.theme, c.lines = markdown, m.theme, lessons.Typeset(markdown, m.theme)
	}
	current := c.Current()
	count := fmt.Sprintf("%d/%d", c.Page+1, len(c.Lesson.Pages))
	page := &screen.Page{Title: current.Title, Question: c.Question(), Text: c.lines, Scroll: c.scroll, Prompt: "] next page", Place: []string{"page " + count, count}}
	page.Predicting = current.HasAnswer() && !c.Answered && current.Goal() == ""
	if i := slices.Index(c.all, c.Lesson); i >= 0 {
		page.Place = slices.Insert(page.Place, 0, fmt.Sprintf("lesson %d, page %s", i+1, count))
	}
	switch {
	case m.following() && (c.Answered || !current.HasAnswer() || current.Goal() != ""):
		page.Prompt = "press o to try it yourself"
	case c.Answered || !current.HasAnswer():
		if i := slices.Index(c.all, c.Lesson); c.Page+1 == len(c.Lesson.Pages) && i >= 0 && i+1 < len(c.all) {
			page.Prompt = "the end; ] next lesson"
		} else if c.Page+1 == len(c.Lesson.Pages) {
			page.Prompt = "the end; L lists the lessons"
		}
	case m.following():
		page.Prompt = "what do you predict?"
	case current.Goal() == "":
		page.Prompt = "predict, then press ]"
	case frame != nil && frame.Answers[current.Goal()].Holds:
		page.Prompt, page.Done = "✓ solved! ] goes on", true
	default:
		page.Prompt = "not solved yet; ] shows a way"
	}
	return page
}

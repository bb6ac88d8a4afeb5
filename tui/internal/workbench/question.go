package workbench

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"rislab/scenario"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

// dataQuestion is a question about a data file, from when it is shown until the file is open.
type dataQuestion struct {
	question *scenario.Question
	answer   func(scenario.Source) (engine.State, string, error)
	opening  bool // whether a choice is being opened
	// optional is whether the state behind the question is the user's, and so worth going back to.
	optional bool
}

// ask offers the ways to read a data file.
func (m *Model) ask(q *scenario.Question) {
	a := m.dataQuestion
	a.question, a.opening = q, false
	choices := q.ByReading()
	l := &list{Overlay: screen.Overlay{Title: "How should the data be read?", Footer: "The likely choice is first. Its flags skip this question next time."}}
	if q.Source.Data != "" {
		l.Title = fmt.Sprintf("How should %.40s be read?", filepath.Base(q.Source.Data))
	}
	l.open = func(i int) {
		a.opening = true
		m.scheduler.enqueue(queuedCommand{run: func(context.Context, command.Env, engine.State) (command.Result, error) {
			state, reading, err := a.answer(q.Answer(choices[i]))
			return command.Result{State: state, Output: reading}, err
		}})
	}
	for i, c := range choices {
		item := screen.Item{Name: numbered(i, c.Flags())}
		if i == 0 || c.Summary != choices[i-1].Summary {
			item.Heading = c.Summary
		}
		l.Items = append(l.Items, item)
	}
	m.modes.push(l)
}

// takeAnswer follows up a command's outcome if that is a question or a failed answer, and reports whether it was.
func (m *Model) takeAnswer(err error) bool {
	q, isQuestion := errors.AsType[*scenario.Question](err)
	switch {
	case isQuestion && m.env.Files != nil:
		if m.dataQuestion == nil {
			m.dataQuestion = &dataQuestion{optional: true, answer: func(source scenario.Source) (engine.State, string, error) {
				s, err := scenario.Load(source)
				if err == nil {
					err = m.env.Engine.Admit(engine.New(s))
				}
				if err != nil {
					return engine.State{}, "", err
				}
				return engine.New(s), s.ReadingAndDoubts(), nil
			}}
		}
		m.ask(q)
	case m.dataQuestion == nil || !m.dataQuestion.opening:
		return false
	case err != nil:
		m.ask(m.dataQuestion.question)
		m.showError(err)
	default:
		m.dataQuestion = nil
		return false
	}
	return true
}

// leaveIfUnanswered ends the program with the question once the user has closed it, or given up its
// answer. The scenario behind it is a preset, which must not pass for the data.
func (m *Model) leaveIfUnanswered() {
	if a := m.dataQuestion; a != nil && !m.modes.has(overlayLevel) && (!a.opening || !m.scheduler.busy()) {
		if m.dataQuestion = nil; !a.optional {
			m.err = a.question
		}
	}
}

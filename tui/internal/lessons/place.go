package lessons

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strings"

	"rislab/scenario"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
)

// Place is a page of a lesson, before or after its answer.
type Place struct {
	Lesson   *Lesson
	Page     int // from 0
	Answered bool
}

// Current returns the page.
func (p Place) Current() Page { return p.Lesson.Pages[p.Page] }

// parts returns the page's parts up to the one shown.
func (p Place) parts() []part {
	if p.Answered {
		return p.Current().parts
	}
	return p.Current().parts[:1]
}

func (p Place) shown() part { return p.parts()[len(p.parts())-1] }

// Enter returns the state that the place sets up. It starts from the default
// scenario, so it does not depend on the way there.
func (p Place) Enter(ctx context.Context, env command.Env) (engine.State, error) {
	s, err := scenario.Preset(scenario.DefaultPreset)
	if err != nil {
		return engine.State{}, err
	}
	commands := slices.Clone(p.Lesson.setup)
	for _, part := range p.parts() {
		commands = append(commands, part.commands...)
	}
	state, err := p.Lesson.run(ctx, env, engine.New(s), commands)
	if err != nil {
		return state, err
	}
	state.Recalled = map[string]string{}
	for _, q := range p.questions() {
		if source, fixed := strings.CutPrefix(q.text, fixedMark); fixed {
			state.Recalled[q.text] = env.Engine.Answer(ctx, state, source).Text
		}
	}
	return state, ctx.Err()
}

// Frame returns the place's frame, as the workbench would have it once its runs have ended.
func (p Place) Frame(ctx context.Context, env command.Env) (*engine.Frame, error) {
	s, err := p.Enter(ctx, env)
	if err != nil {
		return nil, err
	}
	s.Questions = p.Questions()
	ended := s
	ended.Step = engine.End
	if _, err := env.Engine.Resolve(ctx, ended); err != nil {
		return nil, err
	}
	f, err := env.Engine.Frame(ctx, s, 0)
	if err != nil || s.Display.Placed {
		return f, err
	}
	s.Display.Cursor = f.Attention(s.Display)
	return env.Engine.Frame(ctx, s, 0)
}

// run runs commands that may not read or write files.
func (l *Lesson) run(ctx context.Context, env command.Env, s engine.State, commands []line) (engine.State, error) {
	env.Files = nil
	for _, at := range commands {
		result, err := env.Run(ctx, s, at.text)
		switch {
		case ctx.Err() != nil:
			return s, ctx.Err()
		case err != nil:
			return s, l.errorf(at, "%v", err)
		case result.Quit:
			return s, l.errorf(at, "a lesson can't quit")
		}
		s = result.State
	}
	return s, nil
}

var placeholder = regexp.MustCompile(`\{\{(.*?)\}\}`)

// fixedMark starts a placeholder whose value stays that of the page as it was set up.
const fixedMark = "="

// questions returns the expressions of the text and of the challenge.
func (p Place) questions() (all []line) {
	for _, at := range p.shown().text {
		for _, match := range placeholder.FindAllStringSubmatch(at.text, -1) {
			all = append(all, line{strings.TrimSpace(match[1]), at.number})
		}
	}
	if goal := p.Current().goal; goal.text != "" {
		all = append(all, goal)
	}
	return all
}

// Questions returns what a frame must evaluate to show the place.
func (p Place) Questions() (all []string) {
	for _, q := range p.questions() {
		if !strings.HasPrefix(q.text, fixedMark) {
			all = append(all, q.text)
		}
	}
	return all
}

// Check runs every page without a terminal, and returns all that is wrong.
func (l *Lesson) Check(ctx context.Context, env command.Env) error {
	var problems []error
	for i, page := range l.Pages {
		err := Place{l, i, false}.check(ctx, env)
		if err == nil && page.HasAnswer() {
			err = Place{l, i, true}.check(ctx, env)
		}
		// A fault in the lesson's own setup would be told once for every page.
		if err != nil && !slices.ContainsFunc(problems, func(e error) bool { return e.Error() == err.Error() }) {
			problems = append(problems, err)
		}
	}
	return errors.Join(problems...)
}

func (p Place) check(ctx context.Context, env command.Env) error {
	l := p.Lesson
	s, err := p.Enter(ctx, env)
	if err != nil {
		return err
	}
	var problems []error
	for _, at := range p.shown().text {
		if strings.Contains(placeholder.ReplaceAllString(at.text, ""), "{{") {
			problems = append(problems, l.errorf(at, "a {{ is not closed by }} on its line"))
		}
	}
	for _, q := range p.questions() {
		if _, err := env.Engine.Evaluate(ctx, s, strings.TrimPrefix(q.text, fixedMark)); err != nil {
			problems = append(problems, l.errorf(q, "%v", err))
		}
	}
	if goal := p.Current().goal; goal.text != "" && problems == nil {
		switch met, err := env.Engine.Holds(ctx, s, goal.text); {
		case err != nil:
			problems = append(problems, l.errorf(goal, "%v", err))
		case s.Panes[s.Active].Fork.IsOracle():
			problems = append(problems, l.errorf(goal, "the active pane is a fork with support=truth, and an oracle solves no challenge"))
		case met && !p.Answered:
			problems = append(problems, l.errorf(goal, "the goal is met before the student has done anything"))
		case !met && p.Answered:
			problems = append(problems, l.errorf(goal, "the commands under the goal do not meet it"))
		}
	}
	for _, commands := range p.shown().checks {
		_, err := l.run(ctx, env, s, commands)
		problems = append(problems, err)
	}
	return errors.Join(problems...)
}

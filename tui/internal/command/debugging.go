package command

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/tui/internal/engine"
)

const mostBreakpoints, deepestFork = 32, 8

var debugging = []Command{
	{Name: "break", Args: "EXPR", Help: "stop wherever it holds, as in nmse < -10 && prev.nmse >= -10", run: addBreakpoint, words: engine.ExpressionNames},
	{Name: "watch", Args: "[K N M]", Help: "stop where an entry, or the cursor's, joins or leaves the support", run: func(c *call) error {
		e, err := c.entryOrCursor()
		if err != nil {
			return err
		}
		return c.add(engine.Breakpoint{Watch: e})
	}},
	{Name: "delete", Args: "[NUMBER]", Help: "delete one breakpoint or watchpoint, or all", run: deleteBreakpoints},
	{Name: "continue", Help: "run to the next breakpoint, or to the stop", run: resume(+1)},
	{Name: "reverse-continue", Help: "run back to the last breakpoint, or to the start", run: resume(-1)},
	{Name: "print", Args: "EXPR", Help: "print a value with all its digits", run: printValue, words: engine.ExpressionNames},
	{Name: "claim", Args: "EXPR [in N of M seeds]", Help: "fail unless the condition holds, here or in at least N of M other draws", run: claim, words: engine.ExpressionNames},
	{Name: "diagnose", Help: "go to the end, run the active pane again with one thing changed at a time, and name what limits its result", run: diagnose},
	{Name: "why", Args: "[K N M | column [M]]", Help: "explain an entry or a column, or the cursor's, from its numbers", run: why,
		words: func() []string { return []string{"column"} }},
	{Name: "worst", Help: "put the cursor on the entry with the largest error", run: worst},
	{Name: "blame", Args: "[go]", Help: "split the error among kinds of entry, users and columns; go puts the cursor where most of it is", run: splitError,
		words: func() []string { return []string{"go"} }},
	{Name: "peak", Help: "put the cursor on its user's strongest entry", run: func(c *call) error {
		f, err := c.activeFrame()
		if err == nil {
			c.State.Display.Place(f.Strongest(c.State.Display.Cursor.K))
		}
		return err
	}},
	{Name: "terms", Help: "break the ELBO into its terms, with their changes in this step", run: terms},
	{Name: "where", Help: "say which step this is and what it did", run: func(c *call) error {
		f, err := c.activeFrame()
		if err == nil {
			c.say("%s at %s: %s", f.Active().Title(), engine.Place(f.Active().Record()), f.Sentence())
		}
		return err
	}},
	{Name: "fork", Args: "KEY=VALUE...", Help: "go on beside the parent with a change, as in keep=1 or support=truth", run: fork,
		words: forkWords},
	{Name: "close", Help: "close the active pane", instant: true, run: closePane},
	{Name: "info", Help: "list the panes, forks and breakpoints", run: info},
}

// activeFrame returns the frame of the state, whose active pane must be able to run.
func (c *call) activeFrame() (*engine.Frame, error) {
	f, err := c.Engine.Frame(c.ctx, c.State, 0)
	switch {
	case err != nil:
	case f.Active().Pending(): // the message stays on the screen, and must stay true
		err = fmt.Errorf("%s had not finished: try again once its pane shows an estimate", f.Active().Title())
	case f.Active().Err != nil:
		err = c.fail(f.Active().Err)
	}
	return f, err
}

func (c *call) entryOrCursor() (engine.Entry, error) {
	if c.more() {
		return c.entry()
	}
	return c.State.Display.Cursor, nil
}

// locate points at the place of a mistake in the expression just read.
func (c *call) locate(err error) error {
	if mistake, ok := errors.AsType[*engine.ExpressionError](err); ok {
		return c.failAt(mistake.Offset, err)
	}
	if err != nil && c.ctx.Err() == nil {
		return c.fail(err) // the active pane can't run
	}
	return err
}

func addBreakpoint(c *call) error {
	condition, err := c.rest()
	if err == nil {
		_, err = c.Engine.Holds(c.ctx, c.State, condition)
	}
	if err != nil {
		return c.locate(err)
	}
	return c.add(engine.Breakpoint{Condition: condition})
}

func (c *call) add(b engine.Breakpoint) error {
	all := c.State.Breakpoints
	if len(all) >= mostBreakpoints {
		return c.failf("there are %d breakpoints already: delete one", len(all))
	}
	if b.Number = 1; len(all) > 0 {
		b.Number += all[len(all)-1].Number
	}
	c.State.Breakpoints = append(slices.Clip(all), b)
	c.say("Set %s", b)
	return nil
}

func deleteBreakpoints(c *call) error {
	all := c.State.Breakpoints
	if !c.more() || c.keyword("all") {
		c.State.Breakpoints = nil
		c.say("Deleted %s", format.Count(len(all), "breakpoint", "breakpoints"))
		return nil
	}
	word := c.word()
	i := slices.IndexFunc(all, func(b engine.Breakpoint) bool { return fmt.Sprint(b.Number) == word })
	if i < 0 {
		return c.failf("there is no breakpoint %.20q: info lists them", word)
	}
	c.State.Breakpoints = slices.Concat(all[:i], all[i+1:])
	c.say("Deleted %s", all[i])
	return nil
}

func resume(direction int) func(*call) error {
	return func(c *call) error {
		step, hits, err := c.Engine.Continue(c.ctx, c.State, direction)
		if err != nil && c.ctx.Err() == nil {
			return c.fail(err)
		} else if err != nil {
			return err
		}
		c.State.Step = step
		f, err := c.activeFrame()
		if err != nil {
			return err
		}
		record := f.Active().Record()
		for _, b := range hits {
			if c.say("Stopped at %s, by %s", engine.Place(record), b); b.Condition == "" {
				c.State.Display.Place(b.Watch)
				c.Output += " " + engine.Move(f.Active().Entry(b.Watch).InSupport)
			}
		}
		if record.Stop != algos.Running {
			c.say("%s", f.Sentence())
		} else if hits == nil {
			c.say("Back at the start: no breakpoint held.")
		}
		return nil
	}
}

func printValue(c *call) error {
	source, err := c.rest()
	if err != nil {
		return err
	}
	value, err := c.Engine.Evaluate(c.ctx, c.State, source)
	if number, ok := value.(float64); ok && math.IsNaN(number) && c.Width > 0 {
		c.say("%s has no value here.", source) // scripts, which have no screen, still read NaN
	} else {
		c.say("%s = %v", source, value)
	}
	return c.locate(err)
}

func diagnose(c *call) error {
	if _, err := c.activeFrame(); err != nil {
		return err
	}
	d, err := c.Engine.Diagnose(c.ctx, c.State)
	if err != nil {
		return err
	}
	if c.Output, c.State.Step = d.Text, max(c.State.Step, d.Step); d.Entry != nil {
		c.State.Display.Place(*d.Entry)
	}
	return nil
}

func whyColumn(c *call) error {
	at := c.State.Display.Cursor
	if c.more() {
		m, err := c.number("the column M", 1, c.State.Scenario.Dims().M)
		if err != nil {
			return err
		}
		at.M = m - 1
	}
	f, err := c.activeFrame()
	if err == nil {
		c.Output, at = f.WhyColumn(at.M)
		c.State.Display.Place(at)
	}
	return err
}

func why(c *call) error {
	if c.keyword("column") {
		return whyColumn(c)
	}
	e, err := c.entryOrCursor()
	if err != nil {
		return err
	}
	c.State.Display.Place(e)
	f, err := c.activeFrame()
	if err == nil {
		c.Output, err = c.Engine.Why(c.ctx, f, c.State.Display.Cursor)
	}
	return err
}

func worst(c *call) error {
	f, err := c.activeFrame()
	if err != nil {
		return err
	}
	e, err := f.Worst()
	if err != nil {
		return c.fail(err)
	}
	c.State.Display.Place(e)
	if entry := f.Active().Entry(e); cmplx.IsNaN(entry.Mean) || cmplx.IsInf(entry.Mean) {
		c.say("The worst entry is %s, whose estimate is not finite.", e)
	} else if f.HasTruth() {
		c.say("The worst entry is %s, off by %s.", e, format.Number(cmplx.Abs(entry.Mean-f.Truth(e))))
	} else {
		c.say("The least certain entry is %s, with variance %s.", e, format.Number(entry.Variance))
	}
	return nil
}

func splitError(c *call) error {
	f, err := c.activeFrame()
	if err != nil {
		return err
	}
	if c.Output, err = f.Blame(); err != nil {
		return c.fail(err)
	}
	if c.keyword("go") {
		c.State.Display.Place(f.Blamed())
	}
	return nil
}

func terms(c *call) error {
	f, err := c.activeFrame()
	if err != nil {
		return err
	}
	if math.IsNaN(f.Active().Record().ELBO) {
		c.say("%s has no ELBO.", f.Active().Title())
		return nil
	}
	for _, t := range f.Active().Terms() {
		c.say("%-8s %14.3f %+14.3f  %s", t.Name, t.Value, t.Change, t.Meaning)
	}
	return nil
}

func info(c *call) error {
	f, err := c.Engine.Frame(c.ctx, c.State, 0)
	if err != nil {
		return err
	}
	c.say("%s", strings.TrimSpace(c.State.Scenario.String()+"\n"+c.State.Scenario.Reading()))
	for i, r := range f.Runs {
		c.say("pane %d: %s", i+1, r.Title())
		if r.Fork != nil {
			c.Output += fmt.Sprintf(" (%s from iteration %d) %s", r.Changes(), r.Fork.Step.Iteration(), f.Parting(i))
		}
		if i == c.State.Active {
			c.Output += " [active]"
		}
	}
	for _, b := range c.State.Breakpoints {
		c.say("%s", b)
	}
	return nil
}

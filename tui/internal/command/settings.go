package command

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rislab/algos"
	"rislab/scenario"
	"rislab/tui/internal/engine"
)

var settings = []Command{
	{Name: "set", Args: "KEY=VALUE...", Help: "change the scenario and run again to the same step", instant: true, run: set, words: assignable},
	{Name: "preset", Args: "NAME [KEY=VALUE...]", Help: "start from a built-in scenario, with those changes", instant: true, run: preset, words: PresetNames},
	{Name: "draw", Args: "I", Help: "take realisation I of the data file", instant: true, run: draw},
	{Name: "algo", Args: "NAME[,NAME...]", Help: "choose the algorithms in the panes", instant: true, run: chooseAlgorithms, words: AlgorithmNames},
	{Name: "pane", Args: "I [NAME]", Help: "make pane I the active one, and put an algorithm in it; one past the last adds a pane", instant: true, run: pane},
}

// PresetNames returns the names that preset takes.
func PresetNames() (names []string) {
	for _, p := range scenario.Presets() {
		names = append(names, p.Name)
	}
	return names
}

// AlgorithmNames returns the names that algo takes.
func AlgorithmNames() (names []string) {
	for _, a := range algos.Algorithms() {
		names = append(names, a.Name)
	}
	return names
}

func assignable() (keys []string) {
	for _, p := range scenario.Parameters() {
		keys = append(keys, p.Key+"=")
	}
	return keys
}

var nextKey = regexp.MustCompile(`\s+((?:[\w-]+\.)?\w+(?:\([\d,\s]*\))?\s*=)`)

// assignments reads "a=1 b = 2", or "a 1".
func (c *call) assignments() ([]string, error) {
	text, err := c.rest()
	if !strings.Contains(text, "=") {
		return []string{strings.Replace(text, " ", "=", 1)}, err
	}
	return strings.Split(nextKey.ReplaceAllString(text, "\n$1"), "\n"), err
}

func set(c *call) error {
	assignments, err := c.assignments()
	if err != nil {
		return err
	}
	return c.adopt(c.State.Scenario.With(assignments...))
}

func preset(c *call) error {
	name, err := c.choose("preset", PresetNames()...)
	if err != nil {
		return err
	}
	if c.State.Scenario.Reading() != "" {
		c.say("The preset has taken the place of the data. This opens the data again:\n%s", c.Link(c.State))
	}
	source := scenario.Source{Preset: name}
	// A preset says nothing of the user's programs, which may need their settings to run at all.
	for _, p := range c.State.Scenario.ProgramSettings() {
		source.Set = append(source.Set, p.Key+"="+c.State.Scenario.Get(p.Key))
	}
	if c.more() {
		changes, err := c.assignments()
		if err != nil {
			return err
		}
		source.Set = append(source.Set, changes...)
	}
	return c.adopt(scenario.Load(source))
}

func draw(c *call) error {
	text, err := c.rest()
	if err != nil {
		return err
	}
	index, err := strconv.Atoi(text)
	if err != nil {
		return c.failf("%.40q is not the number of a realisation: write draw 2", text)
	}
	return c.adopt(c.State.Scenario.WithDraw(index))
}

// adopt makes s the scenario, unless it is wrong or too large.
func (c *call) adopt(s scenario.Scenario, err error) error {
	if err == nil && c.Admit != nil {
		err = c.Admit(s)
	}
	if err != nil {
		return c.fail(c.Engine.Allowance.Explain(err))
	}
	c.State.Scenario = s
	return c.admitPanes()
}

// admitPanes refuses the state as the command has changed it, if its panes need too much memory.
func (c *call) admitPanes() error {
	if err := c.Engine.Admit(c.State); err != nil {
		return c.fail(err)
	}
	return nil
}

func chooseAlgorithms(c *call) error {
	list, err := c.rest()
	if err != nil {
		return err
	}
	names, err := scenario.ParseAlgorithms(strings.Join(strings.Fields(strings.ReplaceAll(list, ",", " ")), ","))
	if err != nil {
		return c.fail(err)
	}
	if len(names) > engine.MaxPanes {
		return c.failf("there is room for %d algorithms, not %d", engine.MaxPanes, len(names))
	}
	c.State.Panes, c.State.Active = engine.New(c.State.Scenario, names...).Panes, 0
	return c.admitPanes()
}

func pane(c *call) error {
	count := len(c.State.Panes)
	i, err := c.number("I", 1, min(count+1, engine.MaxPanes))
	if c.State.Active = i - 1; err != nil || !c.more() && i <= count {
		return err
	}
	if !c.more() {
		return c.failf("there is no pane %[1]d yet: add it with an algorithm, as in pane %[1]d sbl", i)
	}
	name, err := c.choose("algorithm", AlgorithmNames()...)
	if err != nil {
		return err
	}
	c.State.Panes = slices.Concat(c.State.Panes[:i-1], []engine.Pane{{Algorithm: name}}, c.State.Panes[min(i, count):])
	return c.admitPanes()
}

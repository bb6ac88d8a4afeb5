package command

import (
	"strings"

	"rislab/tui/internal/engine"
)

func helpCommand() Command {
	return Command{Name: "help", Args: "[COMMAND]", Help: "list the commands, or explain one", instant: true, words: names, run: func(c *call) error {
		if !c.more() {
			for _, command := range Commands() {
				c.say("%s\n    %s", command.Usage(), command.Help)
			}
			c.say("Indices count from 1. Expressions may use: %s.", strings.Join(engine.ExpressionNames(), ", "))
			return nil
		}
		command, err := find(c.word())
		if err != nil {
			return c.fail(err)
		}
		if c.say("%s: %s", command.Usage(), command.Help); command.words != nil {
			c.say("It knows: %s", strings.Join(command.words(), " "))
		}
		return nil
	}}
}

// Usage returns the command's name and arguments.
func (c Command) Usage() string { return strings.TrimSpace(c.Name + " " + c.Args) }

package command

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"time"

	"rislab/tui/internal/engine"
)

// Files reads and writes the user's files.
type Files interface {
	// Save writes a frame, in the format that the name's ending asks for, and says what it did.
	Save(ctx context.Context, path string, f *engine.Frame, env Env) (report string, err error)
	// Open reads a saved run or a scenario, with another data file if data is not "".
	Open(ctx context.Context, env Env, path, data string) (s engine.State, warning string, err error)
	Exists(path string) bool
}

var fileCommands = []Command{
	{Name: "save", Args: "FILE", Help: "save the run; or, by the ending, the scenario (.toml), this step's arrays (.mat, .npz), the screen (.svg, .txt) or an animation of the run (.gif, .cast)", run: save},
	{Name: "open", Args: "FILE", Help: "open a saved run or a scenario", run: open},
	{Name: "link", Help: "show the command line that opens this scenario", instant: true, run: func(c *call) error {
		c.say("%s", c.Link(c.State))
		return nil
	}},
	{Name: "quit", Help: "leave", instant: true, run: func(c *call) error {
		c.Quit = true
		return nil
	}},
}

// FileName returns the name that a typed text stands for, which may have spaces, be quoted, or start with ~/.
func FileName(text string) string {
	text = strings.TrimSpace(text)
	if last := len(text) - 1; last > 1 && text[0] == text[last] && strings.ContainsAny(text[:1], `"'`) {
		text = text[1:last]
	}
	if rest, ok := strings.CutPrefix(text, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	return text
}

func (c *call) path() (string, error) {
	text, err := c.rest()
	return FileName(text), err
}

func save(c *call) error {
	if c.Files == nil {
		return c.failf("no files can be saved from here. This opens the same scenario:\n%s", c.Link(c.State))
	}
	path, err := c.path()
	if err != nil {
		return err
	}
	var f *engine.Frame
	if ending := strings.ToLower(filepath.Ext(path)); ending == ".svg" || ending == ".txt" {
		f, err = c.pictureFrame()
	} else {
		f, err = c.Engine.Frame(c.ctx, c.State, 0)
	}
	if err != nil {
		return err
	}
	c.Output, err = c.Files.Save(c.ctx, path, f, c.Env)
	return err
}

// pictureFrame returns the frame with whole curves, and with a cursor that nobody has placed on its user's strongest entry.
func (c *call) pictureFrame() (*engine.Frame, error) {
	s := c.State
	f, err := c.Engine.Frame(c.ctx, s, 2*time.Second)
	if err != nil || s.Display.Placed {
		return f, err
	}
	s.Display.Cursor = f.Strongest(s.Display.Cursor.K)
	return c.Engine.Frame(c.ctx, s, 0)
}

func open(c *call) error {
	if c.Files == nil {
		return c.failf("no files can be opened from here")
	}
	path, err := c.path()
	if err == nil {
		c.State, c.Output, err = c.Files.Open(c.ctx, c.Env, path, "")
		c.say("Opened %s", path)
	}
	return err
}

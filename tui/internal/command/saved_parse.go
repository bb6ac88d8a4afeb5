package command

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"rislab/scenario/files"
)

// mostRunItems is far above the keys and values of any run. The decoder takes quadratic time over keys.
const mostRunItems = 10_000

var errNotRun = errors.New("this is not a saved run")

// parseRun decodes a saved run. It returns errNotRun unless the text says that it is one.
func parseRun(text string) (file savedRun, err error) {
	format, items := scanTOML(text)
	switch {
	case format != runFormat:
		return file, errNotRun
	case items > mostRunItems:
		return file, fmt.Errorf("the saved run is damaged: it has over %d keys and values", mostRunItems)
	}
	err = toml.Unmarshal([]byte(text), &file)
	if file.Version > runVersion {
		return file, fmt.Errorf("version %d needs a newer rislab: this one reads up to %d", file.Version, runVersion)
	}
	if problem, ok := errors.AsType[*toml.DecodeError](err); ok {
		// The decoder's own message names Go's types.
		line, _ := problem.Position()
		lines := strings.Split(text, "\n")
		return file, fmt.Errorf("line %d: the saved run is damaged at %.60q: undo the change there, or save the run again", line, lines[min(line, len(lines))-1])
	} else if err != nil {
		return file, errors.New("the saved run is damaged: undo the changes to it, or save the run again")
	}
	if file.Version < 3 {
		file.Set = slices.Insert(file.Set, 0, "safeguards=off") // the estimators had none
	}
	if file.Version < 2 {
		// SAVE then took one sweep under all rules. Forks inherit the setting, and rules=… leaves it alone.
		file.Set = slices.Insert(file.Set, 0, "save_sweeps=1")
	}
	return file, nil
}

// scanTOML returns a TOML text's format, and how many keys and values it has up to its first fault of syntax.
func scanTOML(text string) (format string, items int) {
	var count func(*unstable.Node)
	count = func(node *unstable.Node) {
		items++
		for child := node.Children(); child.Next(); {
			count(child.Node())
		}
	}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	for topLevel := true; parser.NextExpression(); {
		node := parser.Expression()
		count(node)
		topLevel = topLevel && node.Kind == unstable.KeyValue
		if key := node.Key(); topLevel && key.Next() && key.IsLast() && strings.EqualFold(string(key.Node().Data), "format") {
			format = string(node.Value().Data)
		}
	}
	return format, items
}

func isSavedRun(path string) bool {
	text, err := files.ReadText(path)
	if err != nil {
		return false
	}
	file, err := parseRun(text)
	return err == nil && len(file.Panes) > 0
}

package scenario

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"

	"rislab/scenario/files"
)

// fileVersion is the newest format of scenario files.
const fileVersion = 1

// setting is one line of a scenario file.
type setting struct {
	key, value string
	line       int
}

type scenarioFile struct {
	path     string
	preset   setting
	data     string
	read     []string
	settings []setting // "rules" first, so that single switches win wherever they stand
}

func readScenarioFile(path string) (scenarioFile, error) {
	f := scenarioFile{path: path}
	text, err := files.ReadText(path)
	if err != nil {
		return f, err
	}
	settings, err := f.parse(text)
	if err != nil {
		return f, err
	}
	if len(settings) == 0 {
		return f, refuse("", "%s has no settings: write lines such as snr_db = 15", path)
	}
	for _, s := range settings {
		switch s.key {
		case "version":
			if version, err := strconv.Atoi(s.value); err != nil || version < 1 || version > fileVersion {
				return f, f.at(s, refuse("", "version %.20q is not one that this rislab reads (1 to %d): a newer rislab may", s.value, fileVersion))
			}
		case "preset":
			f.preset = s
		case "data":
			f.data = files.Resolve(path, s.value)
		case "read":
			f.read = strings.Fields(s.value)
		case "rules":
			f.settings = slices.Insert(f.settings, 0, s)
		default:
			f.settings = append(f.settings, s)
		}
	}
	return f, nil
}

// parse returns the settings with their lines, which decoding would lose.
func (f scenarioFile) parse(text string) ([]setting, error) {
	var parser unstable.Parser
	var settings []setting
	// A word processor's minus sign is not TOML. In a path it stays what it is.
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if !strings.ContainsAny(line, `"'`) {
			lines[i] = strings.ReplaceAll(line, "−", "-")
		}
	}
	source := []byte(strings.Join(lines, "\n"))
	parser.Reset(source)
	// The parser's own Shape counts from the start of the file for every key.
	line, counted, firstLine := 1, 0, map[string]int{}
	for parser.NextExpression() {
		node := parser.Expression()
		var parts []string
		for key := node.Key(); key.Next(); {
			parts = append(parts, string(key.Node().Data))
			offset := int(key.Node().Raw.Offset)
			line, counted = line+bytes.Count(source[counted:offset], []byte("\n")), offset
		}
		s := setting{key: lowerKey(strings.TrimLeft(strings.Join(parts, "."), ".")), line: line}
		if node.Kind != unstable.KeyValue || node.Value().Kind == unstable.Array || node.Value().Kind == unstable.InlineTable {
			return nil, f.at(s, refuse("", "%.40q is a table or a list, but a scenario is plain lines such as ris = \"16x8\"", s.key))
		}
		if s.value = string(node.Value().Data); s.key == "format" {
			return nil, f.at(s, refuse("", "this is a %.20q file, not a scenario: open a run with --open, and a sweep with rislab sweep --definition", s.value))
		}
		if node.Value().Kind != unstable.String {
			s.value = strings.ReplaceAll(s.value, "_", "")
		}
		if first, ok := firstLine[s.key]; ok {
			return nil, f.at(s, refuse("", "%.40q is also set on line %d: keep one", s.key, first))
		}
		settings, firstLine[s.key] = append(settings, s), s.line
	}
	if problem, ok := errors.AsType[*unstable.ParserError](parser.Error()); ok {
		line := parser.Shape(parser.Range(problem.Highlight)).Start.Line
		return nil, f.at(setting{line: line}, refuse("", "%.60q is not TOML (%s): write key = 1.5 for a number, and key = \"text\" for anything else",
			strings.TrimSpace(lines[min(line, len(lines))-1]), problem.Message))
	}
	return settings, parser.Error()
}

// lowerKey puts a key into lower case, but for the variable of a program's setting.
func lowerKey(key string) string {
	if program, variable, ok := strings.Cut(key, "."); ok {
		return strings.ToLower(program) + "." + variable
	}
	return strings.ToLower(key)
}

func (f scenarioFile) at(s setting, err error) error {
	return fmt.Errorf("%s:%d: %w", f.path, s.line, err)
}

// blame adds the file's line to an error, if that is where the value came from.
func (f scenarioFile) blame(err error, s Scenario) error {
	if problem, ok := errors.AsType[*Error](err); ok {
		for _, line := range f.settings {
			if line.key == problem.Key && tidy(line.value) == s.Get(line.key) {
				return f.at(line, err)
			}
		}
	}
	return err
}

// SavedFile describes the output of Save for files.Check.
func SavedFile(path string) files.File {
	return files.File{Path: path, Kind: "a scenario", Ours: isSaved}
}

// isSaved reports whether the file is laid out as Save does it. A value may have
// been changed, but a file with comments or keys of the user's own is not ours.
func isSaved(path string) bool {
	text, err := files.ReadText(path)
	if err != nil || !strings.HasPrefix(text, fmt.Sprintf("version = %d\npreset = '", fileVersion)) || !strings.Contains(text, "\n# "+groupStopping+"\n") {
		return false
	}
	for line := range strings.SplitSeq(text, "\n") {
		key, value, _ := strings.Cut(line, " = ")
		p, err := Find(key)
		isSetting := err == nil && key == p.Key && !strings.Contains(value, "#")
		isHeading := line == "# "+groupProgram || slices.ContainsFunc(parameters, func(p Parameter) bool { return line == "# "+p.Group })
		if !isSetting && !isHeading && !slices.Contains([]string{"", "version", "preset", "data", "read"}, key) {
			return false
		}
	}
	return true
}

// Save writes the scenario as a TOML file that Load reads back.
func (s Scenario) Save(path string) error {
	header := struct {
		Version int    `toml:"version"`
		Preset  string `toml:"preset"`
		Data    string `toml:"data,omitempty"`
		Read    string `toml:"read,omitempty"`
	}{Version: fileVersion, Preset: s.preset}
	if s.data != nil {
		header.Data, header.Read = files.Relative(path, s.data.path), strings.Join(s.data.hints, " ")
	}
	text, err := toml.Marshal(header)
	if err != nil {
		return err
	}
	group := ""
	for _, p := range slices.Concat(parameters, s.ProgramSettings()) {
		value := s.Get(p.Key)
		if value == "" || s.Fixed(p.Key) != "" {
			continue
		}
		if p.Group != group {
			group = p.Group
			text = fmt.Appendf(text, "\n# %s\n", group)
		}
		text = fmt.Appendf(text, "%s = %s\n", p.Key, p.Literal(value))
	}
	return files.WriteBytes(path, text)
}

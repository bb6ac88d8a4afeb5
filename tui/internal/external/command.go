package external

import (
	"os"
	"regexp"
	"strings"
)

// The environment variables that hold the paths of a run's two files.
const problemVariable, resultVariable = "RISLAB_PROBLEM", "RISLAB_RESULT"

var (
	pathVariablePattern = regexp.MustCompile(`\b(` + problemVariable + `|` + resultVariable + `)\b`)
	// filtersPattern's group is the end of a pipeline whose commands only pass on or thin out what the program prints.
	filtersPattern = regexp.MustCompile(`[^|]((?:\|\s*(?:[^\s|;&()<>]*/)?(?:tee|cat|grep|head|tail)(?:[ \t>](?:>&|[^|;&()\n])*)?)+)$`)
	// literalPattern matches a text in quotes or backquotes, or an escaped character.
	literalPattern = regexp.MustCompile(`(?s)` + shellQuote + "|`[^`]*`")
	// separatorPattern matches what parts two commands, which the & of 2>&1 does not.
	separatorPattern = regexp.MustCompile(`[|;\n]|[^<>]&`)
	// functionPattern matches a function's definition, as in f() { …; }; f, whose commands all see the paths.
	functionPattern = regexp.MustCompile(`(?s)^\w+\(\)\s*\{.*\}\s*[;\n]`)
)

// runFiles are the paths of a run's problem and result.
type runFiles struct{ problem, result string }

// environment returns rislab's own, with the paths.
func (f runFiles) environment() []string {
	// Python would hold back what it prints to a pipe, and lose that when it is killed. The user's own setting comes later, and so wins.
	environ := append([]string{"PYTHONUNBUFFERED=1"}, os.Environ()...)
	return append(environ, problemVariable+"="+f.problem, resultVariable+"="+f.result)
}

// withPaths returns the command with the paths as its program's last arguments, unless it names their variables itself.
func withPaths(command string) string {
	if pathVariablePattern.MatchString(command) {
		return command
	}
	end := programEnd(command)
	return command[:end] + " " + pathArguments + command[end:]
}

// programEnd returns where the filters at a command's end begin, or its length.
func programEnd(command string) int {
	if match := filtersPattern.FindStringSubmatchIndex(maskNested(command)); match != nil {
		return match[2]
	}
	return len(command)
}

// pathsAdvice returns what to tell the user if the paths may have gone to the wrong one of several commands, or "".
func pathsAdvice(command string) string {
	beforePaths := maskNested(command)[:programEnd(command)]
	beforePaths = functionPattern.ReplaceAllString(beforePaths, "")
	if pathVariablePattern.MatchString(command) || !separatorPattern.MatchString(beforePaths) {
		return ""
	}
	return "The two paths went to the last of its commands. If an earlier one needs them, write " + pathVariables + " after that one."
}

// maskNested overwrites what is quoted, escaped or within $(…), so that no operator is seen there.
func maskNested(command string) string {
	masked := []byte(literalPattern.ReplaceAllStringFunc(command, func(literal string) string { return strings.Repeat("x", len(literal)) }))
	depth := 0
	for i, c := range masked {
		if c == '(' && (depth > 0 || i > 0 && masked[i-1] == '$') {
			depth++
		}
		if depth == 0 {
			continue
		}
		masked[i] = 'x'
		if c == ')' {
			depth--
		}
	}
	return string(masked)
}

// expandVariables expands a text's environment variables, except the paths, which are new in every run.
func expandVariables(text string) string {
	return os.Expand(text, func(name string) string {
		if name == problemVariable || name == resultVariable {
			return ""
		}
		return os.Getenv(name)
	})
}

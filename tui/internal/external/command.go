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
	filtersPattern = regexp.MustCompile(`[^|]((?:\|\s*(?:tee|cat|grep|head|tail)(?:[ \t>](?:>&|[^|;&()\n])*)?)+)$`)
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
	end := len(command)
	if match := filtersPattern.FindStringSubmatchIndex(maskQuoted(command)); match != nil {
		end = match[2]
	}
	return command[:end] + " " + pathArguments + command[end:]
}

// maskQuoted overwrites each word that has quotes or escapes, so that no operator is seen within it.
func maskQuoted(command string) string {
	return wordPattern.ReplaceAllStringFunc(command, func(word string) string {
		if strings.ContainsAny(word, `'"\`) {
			return strings.Repeat("x", len(word))
		}
		return word
	})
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

package external

import (
	"regexp"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"rislab/tui/internal/canvas"
)

const (
	// tailBytes has room for an error before a deep stack, in which Julia spells out every type.
	tailBytes = 256 << 10
	// An excerpt has the last tailLines lines, and openingLines each of an error message and of the stack after it.
	tailLines, openingLines, longestLine = 6, 3, 200

	// octaveFarewell is what Octave 7 writes at every exit, even after success.
	octaveFarewell = "error: ignoring const execution_exception& while preparing to exit"
	// matlabFarewell follows MATLAB's stack on Windows.
	matlabFarewell = "ERROR: MATLAB error Exit Status"
	// pythonStack starts a stack that comes before its error.
	pythonStack = "Traceback (most recent call last)"
)

var (
	// stackPattern matches the line that starts a stack after its error, in Julia, Octave and MATLAB.
	stackPattern = regexp.MustCompile(`^(Stacktrace:|error: called from|Error in \S+ \(line \d+\))`)
	// messagePattern matches the line that starts such an error. MATLAB's may also start with anything.
	messagePattern = regexp.MustCompile(`^(ERROR: |error: |Error using )`)
)

// tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	if t.text = append(t.text, p...); len(t.text) > 2*tailBytes {
		t.text = t.text[:copy(t.text, t.text[len(t.text)-tailBytes:])]
	}
	return len(p), nil
}

// lines returns those that say something, without escape sequences.
func (t *tail) lines() (lines []string) {
	for line := range strings.FieldsFuncSeq(ansi.Strip(string(t.text)), func(r rune) bool { return r == '\n' || r == '\r' }) {
		// Python underlines a part of the line before, which means nothing once lines are wrapped.
		if strings.Trim(line, " \t^~") != "" && line != octaveFarewell {
			lines = append(lines, strings.TrimRight(line, " \t"))
		}
	}
	return lines
}

// excerpt returns the last few lines, after the error that a stack has pushed out of them. Nothing in it can drive a terminal.
func (t *tail) excerpt() string {
	lines := t.lines()
	message, stack, hasStack := errorBeforeStack(lines)
	opens := func(start, i int) bool { return hasStack && start <= i && i < start+openingLines }
	var kept []string
	for i, line := range lines {
		switch {
		case i >= len(lines)-tailLines || opens(message, i) || opens(stack, i):
			kept = append(kept, ansi.Truncate(canvas.Printable(line), longestLine, "…"))
		case len(kept) > 0 && kept[len(kept)-1] != gap:
			kept = append(kept, gap)
		}
	}
	return strings.Join(kept, "\n")
}

// gap stands for the lines that an excerpt leaves out.
const gap = "  …"

// errorBeforeStack returns the lines at which the last error and its stack start, if they come in that order.
func errorBeforeStack(lines []string) (message, stack int, found bool) {
	message, stack = -1, -1
	for i, line := range lines {
		switch {
		case stackPattern.MatchString(line):
			if stack < 0 {
				stack = i
			}
		case strings.HasPrefix(line, pythonStack):
			message, stack = -1, -1
		case messagePattern.MatchString(line) && !strings.HasPrefix(line, matlabFarewell):
			message, stack = i, -1
		}
	}
	if message < 0 {
		message = stack - 1
	}
	return message, stack, stack > 0
}

// likelyCause returns the line of an excerpt that says most, or "".
func likelyCause(excerpt string) string {
	lines := strings.Split(excerpt, "\n")
	if message, _, found := errorBeforeStack(lines); found {
		if strings.HasPrefix(lines[message], "Error using ") { // MATLAB names the function, and gives the reason below
			return lines[message] + ": " + lines[message+1]
		}
		return lines[message]
	}
	for _, line := range slices.Backward(lines) {
		if line != "" && line[0] != ' ' { // stacks are indented
			return line
		}
	}
	return ""
}

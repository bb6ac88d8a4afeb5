package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"rislab/tui/internal/canvas"
)

const (
	// pipeTime is how long the output is read after the program has ended, since a child may hold it open.
	pipeTime = 250 * time.Millisecond

	tailBytes, tailLines, longestLine = 8 << 10, 6, 200

	// octaveFarewell is what Octave 7 writes at every exit, even after success.
	octaveFarewell = "error: ignoring const execution_exception& while preparing to exit"
)

// execute runs a command in the system's shell with more arguments, and returns the end of
// its output. Whichever way it ends, the processes that it has started are killed.
func execute(ctx context.Context, command string, limit time.Duration, args ...string) (output string, err error) {
	var out, problems tail
	cmd := shellCommand(command, args)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &problems, pipeTime
	kill, err := startFamily(cmd)
	if err != nil {
		return "", &Failure{Cause: "could not be started: " + err.Error()}
	}
	exited := make(chan struct{})
	var outcome error
	go func() {
		outcome = cmd.Wait()
		close(exited)
	}()
	var failure string
	select {
	case <-exited:
		err = outcome
		kill()
	case <-ctx.Done():
		kill()
		<-exited
		return "", ctx.Err()
	case <-time.After(limit):
		kill()
		<-exited
		failure = fmt.Sprintf("was stopped at the time limit of %s, which --external-timeout raises", limit)
	}
	output = cmp.Or(problems.String(), out.String())
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		failure = fmt.Sprint("exited with status ", exit.ExitCode())
	} else if err != nil && !errors.Is(err, exec.ErrWaitDelay) {
		failure = fmt.Sprintf("was ended (%v)", err)
	}
	if failure != "" {
		return output, &Failure{failure, output}
	}
	return output, nil
}

// tail keeps the end of what is written to it.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	if t.text = append(t.text, p...); len(t.text) > 2*tailBytes {
		t.text = t.text[:copy(t.text, t.text[len(t.text)-tailBytes:])]
	}
	return len(p), nil
}

// String returns the last few lines, without anything that could drive a terminal.
func (t *tail) String() string {
	var lines []string
	for line := range strings.FieldsFuncSeq(ansi.Strip(string(t.text)), func(r rune) bool { return r == '\n' || r == '\r' }) {
		// Python underlines a part of the line before, which means nothing once lines are wrapped.
		if strings.Trim(line, " \t^~") != "" && line != octaveFarewell {
			lines = append(lines, ansi.Truncate(canvas.Printable(strings.TrimRight(line, " \t")), longestLine, "…"))
		}
	}
	return strings.Join(lines[max(0, len(lines)-tailLines):], "\n")
}

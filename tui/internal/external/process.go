package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// pipeTime is how long the output is read after the program has ended, since a child may hold it open.
const pipeTime = 250 * time.Millisecond

// execute runs a command in the system's shell on the files, and returns an excerpt of
// its output. Whichever way it ends, the processes that it has started are killed.
func execute(ctx context.Context, command string, limit time.Duration, files runFiles) (output string, err error) {
	var out, problems tail
	cmd := shellCommand(withPaths(command), files)
	cmd.Env = files.environment()
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = &out, &problems, pipeTime
	kill, err := startFamily(cmd)
	if err != nil {
		return "", &Failure{Cause: "could not be started: " + err.Error(), outside: true}
	}
	exited := make(chan struct{})
	var outcome error
	go func() {
		outcome = cmd.Wait()
		close(exited)
	}()
	select {
	case <-exited:
		kill()
	case <-ctx.Done():
		kill()
		<-exited
		return "", ctx.Err()
	case <-time.After(limit):
		kill()
		<-exited
		outcome = context.DeadlineExceeded
	}
	output = cmp.Or(problems.excerpt(), out.excerpt())
	exit, hasEnded := errors.AsType[*exec.ExitError](outcome)
	switch {
	case outcome == nil, errors.Is(outcome, exec.ErrWaitDelay):
		return output, nil
	case hasEnded && exit.Exited():
		return output, &Failure{Cause: fmt.Sprint("exited with status ", exit.ExitCode()), Output: output, outside: isOutsideStatus(exit.ExitCode())}
	}
	// A program that was cut short has reported no error, and its prints show how far it got.
	output = strings.Trim(problems.excerpt()+"\n"+out.excerpt(), "\n")
	if errors.Is(outcome, context.DeadlineExceeded) {
		return output, &Failure{Cause: fmt.Sprintf("was stopped at the time limit of %s, which --external-timeout raises", limit), Output: output, outside: true}
	}
	return output, &Failure{Cause: fmt.Sprintf("was ended (%v)", outcome), Output: output, outside: !hasEnded || isOutsideStatus(shellStatus(exit))}
}

// shellStatus returns the status that a shell reports of a process which a signal has ended.
func shellStatus(exit *exec.ExitError) int {
	status, _ := exit.Sys().(syscall.WaitStatus)
	return 128 + int(status.Signal())
}

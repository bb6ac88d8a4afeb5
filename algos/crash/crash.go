// Package crash turns a recovered panic into an error that says where it happened.
package crash

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// mostCalls bounds the stack, so that a deep recursion still gives a message that can be read.
const mostCalls = 16

// report is a panic's cause and stack. It is one line, so that it fits a notice, a log or a cell of a table.
type report struct {
	cause any
	calls []string // the innermost first
}

func (r *report) Error() string {
	return fmt.Sprintf("internal error, please report it: %v, in %s", r.cause, strings.Join(r.calls, ", called by "))
}

func (r *report) Unwrap() error {
	err, _ := r.cause.(error)
	return err
}

// Report returns the error for what recover has returned. Call it from the deferred function, while the stack
// still stands. If such an error is itself the cause of a panic, it is returned as it is, with its first stack.
func Report(cause any) error {
	if r, ok := cause.(*report); ok {
		return r
	}
	counters := make([]uintptr, 4*mostCalls)
	frames := runtime.CallersFrames(counters[:runtime.Callers(2, counters)])
	var calls []string
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if frame.Function == "runtime.gopanic" {
			calls = nil // those so far are the ones that recover
		} else if !strings.HasPrefix(frame.Function, "runtime.") {
			calls = append(calls, fmt.Sprintf("%s (%s:%d)", path.Base(frame.Function), path.Base(frame.File), frame.Line))
		}
	}
	return &report{cause, calls[:min(len(calls), mostCalls)]}
}

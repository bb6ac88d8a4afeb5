package engine

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"rislab/algos"
	"rislab/algos/crash"
)

// quickResult is how long a new launch is waited for, so that a cached result shows without a gap.
const quickResult = 40 * time.Millisecond

// launch is the set-up of an estimator that waits for another program.
type launch struct {
	began  time.Time
	cancel context.CancelFunc
	done   chan struct{} // closed once the rest is set

	estimator *algos.Estimator
	err       error
}

// pending is the error of a run whose program has yet to answer.
type pending struct {
	algorithm string
	since     time.Duration
}

func (p pending) Error() string {
	return fmt.Sprintf("%s has been running for %d s. Its steps appear when it ends.", p.algorithm, int(p.since.Seconds()))
}

func isPending(err error) bool {
	_, ok := errors.AsType[pending](err)
	return ok
}

// Pending reports whether the run waits for its program. Err then says so.
func (r Run) Pending() bool { return isPending(r.Err) }

// errorSentence says in one line why the run has no steps. A program's name is left out, since it stands before that.
func (r Run) errorSentence() string {
	first, _, _ := strings.Cut(r.Err.Error(), "\n")
	if rest, ok := strings.CutPrefix(first, r.Algorithm+" "); ok && r.algorithm().External {
		return "It " + rest
	}
	return first
}

// estimator sets up a pane's algorithm. With a Background, an external one is set up
// there, so that neither the other panes wait for it, nor a cancelled frame ends it.
func (e *Engine) estimator(ctx context.Context, pane Pane) (*algos.Estimator, error) {
	if e.Background == nil || !pane.algorithm().External {
		return e.Instance.Estimator(ctx, pane.Algorithm)
	}
	l := e.launches[pane.Algorithm]
	if l == nil {
		l = e.launch(pane.Algorithm)
		l.await(ctx, quickResult)
	}
	select {
	case <-l.done:
		return l.estimator, l.err
	default:
		return nil, pending{pane.Algorithm, time.Since(l.began)}
	}
}

func (e *Engine) launch(algorithm string) *launch {
	ctx, cancel := context.WithCancel(e.Background)
	l, instance := &launch{began: time.Now(), cancel: cancel, done: make(chan struct{})}, e.Instance
	e.launches[algorithm] = l
	go func() {
		defer close(l.done)
		defer func() {
			if cause := recover(); cause != nil {
				l.err = crash.Report(cause)
			}
		}()
		l.estimator, l.err = instance.Estimator(ctx, algorithm)
	}()
	return l
}

func (l *launch) await(ctx context.Context, most time.Duration) {
	select {
	case <-l.done:
	case <-ctx.Done():
	case <-time.After(most):
	}
}

// awaitLaunches waits until the deadline for a program that is running, so that frames are not made without a pause.
func (e *Engine) awaitLaunches(ctx context.Context, deadline time.Time) {
	for pane, r := range e.runs {
		if l := e.launches[pane.Algorithm]; l != nil && isPending(r.err) {
			l.await(ctx, time.Until(deadline))
		}
	}
}

// keepLaunches ends the programs of all but the given algorithms.
func (e *Engine) keepLaunches(algorithms []string) {
	maps.DeleteFunc(e.launches, func(name string, l *launch) bool {
		if !slices.Contains(algorithms, name) {
			l.cancel()
		}
		return !slices.Contains(algorithms, name)
	})
}

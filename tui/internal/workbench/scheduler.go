package workbench

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"rislab/algos"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
)

const (
	// firstFrameTime is the time that a new run gets to go on before it is shown.
	// A small one finishes in it, and its curves appear whole.
	firstFrameTime = 25 * time.Millisecond
	// patience is how long changed runs may take before an earlier iteration is shown in place of the wanted one.
	patience = 40 * time.Millisecond
	// lookAhead is the time between two frames while the runs go on behind the screen.
	lookAhead = 150 * time.Millisecond
	// While a key is held, every run would go stale before it is shown. So after a few
	// have been cancelled, the next may run this long before it can be.
	gracePeriod = 400 * time.Millisecond
	// slowAfter is how long a job runs before the screen says so.
	slowAfter = 150 * time.Millisecond
	// After that, it says this often how far the job has got.
	reportEvery = 500 * time.Millisecond
)

// scheduler gives the engine one job at a time, and queues the commands that wait for it.
type scheduler struct {
	outbox *outbox
	cores  int

	job         *job
	queue       []queuedCommand
	prefetched  *engine.Frame // the frame whose past has been replayed
	failed      *engine.State // a state whose frame failed, not to be tried again
	staleFrames int           // frames begun since the last one that was shown
	slow        bool          // whether the user has been waiting for a while
	waitBegan   time.Time     // when the first of a series of interim frames was asked for
}

// queuedCommand is something that changes the state and may take computing.
type queuedCommand struct {
	instant  bool
	saves    bool // whether it writes a file, and so must not be dropped
	animates bool // whether that file is an animation
	page     bool // whether it sets up a lesson's page
	run      func(context.Context, command.Env, engine.State) (command.Result, error)
}

type job struct {
	state     engine.State
	isCommand bool // whether it runs a command, and does not compute a frame
	page      bool
	saves     bool
	animates  bool
	safeUntil time.Time // before this it is not cancelled for being stale
	idle      bool      // whether nobody is waiting for it
	report    string    // how far it has got, once it has taken long
	ctx       context.Context
	cancel    context.CancelFunc
}

// jobResult is a job's outcome.
type jobResult struct {
	*job
	frame  *engine.Frame
	result command.Result
	err    error
}

// graceOver wakes the workbench, so that a stale job is cancelled once its grace period ends.
type graceOver struct{}

// jobSlow says that a job has run for slowAfter.
type jobSlow *job

// reportDue says that it is time to tell how far a job has got.
type reportDue *job

// wanted is what the viewer wants to see, and what they see now.
type wanted struct {
	env     command.Env
	state   engine.State
	frame   *engine.Frame
	playing bool
	// exact is whether only the wanted step may be shown, as under a lesson's text.
	exact bool
}

func (s *scheduler) enqueue(c queuedCommand) { s.queue = append(s.queue, c) }

// busy reports whether a command is running or waiting.
func (s *scheduler) busy() bool {
	return len(s.queue) > 0 || s.job != nil && s.job.isCommand && s.job.ctx.Err() == nil
}

// abandon drops the commands that are running or waiting, unless a save is among them. It reports whether it did.
func (s *scheduler) abandon() bool {
	if s.job != nil && s.job.saves || slices.ContainsFunc(s.queue, func(c queuedCommand) bool { return c.saves }) {
		return false
	}
	if s.queue = nil; s.busy() {
		s.job.cancel()
	}
	return true
}

// takeInstant returns the next command if its turn has come and it needs no computing.
func (s *scheduler) takeInstant() (next queuedCommand, ok bool) {
	if len(s.queue) == 0 || !s.queue[0].instant || s.job != nil && s.job.isCommand {
		return next, false
	}
	next, s.queue = s.queue[0], s.queue[1:]
	return next, true
}

// schedule gives the engine its next job, or cancels one that has gone stale.
func (s *scheduler) schedule(w wanted) {
	current := w.frame.Serves(w.state)
	switch j := s.job; {
	case j != nil:
		// A frame on the way to the wanted step is still progress.
		stale := !j.state.SameRuns(w.state) && time.Now().After(j.safeUntil)
		if !j.isCommand && (len(s.queue) > 0 || j.idle && !current || stale || j.state.Step > w.state.Step) {
			j.cancel()
		}
	case len(s.queue) > 0:
		next := s.queue[0]
		s.queue = s.queue[1:]
		s.start(job{state: w.state, isCommand: true, page: next.page, saves: next.saves, animates: next.animates}, func(ctx context.Context, out *jobResult) {
			out.result, out.err = next.run(ctx, w.env, w.state)
		})
	case s.failed != nil && s.failed.SameRuns(w.state) && s.failed.Step == w.state.Step && s.failed.Display == w.state.Display:
	case !current || !w.frame.Complete:
		s.startFrame(w, current)
	case s.prefetched != w.frame && !w.playing:
		s.prefetched = w.frame
		s.start(job{state: w.state, idle: true}, func(ctx context.Context, out *jobResult) { out.err = w.env.Engine.Prefetch(ctx, w.state) })
	}
	s.slow = (s.slow || w.frame != nil && w.frame.Interim) && s.job != nil && !s.job.idle
}

// startFrame computes the wanted frame or, if the one shown is current, more of its curves.
func (s *scheduler) startFrame(w wanted, current bool) {
	ahead := firstFrameTime
	if current {
		ahead = lookAhead
	} else if w.frame == nil || w.frame.For.SameRuns(w.state) {
		ahead = 0
	}
	next := job{state: w.state, idle: current}
	if s.staleFrames++; s.staleFrames > 2 && !current {
		next.safeUntil = time.Now().Add(gracePeriod)
		s.outbox.later(gracePeriod, graceOver{})
	}
	wait := patience
	if w.frame == nil || !w.frame.Interim || !w.frame.For.SameRuns(w.state) {
		s.waitBegan = time.Now()
	} else if wait = lookAhead; time.Since(s.waitBegan) > slowAfter+reportEvery {
		next.report = fmt.Sprintf("Computing. The maps show iteration %d so far.", w.frame.Step.Iteration())
	}
	s.start(next, func(ctx context.Context, out *jobResult) {
		if current || w.exact || w.playing || w.frame == nil {
			out.frame, out.err = w.env.Engine.Frame(ctx, w.state, ahead)
		} else {
			out.frame, out.err = w.env.Engine.FrameSoon(ctx, w.state, wait, ahead)
		}
	})
}

func (s *scheduler) start(j job, task func(context.Context, *jobResult)) {
	j.ctx, j.cancel = context.WithCancel(s.outbox.ctx)
	if j.idle {
		// A free core lets the terminal, and our own drawing, answer a key at once.
		j.ctx = algos.WithCores(j.ctx, s.cores-1)
	}
	s.job = &j
	s.outbox.send(func() tea.Msg {
		out := jobResult{job: &j}
		func() {
			defer catch(&out.err)
			task(j.ctx, &out)
		}()
		return out
	})
	if !j.idle {
		s.outbox.send(after(j.ctx, slowAfter, jobSlow(&j)))
	}
}

// noteSlow marks a job that is still running as slow, and arranges for its first report.
func (s *scheduler) noteSlow(j *job) {
	if j == s.job {
		s.slow = true
		s.outbox.later(reportEvery, reportDue(j))
	}
}

// report notes how far a job has got, and goes on doing so until it ends.
func (s *scheduler) report(j *job, w wanted) {
	if j != s.job {
		return
	}
	j.report = strings.TrimSpace("Computing. " + w.env.Engine.Progress())
	if w.frame != nil && !w.frame.For.SameRuns(w.state) {
		j.report += " Until it is done, the maps and curves are the old ones."
	}
	s.outbox.later(reportEvery, reportDue(j))
}

// finish frees the engine, and reports whether the job's result is still of use.
func (s *scheduler) finish(out jobResult) bool {
	cancelled := out.ctx.Err() != nil
	out.cancel()
	if s.job = nil; cancelled && out.frame == nil || errors.Is(out.err, context.Canceled) {
		return false
	}
	if !out.isCommand && out.err != nil {
		s.failed = &out.state
	} else if out.frame != nil {
		s.staleFrames = 0
	}
	return true
}

package workbench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	tea "charm.land/bubbletea/v2"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario"
	"rislab/scenario/sweep"
	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/screen"
)

const (
	sweepTrials = 30
	sweepReach  = 3 // points on each side of the present value
)

// sweepJob is a sweep that runs behind the screen.
type sweepJob struct {
	cancel   context.CancelFunc
	arrivals chan []sweep.Outcome
	outcomes []sweep.Outcome
	began    time.Time
}

// sweepProgress is the next tasks of a sweep job.
type sweepProgress struct {
	*sweepJob
	outcomes []sweep.Outcome
}

// valuesAround returns the values near a parameter's own that this viewer may run, in order.
func (m *Model) valuesAround(p scenario.Parameter) []string {
	base := m.state.Scenario
	stride := 1
	if v, err := strconv.Atoi(base.Get(p.Key)); p.Key == "snr_db" {
		stride = 5
	} else if err == nil && p.Program() == "" {
		stride = min(max(1, v/6), 200)
	}
	values := []string{base.Get(p.Key)}
	for _, direction := range []int{-1, 1} {
		s := base
		for step := 1; step <= sweepReach*stride; step++ {
			next, err := s.With(p.Key + "=" + p.Next(s, direction))
			if err != nil || m.env.Admit != nil && m.env.Admit(next) != nil {
				break
			}
			if s = next; step%stride == 0 && !slices.Contains(values, s.Get(p.Key)) {
				values = slices.Insert(values, max(direction, 0)*len(values), s.Get(p.Key))
			}
		}
	}
	return values
}

// startSweep sweeps the selected parameter for the algorithms in the panes.
func (m *Model) startSweep() {
	p := m.form.parameter(m.state.Scenario)
	values := m.valuesAround(p)
	d := sweep.Definition{Algo: m.state.Algorithms(), Vary: []string{p.Key + "=" + strings.Join(values, ",")}, Trials: sweepTrials}
	if s := m.state.Scenario; s.Fixed("seed") != "" || s.Draws() > 1 {
		d.Trials = min(d.Trials, s.Draws())
	}
	// A sweep from an opened trial has the draws of the sweep that it came from.
	base := m.state.Scenario
	if base.Get("seed") == m.trialSeed[0] && m.trialSeed[0] != "" {
		base, _ = base.With("seed=" + m.trialSeed[1]) // it was this scenario's seed before
	}
	plan, err := d.PlanOn(base)
	cores := m.scheduler.cores
	if err = m.env.Engine.Allowance.Explain(err); err == nil {
		cores, err = m.env.Engine.SweepCores(m.state, plan.WorkerMemory(), cores)
	}
	if reason := m.state.Scenario.Fixed(p.Key); reason != "" || len(values) < 2 {
		err = fmt.Errorf("%s can't be swept: %s. Press e and choose another parameter", p.Key, cmp.Or(reason, "it has no other value here"))
	}
	if p.Key == "seed" {
		err = errors.New("every sweep draws many seeds already. Press e and choose another parameter")
	}
	if err != nil {
		m.showError(err)
		return
	}
	ctx, cancel := context.WithCancel(m.ctx)
	s := &sweepJob{cancel: cancel, began: time.Now(), arrivals: make(chan []sweep.Outcome, d.Trials*len(values))}
	m.sweepJob, m.player.playing = s, false
	m.modes.push(sweepMode{})
	m.sweep = &screen.Sweep{Plan: plan, Summaries: plan.Summarize(nil), Point: slices.Index(values, m.state.Scenario.Get(p.Key))}
	m.send(func() tea.Msg {
		defer close(s.arrivals)
		// Only the context can stop it, and then nobody is looking.
		_ = plan.Run(ctx, plan.Tasks(), cores, func(outcomes []sweep.Outcome) error {
			s.arrivals <- outcomes
			return nil
		})
		return nil
	})
	m.send(s.await)
}

// await returns all the tasks that have finished, once there is one.
func (s *sweepJob) await() tea.Msg {
	outcomes, open := <-s.arrivals
	if !open {
		return nil
	}
	for range len(s.arrivals) {
		outcomes = append(outcomes, <-s.arrivals...)
	}
	return sweepProgress{s, outcomes}
}

func (m *Model) receive(a sweepProgress) {
	if a.sweepJob != m.sweepJob {
		return
	}
	m.sweepJob.outcomes = append(m.sweepJob.outcomes, a.outcomes...)
	m.changeSweep(func(s *screen.Sweep) {
		s.Summaries, s.Done = s.Plan.Summarize(m.sweepJob.outcomes), len(m.sweepJob.outcomes)/len(s.Plan.Algo)
		s.Left = timeLeft(time.Since(a.began), s.Done, s.Plan.Trials*len(s.Plan.Points))
	})
	m.send(m.sweepJob.await)
}

// timeLeft extrapolates from the tasks that are done. Those go round the points, so they are a fair sample.
func timeLeft(elapsed time.Duration, done, all int) time.Duration {
	return time.Duration(float64(elapsed) * float64(all-done) / float64(max(done, 1)))
}

// askToSaveSweep asks for the folder in which to keep the trials that are done.
func (m *Model) askToSaveSweep() {
	if m.env.Files == nil {
		m.notice.Text = "Over SSH no files can be saved; rislab on your own machine can."
		return
	}
	job, plan := m.sweepJob, m.sweep.Plan
	m.askFor("Save in the folder: ", "It gets the finished trials. Enter alone makes a new folder.", func(folder string) {
		if folder = command.FileName(folder); folder == "" {
			folder = "sweep"
			for n := 2; m.env.Files.Exists(folder); n++ {
				folder = fmt.Sprint("sweep-", n)
			}
		}
		outcomes := slices.Clone(job.outcomes)
		m.scheduler.enqueue(queuedCommand{saves: true, run: func(ctx context.Context, env command.Env, s engine.State) (command.Result, error) {
			report, err := env.SaveSweep(ctx, folder, plan, outcomes)
			return command.Result{State: s, Output: report}, err
		}})
	})
}

// changeSweep changes a copy, since followers may be drawing the one that is shown.
func (m *Model) changeSweep(change func(*screen.Sweep)) {
	s := *m.sweep
	change(&s)
	s.Point, m.sweep = min(max(s.Point, 0), len(s.Plan.Points)-1), &s
}

func (m *Model) closeSweep() {
	if m.sweepJob != nil {
		m.sweepJob.cancel()
	}
	m.sweepJob, m.sweep = nil, nil
	m.modes.pop(sweepLevel)
}

// openTrial opens the chosen point's worst (0), median (1) or best (2) trial so far.
func (m *Model) openTrial(which int) {
	s := m.sweep
	trials := s.Trials()
	if len(trials) == 0 {
		m.notice.Text = "This point has no trial to open yet."
		return
	}
	trial, name := trials[which*(len(trials)-1)/2], s.Plan.Algo[s.Algo]
	drawn, err := s.Plan.Draw(trial.Point, trial.Trial)
	if err != nil {
		m.showError(err)
		return
	}
	m.closeSweep()
	m.abandon()
	m.setEditing(false)
	m.trialSeed = [2]string{drawn.Get("seed"), s.Plan.Base.Get("seed")}
	if changes := drawn.Changes(m.state.Scenario); changes != nil {
		m.submit("set " + strings.Join(changes, " "))
	}
	if drawn.Draws() > 1 {
		m.submit(fmt.Sprint("draw ", trial.Trial))
	}
	if i := slices.Index(m.state.Panes, engine.Pane{Algorithm: name}); i >= 0 {
		m.submit(fmt.Sprint("pane ", i+1))
	} else { // the algorithm is shown only in forks, whose changes the trial did not have
		m.submit(fmt.Sprint("pane ", slices.IndexFunc(m.state.Panes, func(p engine.Pane) bool { return p.Algorithm == name })+1, " ", name))
	}
	m.submit("goto end")
	algorithm, _ := algos.Lookup(name)
	m.notice.Text = fmt.Sprintf("%s's %s of %d trials, at %.1f dB over all users. E says where the error lies, and W jumps to the worst entry.",
		algorithm.Title, []string{"worst", "median", "best"}[which], len(trials), model.DB(trial.NMSE))
}

// sweepMode shows a sweep in the place of the runs.
type sweepMode struct{}

func (sweepMode) level() level                           { return sweepLevel }
func (sweepMode) keys(*Model) []KeyGroup                 { return []KeyGroup{sweepKeys()} }
func (sweepMode) show(m *Model, content *screen.Content) { content.Sweep = m.sweep }

func (sweepMode) unbound(m *Model, _ string, _ tea.Msg) {
	m.notice.Text = "Press esc to close the sweep first."
}

func sweepKeys() KeyGroup {
	return KeyGroup{"In a sweep", []Key{
		bind("left right", "choose a point", func(m *Model, right int) {
			m.changeSweep(func(s *screen.Sweep) { s.Point += 2*right - 1 })
		}).offered(always, "point"),
		bind("1 2 3 4 5 6 7", "choose that point", func(m *Model, which int) { m.changeSweep(func(s *screen.Sweep) { s.Point = which }) }),
		does("tab", "next algorithm", func(m *Model) {
			m.changeSweep(func(s *screen.Sweep) { s.Algo = (s.Algo + 1) % len(s.Plan.Algo) })
		}).offered(ifRoom, "algorithm"),
		does("enter", "open its worst trial", func(m *Model) { m.openTrial(0) }).offered(always, "open worst"),
		does("m", "open its median trial", func(m *Model) { m.openTrial(1) }).offered(ifRoom, "median"),
		does("b", "open its best trial", func(m *Model) { m.openTrial(2) }).offered(ifRoom, "best"),
		does("s", "save it, as a folder that rislab sweep resumes", (*Model).askToSaveSweep).offered(ifRoom, "save"),
		does("esc S", "close the sweep", (*Model).closeSweep).offered(always, "close"),
		helpKey(), quitKey(),
	}}
}

package sweep

// missing says which runs a job has yet to do.
type missing struct {
	plan *Plan
	// lacks has an entry for each trial and row, with the rows varying fastest. Of the
	// rows that share a subject, only the first lacks anything.
	lacks []bool
}

// findMissing returns the runs of the job's share that the source has no lasting outcome of.
func (p *Plan) findMissing(source trialSource, subjects []string, inShare func(Task) bool) (missing, error) {
	rows := rowsBySubject(subjects)
	m := missing{p, make([]bool, p.Trials*len(subjects))}
	for _, shared := range rows {
		for trial := 1; trial <= p.Trials; trial++ {
			*m.at(trial, shared[0]) = inShare(Task{shared[0] / len(p.Algo), trial})
		}
	}
	err := source(func(subject string, o Outcome) {
		if shared := rows[subject]; shared != nil && o.Trial <= p.Trials && p.lasts(shared[0]%len(p.Algo), o) {
			*m.at(o.Trial, shared[0]) = false
		}
	})
	return m, err
}

// lasts reports whether running a trial again would give the same outcome. A user's program may
// have failed for a reason that does not show, such as a module that was not installed.
func (p *Plan) lasts(algo int, o Outcome) bool {
	return o.Failure == "" || !o.Outside && !p.algorithm(algo).External
}

func (m missing) at(trial, row int) *bool {
	return &m.lacks[(trial-1)*len(m.plan.Points)*len(m.plan.Algo)+row]
}

// algorithms returns those that have yet to run on a task.
func (m missing) algorithms(task Task) (algos []int) {
	for algo := range m.plan.Algo {
		if *m.at(task.Trial, m.plan.row(task.Point, algo)) {
			algos = append(algos, algo)
		}
	}
	return algos
}

// tasksIn returns how many of a trial's tasks have a run to do.
func (m missing) tasksIn(trial int) (count int) {
	for point := range m.plan.Points {
		if m.algorithms(Task{point, trial}) != nil {
			count++
		}
	}
	return count
}

// share returns whether a task is the job's. The shards take each point's trials in
// turn, since points differ in cost. A folder without even shards starts each point
// one shard further on, and keeps doing so: some of its shards may have run.
func (p *Plan) share(job Job, evenShards bool) func(Task) bool {
	stride := 1
	if evenShards {
		stride = p.Trials
	}
	return func(task Task) bool {
		return job.Shards == 0 || (task.Trial-1+task.Point*stride)%job.Shards == job.Shard-1
	}
}

package sweep

import (
	"context"
	"errors"
	"slices"
)

// Store puts outcomes that Run gave into a folder, from which RunIn goes on. If the folder then
// lacks no trial, it writes the tables and plots too. It refuses a folder that holds another
// experiment, and outcomes whose program or data file has changed since they ran.
func (p *Plan) Store(ctx context.Context, folder string, outcomes []Outcome) error {
	if err := p.checkOutcomes(outcomes); err != nil {
		return err
	}
	job := Job{Folder: folder}
	c, err := p.claim(ctx, job)
	if err != nil {
		return err
	}
	m, err := p.findMissing(trialsIn(folder), c.subjects, p.share(job, true))
	if err != nil {
		return err
	}
	var lines []byte
	for _, o := range outcomes {
		row := p.row(o.Point, o.Algo)
		if o.Trial > p.Trials || *m.at(o.Trial, row) {
			lines = appendLine(lines, c.subjects[row], o)
		}
		if o.Trial <= p.Trials && !o.Outside {
			*m.at(o.Trial, row) = false
		}
	}
	if log := (journal{folder: journalOf(folder)}); lines != nil {
		err = errors.Join(log.append(lines), log.close())
	}
	if err != nil || slices.Contains(m.lacks, true) {
		return err
	}
	_, err = (&openFolder{Work: Work{p, job}, claimed: c}).finish()
	return errors.Join(err, ctx.Err())
}

// checkOutcomes refuses outcomes that are not the plan's, as it would run now.
func (p *Plan) checkOutcomes(outcomes []Outcome) error {
	revisions, err := revisionsOf(p.Algo)
	if err != nil {
		return err
	}
	for _, o := range outcomes {
		if min(o.Point, o.Algo, o.Trial-1) < 0 || o.Point >= len(p.Points) || o.Algo >= len(p.Algo) {
			return refuse("trial %d of algorithm %d at point %d is not one of this sweep", o.Trial, o.Algo, o.Point)
		}
		if name, _ := split(p.Algo[o.Algo]); o.revision != "" && o.revision != revisions[name] {
			return refuse("%s has changed since these trials ran: sweep again, or undo the change", name)
		}
	}
	return nil
}

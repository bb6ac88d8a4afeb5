package sweep

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
)

// Store puts outcomes that Run gave into a folder, from which RunIn goes on. If the folder then
// lacks no trial, it writes the tables and plots too. It refuses a folder that holds another experiment.
func (p *Plan) Store(ctx context.Context, folder string, outcomes []Outcome) error {
	job := Job{Folder: folder}
	if _, err := p.claim(job); err != nil {
		return err
	}
	log := journal{folder: filepath.Join(folder, "journal")}
	known, err := p.readJournals(log.folder)
	if err != nil {
		return err
	}
	fresh := slices.DeleteFunc(slices.Clone(outcomes), func(o Outcome) bool {
		return slices.ContainsFunc(known, func(k Outcome) bool { return k.Task == o.Task && k.Algo == o.Algo })
	})
	if len(fresh) > 0 {
		err = errors.Join(log.append(fresh), log.close())
	}
	if err == nil && p.missing(append(known, fresh...), job, false) == nil {
		_, err = p.RunIn(ctx, job)
	}
	return err
}

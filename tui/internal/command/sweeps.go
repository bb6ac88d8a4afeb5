package command

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"rislab/scenario/sweep"
)

// SaveSweep stores the finished trials of a sweep in a folder, and says how to go on from there.
func (env Env) SaveSweep(ctx context.Context, folder string, plan *sweep.Plan, outcomes []sweep.Outcome) (string, error) {
	if env.Files == nil {
		return "", errors.New("no files can be saved from here")
	}
	if err := plan.Store(ctx, folder, outcomes); err != nil {
		return "", fmt.Errorf("the sweep was not saved: %w", err)
	}
	resume := []string{"sweep", "--definition", filepath.Join(folder, "sweep.toml"), "--out", folder}
	done, all := len(outcomes)/len(plan.Algo), plan.Trials*len(plan.Points)
	if done < all {
		return fmt.Sprintf("Saved %d of %d draws in %s. This runs the rest, and draws the plot:\n%s", done, all, folder, env.CommandLine(resume...)), nil
	}
	return fmt.Sprintf("Saved the sweep in %s, with its tables and its plot. This prints the table, and takes --trials for more:\n%s", folder, env.CommandLine(resume...)), nil
}

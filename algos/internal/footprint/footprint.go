// Package footprint is the arithmetic in which each algorithm states its memory.
// Every figure is a number of bytes in use, without the garbage collector's slack.
package footprint

import (
	"context"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// Size is what an algorithm's memory depends on.
type Size struct {
	model.Dims
	Cores int
}

// Blocks returns the number of columns of all users together.
func (s Size) Blocks() int { return s.K * s.M }

// Rank returns the number of rows of the pilot matrix in its eigenbasis.
func (s Size) Rank() int { return min(s.Q, s.N) }

// PerEntry returns the size of arrays that have the given bytes for each entry of the channel.
func (s Size) PerEntry(bytes int64) int64 { return bytes * int64(s.Blocks()) * int64(s.N) }

// PerBlock returns the size of arrays that have the given bytes for each block.
func (s Size) PerBlock(bytes int64) int64 { return bytes * int64(s.Blocks()) }

// Mean returns the size of a posterior's mean.
func (s Size) Mean() int64 { return cmat.Bytes(s.Blocks(), s.N) }

// Gram returns the size of an N×N matrix.
func (s Size) Gram() int64 { return cmat.Bytes(s.N, s.N) }

// Need is an upper bound on what an algorithm takes, whatever its rules and its data.
type Need struct {
	Held      int64 // for as long as the estimator lives, with its first iterate but without the problem
	Iteration int64 // by the states of one iteration
	Work      int64 // only during a step or a diagnostic
	// Iterations bounds the run's length. It is 0 if the rules do that.
	Iterations int
}

// tasksRoom bounds the scratch of the tasks that run at one time, so that a
// problem that fits on two cores also fits on sixty-four.
const tasksRoom = 512 << 20

// Tasks returns the scratch of count parallel tasks that each need the given bytes, and run under Limit.
func (s Size) Tasks(count int, each int64) int64 {
	return min(int64(min(count, s.Cores))*each, max(each, tasksRoom))
}

// Crowded reports whether Limit would take any cores away from tasks of this size.
func Crowded(ctx context.Context, each int64) bool {
	return int64(parallel.Cores(ctx))*each > tasksRoom
}

// Limit returns a context with no more cores than there is room for tasks of this size.
func Limit(ctx context.Context, each int64) context.Context {
	if !Crowded(ctx, each) {
		return ctx
	}
	return parallel.Limit(ctx, int(tasksRoom/each))
}

// TrueSupportBytes is what model.TrueSupport needs for each entry: its power, and a sorted copy that grows.
const TrueSupportBytes = 32

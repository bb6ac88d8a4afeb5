// Package parallel spreads independent tasks over the cores.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"rislab/algos/crash"
)

type limitKey struct{}

// Limit returns a context under which For uses at most the given number of cores.
func Limit(ctx context.Context, cores int) context.Context {
	return context.WithValue(ctx, limitKey{}, min(max(cores, 1), Cores(ctx)))
}

// Cores returns the number of cores that For may use under the context.
func Cores(ctx context.Context) int {
	if cores, ok := ctx.Value(limitKey{}).(int); ok {
		return cores
	}
	return runtime.GOMAXPROCS(0)
}

type gateKey struct{}

// turn is how long a caller keeps its place in a gate while it has tasks left.
const turn = time.Millisecond

// Gate returns a context under which For holds a place in the channel while it
// works, and queues again after each turn. Callers that share it share the cores evenly.
func Gate(ctx context.Context, gate chan struct{}) context.Context {
	return context.WithValue(ctx, gateKey{}, gate)
}

// For runs task(0) … task(n−1) and returns when all have ended, or with the
// context's error if some were left out. The split into tasks must not depend
// on the number of cores, and then neither does the result. After a task's panic no other begins,
// and the panic reaches the caller once those under way have ended. A worker's comes as a crash.Report.
func For(ctx context.Context, n int, task func(i int)) error {
	var (
		next   atomic.Int64
		caught atomic.Pointer[error]
		group  sync.WaitGroup
	)
	gate, _ := ctx.Value(gateKey{}).(chan struct{})
	// takeTurn runs tasks, and reports whether any may be left.
	takeTurn := func() bool {
		if gate != nil {
			select {
			case gate <- struct{}{}:
				defer func() { <-gate }()
			case <-ctx.Done():
			}
		}
		for began := time.Now(); gate == nil || time.Since(began) < turn; {
			i := int(next.Add(1)) - 1
			if i >= n || ctx.Err() != nil {
				return false
			}
			task(i)
		}
		return true
	}
	work := func() {
		defer next.Store(int64(n)) // after a panic, this leaves no task for the others
		for takeTurn() {
		}
	}
	for range min(n, Cores(ctx)) - 1 {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					caught.CompareAndSwap(nil, new(crash.Report(cause)))
				}
			}()
			work()
		})
	}
	func() {
		defer group.Wait() // also after a panic, since the caller then releases what the tasks work on
		work()
	}()
	if report := caught.Load(); report != nil {
		panic(*report)
	}
	return ctx.Err()
}

package external

import (
	"context"
	"crypto/sha256"
	"slices"
	"sync"

	"rislab/algos"
)

// mostResults bounds the results that take next to no memory, as failures do.
const mostResults = 256

// cache keeps a program's latest results by the checksum of its revision and their problem. Failures are
// kept too, or a program that hangs would be waited for again and again.
type cache struct {
	room int64 // in bytes; with 0, nothing is kept

	mu      sync.Mutex
	results []*result // the most recently used last
}

type result struct {
	problem   [sha256.Size]byte
	done      chan struct{} // closed once the rest is set
	recording *algos.Recording
	err       error
	bytes     int64 // guarded by the cache's lock
}

// get returns the problem's result, and calls solve unless that is known or being computed.
func (c *cache) get(ctx context.Context, problem [sha256.Size]byte, solve func() (*algos.Recording, error)) (*algos.Recording, error) {
	for c.room > 0 {
		r, isNew := c.find(problem)
		if isNew {
			c.fill(r, solve)
			return r.recording, r.err
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-r.done:
		}
		if r.lasts() {
			return r.recording, r.err
		}
	}
	return solve()
}

// lasts reports whether the result is the program's own, and not that of a run that was given up.
func (r *result) lasts() bool { return r.recording != nil || IsFailure(r.err) }

func (c *cache) find(problem [sha256.Size]byte) (r *result, isNew bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	i := slices.IndexFunc(c.results, func(r *result) bool { return r.problem == problem })
	if r = (&result{problem: problem, done: make(chan struct{})}); i >= 0 {
		r = c.results[i]
		c.results = slices.Delete(c.results, i, i+1)
	}
	c.results = append(c.results, r)
	return r, i < 0
}

func (c *cache) fill(r *result, solve func() (*algos.Recording, error)) {
	defer close(r.done)
	defer c.trim(r)
	r.recording, r.err = solve()
}

// trim books a finished result, and drops the oldest others until all fit.
func (c *cache) trim(finished *result) {
	c.mu.Lock()
	defer c.mu.Unlock()
	finished.bytes = finished.recording.Bytes()
	c.results = slices.DeleteFunc(c.results, func(r *result) bool { return r == finished && !r.lasts() })
	var bytes int64
	for i, r := range slices.Backward(c.results) {
		if bytes += r.bytes; r != finished && (bytes > c.room || len(c.results)-i > mostResults) {
			c.results = slices.Delete(c.results, i, i+1)
		}
	}
}

func (c *cache) drop(problem [sha256.Size]byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.results = slices.DeleteFunc(c.results, func(r *result) bool { return r.problem == problem })
}

func (c *cache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.results = nil
}

package workbench

import (
	"context"
	"io"
	"runtime"
	"sync"
	"testing"

	tea "charm.land/bubbletea/v2"
)

// A lost quit would spin until the test times out.
func TestAWorkbenchThatEndsBeforeItStartsStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	// With more threads than cores, the quit often comes before Bubble Tea is ready for it.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(16 * runtime.NumCPU()))
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			for range 300 {
				if err := New(ctx, options(t, Options{})).Run(tea.WithInput(nil), tea.WithOutput(io.Discard), tea.WithoutSignalHandler()); err != nil {
					t.Error(err)
				}
			}
		})
	}
	group.Wait()
}

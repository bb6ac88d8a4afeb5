package cli

import (
	"path/filepath"
	"sync"
	"time"
)

// watchReplay shows how far the engine has got with a saved run, until stop is called.
func (c *console) watchReplay(path string) (stop func()) {
	m, done := c.newMeter(), make(chan struct{})
	var watcher sync.WaitGroup
	watcher.Go(func() {
		defer m.clear()
		ticker := time.NewTicker(50 * time.Millisecond)
		defer ticker.Stop()
		// The engine reports nothing between two runs, so the last report stays.
		label, share := "Opening "+filepath.Base(path), 0.0
		for {
			if text, reached := c.env.Engine.ProgressShare(); text != "" {
				label, share = "Replaying: "+text, reached
			}
			m.show(share, label)
			select {
			case <-done:
				return
			case <-ticker.C:
			}
		}
	})
	return func() {
		close(done)
		watcher.Wait()
	}
}

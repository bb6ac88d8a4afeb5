package cli

import (
	"bytes"
	"context"
	"os"
	"os/signal"
	"syscall"
)

// endingSignals returns the signals that end a command. Catching SIGHUP would undo nohup, which has it ignored.
// SIGINT is always caught: a script's shell ignores it for every job after &, and the script may yet send it.
func endingSignals() []os.Signal {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT}
	if signal.Ignored(syscall.SIGHUP) {
		return signals
	}
	return append(signals, syscall.SIGHUP)
}

// interruptKeys are Ctrl-C and Ctrl-\.
const interruptKeys = "\x03\x1c"

// untilInterrupted lets a visitor's Ctrl-C end a command that reads no input. Their terminal
// is raw, so it sends the key itself, where a local one would send a signal.
func (c *console) untilInterrupted(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	if !c.hasScreen || c.env.Files != nil {
		return ctx, cancel
	}
	go func() {
		keys := make([]byte, 256)
		for ctx.Err() == nil {
			n, err := c.in.Read(keys) // the end of the visit ends it
			if bytes.ContainsAny(keys[:n], interruptKeys) {
				cancel()
			}
			if err != nil {
				return
			}
		}
	}()
	return ctx, cancel
}

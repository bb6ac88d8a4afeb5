//go:build unix

package cli

import (
	"context"
	"os"
	"os/signal"
	"time"

	tea "charm.land/bubbletea/v2"
	"golang.org/x/sys/unix"

	"rislab/tui/internal/workbench"
)

// allowSuspending makes Ctrl-Z and SIGTSTP restore the terminal before the process stops.
// The result undoes it.
func allowSuspending(ctx context.Context, o *workbench.Options) (undo func()) {
	// A shell with job control gives each job a process group of its own. Without one, as
	// under xterm -e, nothing would continue the process, and the kernel discards SIGTSTP.
	session, err := unix.Getsid(0)
	group, _ := unix.Getpgid(0) // it can't fail for this process
	if err != nil || session == group {
		return func() {}
	}
	signals, events, done := make(chan os.Signal, 1), make(chan tea.Msg), make(chan struct{})
	signal.Notify(signals, unix.SIGTSTP)
	o.Events, o.Suspend = events, func() { stopJob(ctx, group) }
	go func() {
		for range signals {
			select {
			case events <- workbench.SuspendMsg{}:
			case <-done:
			}
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
		close(done)
	}
}

// stopJob stops the process group, which may include a parent such as go run, until it is in the foreground again.
func stopJob(ctx context.Context, group int) {
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, unix.SIGCONT)
	defer signal.Stop(continued)
	for unix.Kill(0, unix.SIGSTOP) == nil {
		<-continued
		if foreground, err := unix.IoctlGetInt(unix.Stdout, unix.TIOCGPGRP); err != nil || foreground == group {
			return
		}
		// The shell continues a job in the background for bg, and also to deliver the signal of kill.
		select {
		case <-ctx.Done():
			os.Exit(0) // the terminal is restored already, and is now the shell's
		case <-time.After(200 * time.Millisecond):
		}
	}
}

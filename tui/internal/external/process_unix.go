//go:build unix

package external

import (
	"os/exec"
	"syscall"
)

func shellCommand(command string, args []string) *exec.Cmd {
	return exec.Command("/bin/sh", append([]string{"-c", command + ` "$@"`, "sh"}, args...)...)
}

// startFamily starts a command, and returns a function that kills it with all that it has started.
// It runs in a session of its own, and so can't read from the terminal or draw on it.
func startFamily(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	return func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // it fails if all have ended
	}, cmd.Start()
}

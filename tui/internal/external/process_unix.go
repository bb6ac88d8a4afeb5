//go:build unix

package external

import (
	"os/exec"
	"syscall"
)

// pathArguments is how the shell spells the two paths.
const pathArguments = `"$@"`

// pathVariables is how a user spells them.
const pathVariables = `"$` + problemVariable + `" "$` + resultVariable + `"`

func shellCommand(command string, files runFiles) *exec.Cmd {
	return exec.Command("/bin/sh", "-c", command, "sh", files.problem, files.result)
}

// startFamily starts a command, and returns a function that kills it with all that it has started.
// It runs in a session of its own, and so can't read from the terminal or draw on it.
func startFamily(cmd *exec.Cmd) (kill func(), err error) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	return func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // it fails if all have ended
	}, cmd.Start()
}

package external

import (
	"cmp"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/windows"
)

// pathArguments is how the shell spells the two paths.
const pathArguments = `"%` + problemVariable + `%" "%` + resultVariable + `%"`

// pathVariables is how a user spells them.
const pathVariables = pathArguments

func shellCommand(command string, _ runFiles) *exec.Cmd {
	cmd := exec.Command(cmp.Or(os.Getenv("ComSpec"), "cmd.exe"))
	// cmd.exe does not undo Go's quoting of arguments. With /S it drops only the outer quotes.
	cmd.SysProcAttr = &syscall.SysProcAttr{
		CmdLine:       `cmd.exe /D /S /C "` + command + `"`,
		CreationFlags: windows.CREATE_NO_WINDOW,
	}
	return cmd
}

// startFamily starts a command, and returns a function that kills it with all that it has started.
func startFamily(cmd *exec.Cmd) (kill func(), err error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		_ = windows.CloseHandle(job)
		return nil, err
	}
	// Its children join the job too. If it can't be put there, it alone is killed.
	if process, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(cmd.Process.Pid)); err == nil {
		_, _ = windows.AssignProcessToJobObject(job, process), windows.CloseHandle(process)
	}
	return func() { _, _, _ = windows.TerminateJobObject(job, 1), cmd.Process.Kill(), windows.CloseHandle(job) }, nil
}

package external

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"rislab/algos"
)

// outsideStatuses are those with which the shell says that it could not start a command (126 and 127),
// or that the command was ended by SIGHUP, SIGINT, SIGKILL, SIGTERM or a limit on its time or its files.
var outsideStatuses = []int{126, 127, 128 + 1, 128 + 2, 128 + 9, 128 + 15, 128 + 24, 128 + 25}

// shortagePattern matches what the system, Python and MATLAB say when the machine lacks something.
var shortagePattern = regexp.MustCompile(`(?i)no space left|not enough space|quota exceeded|file too large|input/output error|too many open files|` +
	`cannot allocate memory|out of memory|MemoryError|license (checkout failed|manager error)`)

// Is makes a failure that the machine or the time limit has caused an algos.ErrOutside.
func (f *Failure) Is(target error) bool { return target == algos.ErrOutside && f.outside }

// blameMachine marks a failure as not the program's own if its output tells of a shortage, or if its
// folder has no room for one more file. Octave ends with status 0 when it can't write its result.
func (f *Failure) blameMachine(folder string, content []byte) {
	f.outside = f.outside || shortagePattern.MatchString(f.Output)
	if err := os.WriteFile(filepath.Join(folder, "room"), content, 0o600); err != nil && !f.outside {
		f.Cause = fmt.Sprintf("%s, and %s has no room", f.Cause, filepath.Dir(folder))
		f.outside = true
	}
}

func isOutsideStatus(status int) bool { return slices.Contains(outsideStatuses, status) }

// outsideError is a fault of the machine that kept the program from running.
type outsideError struct{ error }

func (outsideError) Is(target error) bool { return target == algos.ErrOutside }

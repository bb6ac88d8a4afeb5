//go:build unix

package files

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"golang.org/x/sys/unix"
)

var descriptorFolder = regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd$`)

// listsDescriptors reports whether the folder's entries are a process's open files.
func listsDescriptors(folder string) bool {
	folder, err := filepath.Abs(folder)
	return err == nil && descriptorFolder.MatchString(folder)
}

// openStream opens a device, a pipe or a descriptor. One of our own descriptors is
// duplicated: opened again, it would have its own position and overwrite other output.
func (to destination) openStream() (*os.File, error) {
	owner := descriptorFolder.FindStringSubmatch(to.folder)
	number, err := strconv.Atoi(to.name)
	if err != nil || owner == nil || owner[1] != "" && owner[1] != strconv.Itoa(os.Getpid()) {
		return os.OpenFile(to.Path, os.O_WRONLY|os.O_APPEND, 0)
	}
	if flags, err := unix.FcntlInt(uintptr(number), unix.F_GETFL, 0); err != nil || flags&unix.O_ACCMODE == unix.O_RDONLY {
		return nil, errors.New("it is not open for writing")
	}
	duplicate, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(duplicate), to.Path), nil
}

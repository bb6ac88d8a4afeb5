//go:build !unix

package files

import "os"

func listsDescriptors(string) bool { return false }

func (to destination) openStream() (*os.File, error) { return os.OpenFile(to.Path, os.O_WRONLY, 0) }

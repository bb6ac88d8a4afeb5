package external

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

var (
	// sourceEndings are those of code.
	sourceEndings = strings.Fields(`.py .pyc .pyz .pyx .ipynb .m .mlx .p .oct .jl .r .sh .bash .zsh .bat .cmd .ps1 .pl .rb .lua .js .mjs .ts .wl .wls .sci .sce
		.c .cc .cpp .cxx .cu .h .hpp .f .f90 .go .rs .java .jar .exe .so .dll .dylib`)
	// dataEndings are those of files that are no programs, even on a disk that marks every file as executable.
	dataEndings = strings.Fields(`.txt .csv .tsv .json .jsonl .yaml .xml .dat .mat .npy .npz .h5 .hdf5 .pkl .png .pdf .svg`)
)

// isSource reports whether a file is code or an executable. One run can't tell
// a write from an edit, so the program is never believed to have written such a file.
func isSource(path string) bool {
	ending := strings.ToLower(filepath.Ext(path))
	info, err := os.Stat(path)
	isExecutable := err == nil && info.Mode()&0o111 != 0 && !slices.Contains(dataEndings, ending)
	return isExecutable || slices.Contains(sourceEndings, ending)
}

// outputs tells the files that a program writes from those that its user edits, since a command names both alike.
// A file that is no source may be an output until it changes between runs, or a successful run leaves it as it was.
//
// Each method reads the files under the lock, so that no run begins or ends meanwhile. A file that can't be read
// counts as missing here, and the next revision reports the error.
type outputs struct {
	among *sources

	mu      sync.Mutex
	running int
	// original holds the files that may be outputs, as they were before the first run. It is nil until then.
	original checksums
	latest   checksums // as the latest run left them
}

// readCandidates reads the files, unless all are known not to be outputs, as is usual after the first run.
func (o *outputs) readCandidates() checksums {
	if o.original != nil && len(o.original) == 0 {
		return nil
	}
	now, _ := o.among.read()
	return now
}

// beginRun returns the files as a run finds them, for endRun.
func (o *outputs) beginRun() checksums {
	o.mu.Lock()
	defer o.mu.Unlock()
	now := o.readCandidates()
	o.dropEdited(now)
	if o.original == nil {
		o.original = maps.Clone(now)
		maps.DeleteFunc(o.original, func(path string, _ checksum) bool { return isSource(path) })
	}
	o.running++
	return now
}

// endRun takes note of what a run has written. One that failed may have ended before it wrote anything.
func (o *outputs) endRun(before checksums, succeeded bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.running--
	o.latest = o.readCandidates()
	for path := range o.original {
		if succeeded && o.latest[path] == before[path] {
			delete(o.original, path)
		}
	}
}

// withoutWrites returns the files as they would be if the program had written none of them.
func (o *outputs) withoutWrites() (checksums, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	now, err := o.among.read()
	if err != nil {
		return nil, err
	}
	o.dropEdited(now)
	maps.Copy(now, o.original)
	return now, nil
}

// dropEdited forgets the files that have changed while the program was not running.
func (o *outputs) dropEdited(now checksums) {
	for path := range o.original {
		if o.running == 0 && now[path] != o.latest[path] {
			delete(o.original, path)
		}
	}
}

package cli

import (
	"errors"
	"fmt"

	"rislab/scenario/files"
	"rislab/tui/internal/class"
)

// checkResults refuses a --results that names a file with something else in it.
func (f serveFlags) checkResults() error {
	inputs := []files.File{{Path: f.data, Kind: "the data file"}, {Path: f.HostKey, Kind: "the host key"}, {Path: f.PresenterKeys, Kind: "a key file"}, {Path: f.AuthorizedKeys, Kind: "a key file"}}
	if err := files.Check(inputs, files.File{Path: f.results, Kind: "a class's results", Ours: class.IsResults}); err != nil {
		return wrongCall{err}
	}
	return nil
}

// keepClass gives the class its files. It is saved beside the results, whose numbers it explains, or else beside the host key.
func (h *host) keepClass(f serveFlags) (stop func() error, err error) {
	beside := f.results
	if f.results == "" || class.IsStream(f.results) {
		beside = f.HostKey
	}
	kept := class.Files{Saved: beside + ".class", Results: f.results, Names: f.resultNames, Log: f.Log}
	stop, err = h.class.Keep(kept)
	// Servers on several ports may share a host key.
	for n := 2; errors.Is(err, class.ErrInUse) && beside == f.HostKey; n++ {
		kept.Saved = fmt.Sprintf("%s.%d.class", beside, n)
		stop, err = h.class.Keep(kept)
	}
	if errors.Is(err, class.ErrInUse) {
		return nil, fmt.Errorf("%w: stop that one, or give this one other --results", err)
	}
	return stop, err
}

package scenario

import (
	"fmt"
	"os"
	"slices"
)

// stampOf returns a text that changes whenever one of the files does.
func stampOf(paths ...string) (stamp string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			stamp += fmt.Sprintln(info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp
}

// DataChange returns "" while the data's files are as they were read, or are gone.
// Otherwise it returns a text that is another one after each further change.
func (s Scenario) DataChange() string {
	if now := stampOf(s.DataFiles()...); s.data != nil && now != s.data.stamp {
		return now
	}
	return ""
}

// Reread returns the scenario with its data as that is now. lost names the variables that were in
// use and no longer are: a file that is still being written can look whole but for those.
func (s Scenario) Reread() (fresh Scenario, lost []string, err error) {
	if s.data == nil {
		return s, nil, nil
	}
	if fresh, err = Load(s.Source()); err != nil {
		return s, nil, err
	}
	return fresh, slices.DeleteFunc(slices.Clone(s.data.Variables), func(name string) bool { return slices.Contains(fresh.data.Variables, name) }), nil
}

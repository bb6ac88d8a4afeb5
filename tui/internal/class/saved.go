package class

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

	"rislab/scenario/files"
)

const (
	// version is the newest format of a saved class.
	version = 1
	// longestBreak parts a class that was interrupted from the next one, which starts with no votes.
	longestBreak = 2 * time.Hour
)

// saved is a class as its file holds it.
type saved struct {
	Version   int       `json:"rislab_class"`
	Enrolled  int       `json:"enrolled"`
	Students  []student `json:"students"`
	Polls     []*poll   `json:"polls,omitempty"`
	Bookmark  Bookmark  `json:"bookmark,omitzero"`
	Turned    time.Time `json:"turned,omitzero"`
	Unwritten []result  `json:"unwritten,omitempty"` // results that their own file could not take
}

// encode returns the class as the text of its file.
func (c *Class) encode(withNames bool, unwritten []result) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := saved{Version: version, Enrolled: c.enrolled, Bookmark: c.bookmark, Turned: c.turned, Unwritten: slices.Concat(unwritten, c.results)}
	for i, student := range c.students {
		s.Students = append(s.Students, *student)
		if !withNames {
			s.Students[i].Name = ""
		}
	}
	for _, p := range c.polls {
		s.Polls = append(s.Polls, p)
	}
	return json.Marshal(s)
}

// writeSaved replaces the file, which only its owner may read, since it holds the students' codes.
func writeSaved(path string, text []byte) error {
	f, err := openForAdding(path)
	if err != nil {
		return err
	}
	if err := f.Close(); err != nil {
		return err
	}
	return files.WriteBytes(path, append(text, '\n')) // it keeps the file's mode
}

// readSaved returns an empty class for a file that is missing or empty.
func readSaved(path string) (s saved, err error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(text) == 0 {
		return s, nil
	}
	if err != nil {
		return s, fmt.Errorf("can't read who the students are: %w", err)
	}
	err = json.Unmarshal(text, &s)
	switch {
	case s.Version > version:
		return s, fmt.Errorf("%s is a class of version %d, and this rislab reads up to %d: use a newer one", path, s.Version, version)
	case err != nil || !s.isValid():
		return s, fmt.Errorf("%s should say who the students are, but is damaged or is another file: move it away, and they all join anew", path)
	}
	return s, nil
}

func (s saved) isValid() bool {
	taken := map[int]bool{}
	for _, student := range s.Students {
		if student.Number < 1 || student.Number > s.Enrolled || taken[student.Number] || student.Code != "" && !codeForm.MatchString(student.Code) {
			return false
		}
		taken[student.Number] = true
	}
	for _, p := range s.Polls {
		if p == nil {
			return false
		}
		for _, v := range p.Votes {
			if v.Choice < 1 || v.Choice > min(len(p.Page.choices()), len(Counts{})) {
				return false
			}
		}
	}
	return s.Version >= 1 && s.Enrolled >= 0
}

// restore takes up a saved class. The students always come back, and what they did only if that was lately.
func (c *Class) restore(s saved) {
	c.enrolled, c.polls = s.Enrolled, map[Page]*poll{}
	for _, student := range s.Students {
		c.students = append(c.students, &student)
	}
	if time.Since(s.Turned) < longestBreak {
		c.bookmark, c.turned = s.Bookmark, s.Turned
	}
	for _, p := range s.Polls {
		if time.Since(p.Changed) >= longestBreak {
			continue
		}
		p.closedEarlier = p.Revealed
		c.polls[p.Page] = p
	}
}

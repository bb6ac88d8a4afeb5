package class

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// releasedRows are those of testdata/version1.csv, which release 6eeeec6 wrote.
const releasedRows = "1/1/4 1/2/16 1/3/768 1/3/16"

func (s *served) saveByRename(text string) {
	check(s.T, os.WriteFile(s.Results+"~", []byte(text), 0o600))
	check(s.T, os.Rename(s.Results+"~", s.Results))
}

func TestEarlierResultsAreAddedToUnderNewNumbers(t *testing.T) {
	released := read(t, "testdata/version1.csv")
	for name, text := range map[string]string{
		"as released":        released,
		"no final line end":  strings.TrimSpace(released),
		"from a spreadsheet": "\ufeff" + strings.ReplaceAll(released, "\n", "\r\n"),
		"a further column":   strings.Replace(strings.ReplaceAll(released, "\n", ",\"a\nnote\"\n"), "a\n", "", 1),
	} {
		t.Run(name, func(t *testing.T) {
			s := serve(t, filesWith(t, text, ""))
			s.vote("new", 1)
			if s.holds(releasedRows + " 1/4/4"); !strings.HasPrefix(read(t, s.Results), text) {
				t.Error("the earlier rows have changed")
			}
		})
	}
}

func TestResultsThatWereCutAtAnyByteAreMended(t *testing.T) {
	const row = "2026-01-05T10:00:09Z,vote,surface,3,\"How many, \"\"roughly\"\"?\",1,7,Zoë,4,false\n"
	released := read(t, "testdata/version1.csv")
	for cut := 1; cut < len(row)-1; cut++ {
		// A server that went on after its disk was full added the next row to the torn one.
		for _, next := range []string{"", row} {
			if c := parse(released + row[:cut] + next); c.text != released+next || !slices.Equal(c.torn, []string{row[:cut]}) {
				t.Fatalf("cut at %d: set aside %q, and left\n%s", cut, c.torn, c.text)
			}
		}
	}
	for text, want := range map[string]string{
		released + row[:len(row)-3]:       releasedRows + " 1/8/4",
		strings.TrimSpace(released) + row: releasedRows + " 1/7/4 1/8/4",
		released[:20]:                     "1/1/4",
	} {
		s := serve(t, filesWith(t, text, ""))
		s.vote("new", 1)
		if s.holds(want); strings.HasSuffix(text, ",fal") && read(t, s.Results+".torn") != row[:len(row)-3]+"\n" {
			t.Error("the torn row is lost")
		}
	}
}

func TestNoVoteIsLostToAnEditor(t *testing.T) {
	for name, save := range map[string]func(s *served, text string){
		"by rename":           (*served).saveByRename,
		"in place":            func(s *served, text string) { check(s.T, os.WriteFile(s.Results, []byte(text), 0o600)) },
		"with no line end":    func(s *served, text string) { s.saveByRename(strings.TrimSpace(text)) },
		"by removing it":      func(s *served, _ string) { check(s.T, os.Remove(s.Results)) },
		"with rewritten text": func(s *served, text string) { s.saveByRename(strings.ReplaceAll(text, "surface", "Surface")) },
	} {
		t.Run(name, func(t *testing.T) {
			s := serve(t, filesWith(t, "", ""))
			s.vote("a", 1)
			opened := read(t, s.Results)
			s.vote("a", 2)
			save(s, opened)
			s.vote("b", 3)
			s.holds("1/1/4 1/1/16 1/2/768")
		})
	}
}

func TestRowsThatPandasHasRewrittenAreNotAddedAgain(t *testing.T) {
	s := serve(t, filesWith(t, "", ""))
	s.vote("a", 1)
	s.vote("b", 2)
	rewritten := regexp.MustCompile(`T(\S{8})Z`).ReplaceAllString(read(t, s.Results), " $1+00:00")
	rewritten = strings.Replace(rewritten, ",1,2,", ",1.0,2.0,", 1)
	s.saveByRename(rewritten)
	s.vote("c", 3)
	if added, kept := strings.CutPrefix(read(t, s.Results), rewritten); !kept || strings.Count(added, "\n") != 1 {
		t.Error(read(t, s.Results))
	}
}

func TestRowsComeBackWithoutAFurtherVoteUnlessTheyWereDeleted(t *testing.T) {
	s := serve(t, filesWith(t, "", ""))
	s.vote("a", 1)
	s.vote("b", 2)
	lines := slices.Collect(strings.Lines(read(t, s.Results)))
	s.vote("c", 3)
	s.saveByRename(lines[0] + lines[2])
	for deadline := time.Now().Add(time.Minute); len(s.rows()) < 2 && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	s.holds("1/2/16 1/3/768")
}

func TestResultsThatNoFileTakesGoToTheLog(t *testing.T) {
	s := serve(t, filesWith(t, "", ""))
	s.keeper.mu.Lock()
	for _, path := range []string{s.Results, s.Saved} {
		check(t, os.Remove(path))
		check(t, os.Mkdir(path, 0o700))
	}
	s.keeper.mu.Unlock()
	s.vote("a", 3)
	if err := s.stop(); err == nil || !strings.Contains(err.Error(), "in the log") || !strings.Contains(s.log.String(), ",1,1,,768,false") {
		t.Errorf("%v\n%s", err, s.log)
	}
}

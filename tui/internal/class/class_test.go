package class

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

var (
	question  = Page{Lesson: "surface", Number: 3, Question: "How many, \"roughly\"?", Choices: "4\n16\n768"}
	challenge = Page{Lesson: "surface", Number: 6, Question: "Use fewer pilots."}
)

// served is a class with its files, which is at the question.
type served struct {
	*testing.T
	*Class
	Files
	stop func() error
	log  *bytes.Buffer
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return string(text)
}

func filesWith(t *testing.T, results, saved string) Files {
	path := filepath.Join(t.TempDir(), "results.csv")
	f := Files{Results: path, Saved: path + ".class", Log: slog.New(slog.DiscardHandler)}
	for path, text := range map[string]string{f.Results: results, f.Saved: saved} {
		if text != "" {
			check(t, os.WriteFile(path, []byte(text), 0o600))
		}
	}
	return f
}

func serve(t *testing.T, f Files) *served {
	t.Helper()
	return serveAt(t, f, Bookmark{Page: question})
}

func serveAt(t *testing.T, f Files, at Bookmark) *served {
	t.Helper()
	s := &served{T: t, Class: new(Class), Files: f, log: new(bytes.Buffer)}
	s.Log = slog.New(slog.NewTextHandler(s.log, nil))
	stop, err := s.Keep(s.Files, func() {})
	check(t, err)
	s.stop = stop
	t.Cleanup(func() { _ = stop() })
	s.TurnTo(at)
	return s
}

// afterKill returns a class with the files as they are now, before any orderly end.
func (s *served) afterKill() *served {
	f := filesWith(s.T, read(s.T, s.Results), read(s.T, s.Saved))
	f.Names = s.Names
	return serve(s.T, f)
}

func (s *served) vote(key string, choice int) {
	s.Helper()
	if refusal := s.Vote(s.Join(Identity{Key: key}).Number, question, choice, choice == 2); refusal != "" {
		s.Fatal(refusal)
	}
}

// rows returns the round, student and answer of each row, and requires that the file is one whole table.
func (s *served) rows() (rows []string) {
	s.Helper()
	all, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(read(s.T, s.Results), "\ufeff"))).ReadAll()
	check(s.T, err)
	for _, r := range all[1:] {
		if _, err := time.Parse(time.RFC3339, r[0]); err != nil || r[9] != "true" && r[9] != "false" {
			s.Fatalf("the row %q", r)
		}
		rows = append(rows, r[5]+"/"+r[6]+"/"+r[8])
	}
	return rows
}

func (s *served) holds(want string) {
	s.Helper()
	if got := strings.Join(s.rows(), " "); got != want {
		s.Fatalf("the results are %s, want %s", got, want)
	}
}

func TestThereIsNoBubbleTeaInAClass(t *testing.T) {
	out, err := exec.Command("go", "list", "-deps", ".").Output()
	check(t, err)
	if !bytes.Contains(out, []byte("encoding/csv")) || bytes.Contains(out, []byte("bubble")) {
		t.Errorf("%s", out)
	}
}

func TestStudentsAndTheirVotesOutliveAKill(t *testing.T) {
	s := serve(t, filesWith(t, "", ""))
	s.vote("anna", 1)
	keyless := s.Join(Identity{Name: "Benjamin"})
	s.AskAgain(question)
	s.Vote(keyless.Number, question, 3, false)
	s.Solve(keyless.Number, challenge, "pilots=11")
	s.RememberTheme(keyless.Number, Theme{Light: true})
	s.Join(Identity{Key: "silent"})
	if info, err := os.Stat(s.Saved); err != nil || runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 || strings.Contains(read(t, s.Saved), "Benjamin") {
		t.Errorf("others can read the codes, or a name is kept unasked: %v", err)
	}

	s = s.afterKill()
	s.vote("new", 2)
	back := s.Join(Identity{Code: strings.ToLower(keyless.Code)})
	s.Solve(back.Number, challenge, "pilots=10")
	s.vote("anna", 2)
	s.holds("1/1/4 2/2/768 1/2/pilots=11 2/4/16 2/1/16")
	if got, want := s.Tally(question), (Tally{Counts: Counts{0, 2, 1}, Earlier: Counts{1}, Answered: 3}); got != want || !back.Theme.Light {
		t.Errorf("got %+v and %+v", got, back.Theme)
	}
}

func TestVotesAtOneTimeAreEachWrittenOnce(t *testing.T) {
	s := serve(t, filesWith(t, "", ""))
	var group sync.WaitGroup
	want := make([]string, 60)
	for i := range want {
		group.Go(func() {
			number := s.Join(Identity{}).Number
			s.Vote(number, question, 1+i%2, i%2 == 1)
			want[i] = fmt.Sprint("1/", number, "/", []int{4, 16}[i%2])
		})
	}
	group.Wait()
	s = s.afterKill()
	if got := s.rows(); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) || s.Tally(question).Counts != (Counts{30, 30}) {
		t.Error(got, s.Tally(question))
	}
}

func TestAClosedVoteOpensInANewRoundAfterARestart(t *testing.T) {
	s := serve(t, filesWith(t, "", ""))
	s.vote("anna", 1)
	s.TurnTo(Bookmark{Page: question, Answered: true})
	s = s.afterKill()
	s.vote("anna", 2)
	s.holds("1/1/4 2/1/16")
}

func TestAPresenterWhoReturnsToAnAnswerFindsItsVotes(t *testing.T) {
	s := serve(t, filesWith(t, "", ""))
	s.vote("anna", 1)
	answer := Bookmark{Page: question, Answered: true}
	s.TurnTo(answer)
	s = serveAt(t, filesWith(t, read(t, s.Results), read(t, s.Saved)), answer)
	if choice, revealed := s.Standing(1, question); choice != 1 || !revealed || s.Tally(question).Answered != 1 {
		t.Errorf("choice %d, revealed %v, %+v", choice, revealed, s.Tally(question))
	}
	s.AskAgain(question)
	s.AskAgain(question)
	s.vote("anna", 2)
	if s.holds("1/1/4 2/1/16"); s.Tally(question).Earlier != (Counts{1}) {
		t.Errorf("the first round is lost: %+v", s.Tally(question))
	}
}

func TestVotesDoNotPassToARewrittenQuestion(t *testing.T) {
	s := serve(t, filesWith(t, "", ""))
	s.vote("anna", 3)
	rewritten := question
	rewritten.Choices = "4\n16"
	if got := s.afterKill().Tally(rewritten); got != (Tally{}) {
		t.Error(got)
	}
}

func TestASavedClassOfVersion1Opens(t *testing.T) {
	old := read(t, "testdata/version1.class")
	recent := regexp.MustCompile(`"(changed|turned)": "[^"]*"`).ReplaceAllString(old, `"$1": "`+time.Now().Format(time.RFC3339)+`"`)
	for text, want := range map[string]int{old: 0, recent: 3} {
		s := serve(t, filesWith(t, "", text))
		choice, _ := s.Standing(s.Join(Identity{Code: "K7Q2MX"}).Number, question)
		if s.Join(Identity{Key: "SHA256:anna"}).Number != 1 || s.Join(Identity{}).Number != 6 || choice != want || s.Roster(question)[1].Label != "Ben (4)" {
			t.Errorf("the choice is %d, want %d, of %+v", choice, want, s.Roster(question))
		}
		s.holds("1/4/768")
	}
}

func TestASavedClassThatIsDamagedOrNewerIsRefusedAndKept(t *testing.T) {
	good := read(t, "testdata/version1.class")
	for text, want := range map[string]string{
		good[:len(good)/2]: "move it away", "{}": "move it away", `{"rislab_class": 1, "polls": [null]}`: "move it away", `{"rislab_class": 2}`: "use a newer one",
		strings.Replace(good, `"choice": 3`, `"choice": 4`, 1): "move it away", strings.Replace(good, "K7Q2MX", `\u001b[2J`, 1): "move it away",
	} {
		f := filesWith(t, "", text)
		if _, err := new(Class).Keep(f, func() {}); err == nil || !strings.Contains(err.Error(), want) || read(t, f.Saved) != text {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestANameStaysWithItsStudentAndKeepsItsJoiners(t *testing.T) {
	f := filesWith(t, "", "")
	f.Names = true
	s := serve(t, f)
	const name = "علی\u200cرضا 👩\u200d💻"
	code := s.Join(Identity{Name: name + "\u202e\a", User: "class"}).Code
	s = s.afterKill()
	s.Vote(s.Join(Identity{Code: code, User: "class"}).Number, question, 1, false)
	if text := read(t, s.Results); !strings.Contains(text, ",1,"+name+"??,4,") {
		t.Errorf("%q", text)
	}
}

func TestAFullClassForgetsWhoHasBeenAwayLongest(t *testing.T) {
	c := new(Class)
	for i := range mostStudents {
		c.Leave(c.Join(Identity{Key: fmt.Sprint(i + 1)}).Number)
	}
	c.Leave(c.Join(Identity{Key: "1"}).Number)
	c.Join(Identity{Key: "new"})
	if first, second := c.Join(Identity{Key: "1"}), c.Join(Identity{Key: "2"}); first.Number != 1 || second.Number != mostStudents+2 {
		t.Error(first, second)
	}
}

//go:build unix

package e2e

import (
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// results returns the rows of the server's results, without the header and the times.
func (s *server) results() (rows []string) {
	f, err := os.Open(filepath.Join(s.folder, "results.csv"))
	check(s, err)
	defer func() { _ = f.Close() }()
	all, err := csv.NewReader(f).ReadAll()
	check(s, err)
	for _, row := range all[1:] {
		rows = append(rows, strings.Join(row[1:], "|"))
	}
	return rows
}

func (s *server) followWithoutKey(args ...string) *terminal {
	cmd := s.ssh("student", append([]string{"-t", "-l", "class", "-oPubkeyAuthentication=no", "--", "follow"}, args...)...)
	cmd.Args = slices.DeleteFunc(cmd.Args, func(arg string) bool { return arg == "-oBatchMode=yes" }) // it allows only keys
	return start(s, 80, 24, cmd)
}

func TestAVoteOverSSH(t *testing.T) {
	t.Parallel()
	s := serve(t, "--presenter-keys", "teacher.pub", "--results", "results.csv", "--results-names")
	teacher := s.visit("teacher", 80, 24, "present", "surface", "--page", "3")
	teacher.expect("0 of 0 answered")
	teacher.press("J")
	teacher.expect("ssh -t -p "+s.port+" 127.0.0.1 follow", "▀")
	teacher.press("J")
	var students []*terminal
	for i, join := range []func() *terminal{
		func() *terminal { return s.visit("student", 80, 24, "follow", "--name", "'=1+1'") },
		func() *terminal { return s.visit("stranger", 80, 24, "follow", "--name", "Ben") },
		func() *terminal { return s.followWithoutKey() },
	} {
		students = append(students, join())
		students[i].expect("Vote with 1 to 3")
		students[i].press(fmt.Sprint(i + 1))
		teacher.expect(fmt.Sprintf("%d of %[1]d answered", i+1))
	}

	code := regexp.MustCompile(`code (\w+)`).FindStringSubmatch(students[2].text())[1]
	students[0].close()
	students[2].close()
	teacher.expect("1 following")
	students[0], students[2] = s.visit("student", 80, 24, "follow", "--name", "'=1+1'"), s.followWithoutKey("--code", code)
	students[0].expect("4 ◀")
	students[2].expect("768 ◀")
	students[2].press("2")
	students[2].expect("16 ◀")
	teacher.press("h")
	students[1].expect("3 votes", "2 (67%)", "1 (33%)")
	teacher.press("]")
	students[0].expect("It needs 16", "Not “4”")
	students[2].expect("You were right")

	const question = "vote|surface|3|How many pilots would plain linear algebra need?|1|"
	want := []string{question + "1|'=1+1|4|false", question + "2|Ben|16|true", question + "3|class|768|false", question + "3|class|16|true"}
	if got := s.results(); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
	s.refuses(s.ssh("student", "-tt", "--", "follow", "--code", "AAAAAA"), "nobody in this class")
}

func TestResultsHaveNoNamesAndSpoilNoFile(t *testing.T) {
	t.Parallel()
	s := serve(t, "--presenter-keys", "teacher.pub", "--results", "results.csv")
	s.visit("teacher", 80, 24, "present", "surface", "--page", "3").expect("answered")
	student := s.visit("student", 80, 24, "follow", "--name", "Anna")
	student.expect("Vote with")
	student.press("2")
	student.expect("16 ◀")
	if got := s.results(); len(got) != 1 || !strings.HasSuffix(got[0], "|1|1||16|true") {
		t.Error(got)
	}
	for path, want := range map[string]string{"student.pub": "is there already", "host": "the host key"} {
		cmd := exec.Command(binary, "serve", "--listen", "127.0.0.1:0", "--host-key", "host", "--presenter-keys", "teacher.pub", "--results", path)
		cmd.Dir = s.folder
		s.refuses(cmd, want)
	}
}

// BenchmarkVoting has 200 followers vote within two seconds, and times each from the key to the frame that shows the vote.
func BenchmarkVoting(b *testing.B) {
	const followers = 200
	for b.Loop() {
		s := serve(b, "--presenter-keys", "teacher.pub", "--results", "results.csv")
		teacher := s.visit("teacher", 80, 24, "present", "surface", "--page", "3")
		var clients []*client
		for i := range followers {
			key := fmt.Sprint("key", i)
			check(b, exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", filepath.Join(s.folder, key)).Run())
			c := s.connect(key, "follow")
			c.awaited = "changes it"
			clients = append(clients, c.watch())
		}
		teacher.expect("0 of 200 answered")
		time.Sleep(2 * time.Second)
		var group sync.WaitGroup
		times := make([]time.Duration, followers)
		for i, c := range clients {
			group.Go(func() {
				time.Sleep(time.Duration(i) * 2 * time.Second / followers)
				began := time.Now()
				c.press(fmt.Sprint(1 + i%3))
				times[i] = c.await(b, began)
			})
		}
		group.Wait()
		teacher.press("h")
		teacher.expect("200 votes", "67 (34%)", "66 (33%)")
		if rows := s.results(); len(rows) != followers || len(slices.Compact(slices.Sorted(slices.Values(rows)))) != followers {
			b.Errorf("%d rows for %d votes", len(rows), followers)
		}
		reportQuantiles(b, times)
	}
}

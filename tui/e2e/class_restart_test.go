//go:build unix

package e2e

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// restart ends the server with a signal, and starts another in its folder and on its port.
func (s *server) restart(signal syscall.Signal) {
	check(s, s.cmd.Process.Signal(signal))
	_ = s.cmd.Wait() // a killed server has no status of its own
	s.launch(append(s.cmd.Args[1:], "--listen", "127.0.0.1:"+s.port))
}

func TestAClassThatIsKilledInMidQuestionKeepsEachVoteUnderItsStudent(t *testing.T) {
	t.Parallel()
	s := serve(t, "--presenter-keys", "teacher.pub", "--results", "results.csv", "--results-names")
	const persian = "علی\u200cرضا👩\u200d💻"
	vote := func(student *terminal, sees, key, choice string) {
		t.Helper()
		student.expect(sees)
		student.press(key)
		student.expect(choice + " ◀")
	}
	s.visit("teacher", 80, 24, "present", "surface", "--page", "3").expect("0 of 0 answered")
	vote(s.visit("student", 80, 24, "follow", "--name", "Anna"), "Vote with", "1", "4")
	ali := s.followWithoutKey("--name", persian)
	vote(ali, "Vote with", "3", "768")
	code := regexp.MustCompile(`code (\w+)`).FindStringSubmatch(ali.text())[1]
	s.visit("stranger", 80, 24, "follow", "--name", "Ben").expect("Vote with")

	s.restart(syscall.SIGKILL)

	// They come back in another order, after somebody new, and nobody repeats their name.
	teacher := s.visit("teacher", 80, 24, "present")
	teacher.expect("How many pilots", "2 of 2 answered")
	vote(s.followWithoutKey("--name", "Dora"), "Vote with", "1", "4")
	vote(s.visit("stranger", 80, 24, "follow"), "Vote with", "3", "768")
	vote(s.followWithoutKey("--code", code), "768 ◀", "2", "16")
	anna := s.visit("student", 80, 24, "follow")
	anna.expect("4 ◀")
	teacher.expect("4 of 4 answered")
	teacher.press("o")
	teacher.expect("Anna (1)", "علیرضا👩💻 (2)", "Ben (3)", "Dora (4)")
	teacher.press(enter, "]")
	anna.expect("Not “4”")

	const question = "vote|surface|3|How many pilots would plain linear algebra need?|1|"
	want := []string{"1|Anna|4|false", "2|" + persian + "|768|false", "4|Dora|4|false", "3|Ben|768|false", "2|" + persian + "|16|true"}
	for i := range want {
		want[i] = question + want[i]
	}
	if got := s.results(); !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestTheLineThatAStoppingServerPrintsLeadsBack(t *testing.T) {
	t.Parallel()
	s := serve(t, "--presenter-keys", "teacher.pub", "--max-visitors", "2")
	s.visit("teacher", 80, 24, "present", "surface", "--page", "3").expect("answered")
	student := s.followWithoutKey()
	student.expect("Vote with")
	student.press("2")
	student.expect("16 ◀")

	s.restart(syscall.SIGTERM)
	student.expect("shutting down")
	student = s.followWithoutKey(strings.Fields(regexp.MustCompile(`--code \w+`).FindString(student.text()))...)
	student.expect("waiting for the presenter")
	// The last place is taken before the presenter is back.
	s.visit("student", 80, 24, "follow").expect("waiting for the presenter")
	s.refuses(s.ssh("stranger", "--", "list"), "the server is full")
	s.visit("teacher", 80, 24, "present", "surface").expect("1 of 2 answered")
	student.expect("16 ◀")
}

func TestTwoServersNeverShareAClass(t *testing.T) {
	if !*long {
		t.Skip("it waits for a server that might be shutting down")
	}
	t.Parallel()
	s := serve(t, "--presenter-keys", "teacher.pub", "--results", "results.csv")
	second := exec.Command(binary, s.cmd.Args[1:]...)
	second.Dir = s.folder
	s.refuses(second, "in use by another server")

	s = serve(t, "--presenter-keys", "teacher.pub")
	(&server{TB: t, folder: s.folder}).launch(s.cmd.Args[1:])
	_, err := os.Stat(filepath.Join(s.folder, "host.2.class"))
	check(t, err)
}

func TestKillsAmidVotesLoseNoneThatWasTaken(t *testing.T) {
	if !*long {
		t.Skip("it kills a server many times")
	}
	t.Parallel()
	const students, kills = 12, 8
	s := serve(t, "--presenter-keys", "teacher.pub", "--results", "results.csv", "--results-names")
	var taken []string
	for kill := range kills {
		s.visit("teacher", 80, 24, "present", "surface", "--page", "3").expect("answered")
		var clients []*client
		var names []string
		// Half of them were in the class before the last kill.
		for i := range students {
			name := fmt.Sprint("s", (kill+1)*students/2+students-i)
			if _, err := os.Stat(filepath.Join(s.folder, name)); err != nil {
				check(t, exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", filepath.Join(s.folder, name)).Run())
			}
			c := s.connect(name, "follow --name "+name)
			c.awaited = "linear algebra"
			c.watch().await(t, time.Now())
			clients, names = append(clients, c), append(names, name)
		}
		watcher := s.visit(names[0], 80, 24, "follow")
		watcher.expect("Vote with")
		for i, c := range clients[1:] {
			if i == kill {
				watcher.press("2")
			}
			c.press(fmt.Sprint(1 + kill%3))
		}
		watcher.expect("16 ◀")
		s.restart(syscall.SIGKILL)
		taken = append(taken, names[0])
	}
	numberOf, nameOf, voted := map[string]string{}, map[string]string{}, map[string]bool{}
	for _, row := range s.results() {
		cells := strings.Split(row, "|")
		number, name := cells[5], cells[6]
		if cmp.Or(numberOf[name], number) != number || cmp.Or(nameOf[number], name) != name {
			t.Errorf("%s has the number %s, and %s is %s", name, numberOf[name], number, nameOf[number])
		}
		numberOf[name], nameOf[number] = number, name
		voted[name+" "+cells[7]] = true
	}
	for _, name := range taken {
		if !voted[name+" 16"] {
			t.Errorf("%s saw a vote taken that the results lack", name)
		}
	}
	t.Logf("%d rows of %d students", len(s.results()), len(nameOf))
}

package main

import (
	"archive/zip"
	"bufio"
	"bytes"
	"crypto/ed25519"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/crypto/ssh"
)

const (
	recordings = "testdata/release"
	// asProgram makes the test binary run as rislab, so that the program has the test's build tags.
	asProgram = "RISLAB_TEST_AS_PROGRAM"
)

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// TestTheReleaseReplays repeats the sessions that testdata/release/record recorded, each in a copy
// of the stored files. A section's name is a kind of comparison and its arguments, and its text is what the release gave.
func TestTheReleaseReplays(t *testing.T) {
	paths, err := filepath.Glob(recordings + "/*.txtar")
	if err != nil || paths == nil {
		t.Fatalf("no recordings: %v", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) {
			t.Parallel()
			archive, err := txtar.ParseFile(path)
			s := &session{T: t, folder: t.TempDir()}
			s.must(err)
			s.must(os.CopyFS(s.folder, os.DirFS(recordings+"/stored")))
			for _, section := range archive.Files {
				s.section = section.Name
				words := strings.Fields(section.Name)
				s.replay(words[0], words[1:], string(section.Data))
			}
		})
	}
}

type session struct {
	*testing.T
	folder, section string
	stdin           string // for the next command
	address         string // of the session's server, once it runs
}

func (s *session) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatalf("%s: %v", s.section, err)
	}
}

func (s *session) differs(format string, args ...any) {
	s.Helper()
	s.Errorf("%s:\n%s", s.section, fmt.Sprintf(format, args...))
}

func (s *session) replay(kind string, args []string, want string) {
	switch kind {
	case "stdin":
		s.stdin = want
	case "status":
		if _, stderr, status := s.run(args); strconv.Itoa(status) != strings.TrimSpace(want) {
			s.differs("the status is %d, and was %s%s", status, want, stderr)
		}
	case "help":
		// An unknown command gets the root's help, and no error.
		command := slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return arg == "ssh" || arg[0] == '-' })
		if usage := strings.Join(append([]string{"rislab"}, command...), " "); !strings.Contains(s.output(args), usage) {
			s.differs("the help is not that of %s", usage)
		}
	case "names":
		got := "\n" + regexp.MustCompile(` +`).ReplaceAllString(strings.ReplaceAll(s.output(args), "\n", " \n"), " ")
		for line := range strings.Lines(want) {
			if !strings.Contains(got, "\n"+strings.TrimSpace(line)+" ") {
				s.differs("no row starts with %s", line)
			}
		}
	case "json":
		var is, was any
		s.must(json.Unmarshal([]byte(s.output(args)), &is))
		s.must(json.Unmarshal([]byte(want), &was))
		s.compareJSON("", is, was)
	case "debug":
		script := s.stdin
		s.compareDebugger(script, s.output(args), want)
	case "csv", "timed-csv":
		// The times of a finished sweep show that its trials were read, and not run again.
		got, err := os.ReadFile(filepath.Join(s.folder, args[0]))
		s.must(err)
		s.compareCSV(string(got), want, kind == "timed-csv")
	case "npz":
		s.compareNPZ(filepath.Join(s.folder, args[0]), filepath.Join(recordings, "arrays", args[0]))
	case "exists":
		for _, name := range args {
			_, err := os.Stat(filepath.Join(s.folder, name))
			s.must(err)
		}
	default:
		s.Fatalf("unknown kind of section %q", kind)
	}
}

func (s *session) command(args ...string) *exec.Cmd {
	self, err := os.Executable()
	s.must(err)
	cmd := exec.CommandContext(s.Context(), self, args...)
	cmd.Dir, cmd.Env = s.folder, append(os.Environ(), asProgram+"=1", "LC_ALL=C.UTF-8", "NO_COLOR=1")
	return cmd
}

// run runs rislab, as a visitor of the session's own server if the first argument is ssh.
func (s *session) run(args []string) (stdout, stderr string, status int) {
	var out, errs bytes.Buffer
	in := strings.NewReader(s.stdin)
	s.stdin = ""
	var err error
	if args[0] == "ssh" {
		client := s.connect()
		defer func() { _ = client.Close() }() // the server may have closed it
		var visit *ssh.Session
		visit, err = client.NewSession()
		s.must(err)
		visit.Stdin, visit.Stdout, visit.Stderr = in, &out, &errs
		err = visit.Run(strings.Join(args[1:], " "))
	} else {
		cmd := s.command(args...)
		cmd.Stdin, cmd.Stdout, cmd.Stderr = in, &out, &errs
		err = cmd.Run()
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else if exit, ok := errors.AsType[*ssh.ExitError](err); ok {
		status = exit.ExitStatus()
	} else {
		s.must(err)
	}
	return out.String(), errs.String(), status
}

func (s *session) output(args []string) string {
	stdout, stderr, status := s.run(args)
	if status != 0 {
		s.Fatalf("%s:\nstatus %d: %s", s.section, status, stderr)
	}
	return stdout
}

func (s *session) connect() *ssh.Client {
	if s.address == "" {
		cmd := s.command("serve", "--listen", "127.0.0.1:0", "--host-key", "host")
		out, err := cmd.StdoutPipe()
		s.must(err)
		s.must(cmd.Start())
		s.Cleanup(func() { _ = cmd.Wait() }) // the end of the test's context kills it
		banner, err := bufio.NewReader(out).ReadString('\n')
		s.must(err)
		s.address = regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(banner)
	}
	text, err := os.ReadFile(filepath.Join(s.folder, "host"))
	s.must(err)
	host, err := ssh.ParsePrivateKey(text)
	s.must(err)
	key, err := ssh.NewSignerFromKey(ed25519.NewKeyFromSeed(make([]byte, ed25519.SeedSize)))
	s.must(err)
	client, err := ssh.Dial("tcp", s.address, &ssh.ClientConfig{User: "visitor", Auth: []ssh.AuthMethod{ssh.PublicKeys(key)}, HostKeyCallback: ssh.FixedHostKey(host.PublicKey())})
	s.must(err)
	return client
}

// near allows for the rounding of other processors and of the portable kernels.
func near(is, was float64) bool {
	return is == was || math.IsNaN(is) && math.IsNaN(was) || !math.IsInf(was, 0) && math.Abs(is-was) <= 1e-6*math.Abs(was)+1e-8
}

// sameValue compares numbers by near, and anything else exactly.
func sameValue(name, is, was string) bool {
	a, errA := strconv.ParseFloat(is, 64)
	b, errB := strconv.ParseFloat(was, 64)
	// An exact fit leaves a residual that is only rounding.
	exactFit := strings.Contains(name, "residual") && a < -200 && b < -200
	return is == was || errA == nil && errB == nil && (near(a, b) || exactFit)
}

// compareJSON allows new fields and new algorithms, and other times and notes.
func (s *session) compareJSON(path string, is, was any) {
	switch was := was.(type) {
	case map[string]any:
		object, _ := is.(map[string]any)
		for key, value := range was {
			if now, ok := object[key]; !ok {
				s.differs("%s.%s is gone", path, key)
			} else if key != "seconds" && key != "note" {
				s.compareJSON(path+"."+key, now, value)
			}
		}
	case []any:
		algo := func(item any) any { object, _ := item.(map[string]any); return object["algo"] }
		list, ok := is.([]any)
		list = slices.DeleteFunc(list, func(item any) bool {
			return algo(item) != nil && !slices.ContainsFunc(was, func(old any) bool { return algo(old) == algo(item) })
		})
		if !ok || len(list) != len(was) {
			s.differs("%s is %v, and was %v", path, list, was)
			return
		}
		for i := range was {
			s.compareJSON(fmt.Sprintf("%s[%d]", path, i), list[i], was[i])
		}
	default:
		if fmt.Sprintf("%T", is) != fmt.Sprintf("%T", was) || !sameValue(path, fmt.Sprint(is), fmt.Sprint(was)) {
			s.differs("%s is %#v, and was %#v", path, is, was)
		}
	}
}

// compareCSV allows new columns at the end, and the rows of new algorithms.
func (s *session) compareCSV(got, want string, timed bool) {
	is, err := csv.NewReader(strings.NewReader(got)).ReadAll()
	s.must(err)
	was, err := csv.NewReader(strings.NewReader(want)).ReadAll()
	s.must(err)
	header := was[0]
	if len(is) == 0 || len(is[0]) < len(header) || !slices.Equal(is[0][:len(header)], header) {
		s.differs("the columns must start with %v:\n%.300s", header, got)
		return
	}
	algo := slices.Index(header, "algo")
	is = slices.DeleteFunc(is, func(row []string) bool {
		return !slices.ContainsFunc(was, func(old []string) bool { return old[algo] == row[algo] })
	})
	if len(is) != len(was) {
		s.differs("there are %d rows, and were %d", len(is), len(was))
		return
	}
	for i := range was {
		for j, name := range header {
			if (timed || !strings.HasPrefix(name, "seconds")) && !sameValue(name, is[i][j], was[i][j]) {
				s.differs("%s in line %d is %q, and was %q", name, i+1, is[i][j], was[i][j])
			}
		}
	}
}

// compareNPZ allows new arrays. Those of the release keep their type, order, shape and values.
func (s *session) compareNPZ(got, want string) {
	open := func(path string) *zip.Reader {
		content, err := os.ReadFile(path)
		s.must(err)
		archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
		s.must(err)
		return archive
	}
	read := func(archive *zip.Reader, name string) (header string, data []byte) {
		content, err := fs.ReadFile(archive, name)
		s.must(err)
		end := 10 + int(binary.LittleEndian.Uint16(content[8:]))
		return strings.TrimSpace(string(content[10:end])), content[end:]
	}
	now, then := open(got), open(want)
	for _, file := range then.File {
		header, is := read(now, file.Name)
		oldHeader, was := read(then, file.Name)
		if header != oldHeader || len(is) != len(was) {
			s.differs("%s is %s, and was %s", file.Name, header, oldHeader)
			continue
		}
		// The release writes only real and complex doubles.
		for i := 0; i < len(was); i += 8 {
			if a, b := math.Float64frombits(binary.LittleEndian.Uint64(is[i:])), math.Float64frombits(binary.LittleEndian.Uint64(was[i:])); !near(a, b) {
				s.differs("double %d of %s is %v, and was %v", i/8, file.Name, a, b)
				break
			}
		}
	}
}

var decimal = regexp.MustCompile(`\d+\.(\d+)`)

// compareDebugger compares the value of each print. The sentences between two prints may be
// reworded, but must still give each decimal number, in any order and to its last digit but for rounding.
func (s *session) compareDebugger(script, got, want string) {
	got, want = "\n"+got, "\n"+want
	for i, line := range strings.Split(script, "\n") {
		expression, ok := strings.CutPrefix(line, "print ")
		if !ok {
			continue
		}
		next := func(text *string) (sentences, value string) {
			sentences, rest, ok := strings.Cut(*text, "\n"+expression+" =")
			if !ok {
				s.Fatalf("%s:\nline %d, %s, printed nothing", s.section, i+1, line)
			}
			value, _, _ = strings.Cut(rest, "\n")
			*text = rest[len(value):]
			return sentences, strings.TrimSpace(value)
		}
		says, is := next(&got)
		said, was := next(&want)
		if !sameValue(expression, is, was) {
			s.differs("line %d, %s, gives %s, and gave %s", i+1, line, is, was)
		}
		for _, old := range decimal.FindAllStringSubmatch(said, -1) {
			was, _ := strconv.ParseFloat(old[0], 64) // the pattern matches only numbers
			if !slices.ContainsFunc(decimal.FindAllString(says, -1), func(number string) bool {
				is, _ := strconv.ParseFloat(number, 64)
				return math.Abs(is-was) < 1.5*math.Pow10(-len(old[1]))
			}) {
				s.differs("before line %d, %s is gone from%s\nIt was:%s", i+1, old[0], says, said)
			}
		}
	}
}

package handout

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"rislab/tui/internal/command"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func exported(t *testing.T) []byte {
	lesson, err := lessons.Read("testdata/lesson.md")
	check(t, err)
	var page bytes.Buffer
	check(t, Write(t.Context(), &page, lesson, command.Env{Engine: new(engine.Engine)}, func(int) {}))
	return page.Bytes()
}

func need(t *testing.T, programs ...string) {
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip(program, "is not installed")
		}
	}
}

func chromium(t *testing.T, args ...string) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // only bounds a test that is failing anyway
	defer cancel()
	// Its helper processes may outlive it for a moment, which the removal of a t.TempDir would take for a failure.
	profile, err := os.MkdirTemp("", "chromium")
	check(t, err)
	defer func() { _ = os.RemoveAll(profile) }()
	flags := strings.Fields("--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync")
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox") // it does not start as root without this
	}
	if out, err := exec.CommandContext(ctx, "chromium", slices.Concat(flags, []string{"--user-data-dir=" + profile}, args)...).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

// sight is what testdata/probe.html reports.
type sight struct {
	Problem, Title, Folded, Unfolded string
	Tags                             []string
	Overflow                         int
	Styled                           bool
	Scripts                          []float64 // the lower edges of A, n and H in Aₙᴴ
	Sliders                          []struct {
		Start   int
		Stops   []string
		Returns bool
	}
}

func probe(t *testing.T, page []byte) (seen sight) {
	posted := make(chan struct{})
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/":
			http.ServeFile(w, r, "testdata/probe.html")
		case "/handout":
			_, _ = w.Write(page)
		case "/seen":
			if err := json.NewDecoder(r.Body).Decode(&seen); err != nil {
				t.Error(err)
			}
			close(posted)
		case "/wait":
			select {
			case <-posted:
			case <-r.Context().Done():
			}
		case "/favicon.ico":
		default:
			t.Error("the handout asked for", r.URL)
		}
	}))
	defer server.Close()
	chromium(t, "--dump-dom", server.URL)
	return seen
}

func TestAHandoutInABrowser(t *testing.T) {
	need(t, "chromium")
	t.Parallel()
	seen := probe(t, exported(t))
	if seen.Problem != "" || !seen.Styled || seen.Overflow > 0 || seen.Title != "Noise </title><b>in</b> α^NZ" {
		t.Fatalf("%+v", seen)
	}
	ours := strings.Fields("html head meta title style body main h1 h2 p section div span code pre strong ol li details summary script " +
		"figure svg g path text label input output wbr math mrow mi mn mo mspace msup msubsup")
	if foreign := slices.DeleteFunc(seen.Tags, func(tag string) bool { return slices.Contains(ours, tag) }); len(foreign) > 0 {
		t.Error("the lesson's text became", foreign)
	}
	for _, text := range []string{
		"<img src=title.png>", `<script>document.title = "ran"</script>`, "<b>bold</b> ![picture](picture.png) [link](other.html) <http://localhost/> <u> <s>value</s> <kbd>",
		"</pre><h4>block</h4>", "It rises <em>fast</em>", "It falls", "with 12 pilots", "The error is −",
	} {
		if !strings.Contains(seen.Folded, text) {
			t.Errorf("%s is not in\n%s", text, seen.Folded)
		}
	}
	for _, text := range []string{"The hidden answer.", "✓ 2. It falls", "<q>small</q>", "The hidden solution."} {
		if strings.Contains(seen.Folded, text) || !strings.Contains(seen.Unfolded, text) {
			t.Errorf("%s is not folded away", text)
		}
	}
	if base, sub, sup := seen.Scripts[0], seen.Scripts[1], seen.Scripts[2]; sub < base+2 || sup > base-4 {
		t.Error("the scripts are not lowered and raised:", seen.Scripts)
	}
	// The question has no slider. The others start at their page's step.
	var starts []int
	for _, slider := range seen.Sliders {
		starts = append(starts, slider.Start)
		if stops := slider.Stops; len(stops) != 10 || !slider.Returns || stops[0] != "the start | no estimate" ||
			stops[3] != "iteration 1, precision | -6.2 dB" || !strings.HasPrefix(stops[4], "iteration 2, E-step | -1") || stops[9] != "iteration 3, precision | -15.5 dB" {
			t.Errorf("%+v", slider)
		}
	}
	if !slices.Equal(starts, []int{3, 9, 0, 6}) {
		t.Error("the sliders start at", starts)
	}
}

func TestAHandoutPrintsWholeWithoutScripts(t *testing.T) {
	need(t, "chromium", "pdftotext")
	t.Parallel()
	page := exported(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Security-Policy", "script-src 'none'")
		_, _ = w.Write(page)
	}))
	defer server.Close()
	path := filepath.Join(t.TempDir(), "handout.pdf")
	chromium(t, "--print-to-pdf="+path, "--no-pdf-header-footer", server.URL)
	out, err := exec.Command("pdftotext", "-layout", path, "-").Output()
	check(t, err)
	text := string(out)
	if !strings.Contains(text, "The hidden answer.") || !strings.Contains(text, "The hidden solution.") || strings.Contains(text, "Step ") || strings.Count(text, "True channel") != 5 {
		t.Fatal(text)
	}
	for i, sheet := range strings.Split(text, "\f") {
		// The title is in a figure's first row, and the label of its user under the maps.
		if strings.Count(sheet, "True channel") != strings.Count(sheet, "user 1 of 3") {
			t.Errorf("sheet %d splits a screen:\n%s", i+1, sheet)
		}
	}
}

func TestMarkdownIsSetWithItsFormulas(t *testing.T) {
	for markdown, want := range map[string]string{
		"- *one* **two**":           "<li><em>one</em> <strong>two</strong></li>",
		"| a |\n|--:|\n| γ |":       `<td align="right"><span class="formula">`,
		"### Part":                  "<h3>Part</h3>",
		"one  \ntwo\nthree \\*":     "one<br>two\nthree *",
		"x_k and y_k":               "<msub><mi>y</mi>",
		"`goto 1`, `set N = 3`":     "<code>set N = 3</code>",
		"`a*b`":                     `<p><span class="displayed">`,
		"```\ny = Ah\nx = σ²\n```":  `</span><span class="displayed">`,
		"```\ny = Ah\nand so\n```":  "<pre>y = Ah\nand so\n</pre>",
		"bell\a &#27; <!-- all -->": "bell? ? &lt;!-- all --&gt;",
	} {
		if got, err := typeset(markdown); err != nil || !strings.Contains(string(got), want) {
			t.Errorf("%q gives %s, %v", markdown, got, err)
		}
	}
}

func TestAnExportCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	pages := 0
	err := Write(ctx, io.Discard, lessons.Builtin()[0], command.Env{Engine: new(engine.Engine)}, func(int) {
		pages++
		cancel()
	})
	if !errors.Is(err, context.Canceled) || pages != 1 {
		t.Errorf("%v after %d pages", err, pages)
	}
}

package cli

import (
	"encoding/csv"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"rislab/scenario/files"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/workbench"
)

var resultColumns = []string{"time", "event", "lesson", "page", "question", "round", "student", "name", "answer", "right"}

// classResults is a table that grows by a row for each vote and each solved challenge.
// Rows are only ever added, so a server that dies loses none, and a second class goes under the first.
type classResults struct {
	mu    sync.Mutex
	file  *os.File
	names bool
	log   *slog.Logger
}

func openResults(f serveFlags) (*classResults, error) {
	inputs := []files.File{{Path: f.data, Kind: "the data file"}, {Path: f.HostKey, Kind: "the host key"}, {Path: f.PresenterKeys, Kind: "a key file"}, {Path: f.AuthorizedKeys, Kind: "a key file"}}
	ours := func(path string) bool { return slices.Equal(files.Columns(path), resultColumns) }
	if err := files.Check(inputs, files.File{Path: f.results, Kind: "a class's results", Ours: ours}); err != nil {
		return nil, wrongCall{err}
	}
	file, err := os.OpenFile(f.results, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return nil, fmt.Errorf("can't write the results: %w", err)
	}
	r := &classResults{file: file, names: f.resultNames, log: f.Log}
	if info, err := file.Stat(); err == nil && info.Size() > 0 {
		return r, nil
	}
	return r, r.write(resultColumns)
}

func (r *classResults) add(result workbench.Result) {
	event := "vote"
	if result.Solved {
		event = "solved"
	}
	if !r.names {
		result.Name = ""
	}
	err := r.write([]string{
		time.Now().UTC().Format(time.RFC3339), event, asText(result.Lesson), strconv.Itoa(result.Page), asText(result.Question),
		strconv.Itoa(result.Round), strconv.Itoa(result.Student), asText(result.Name), asText(result.Answer), strconv.FormatBool(result.Right),
	})
	if err != nil {
		r.log.Error("a result was not recorded", "error", err)
	}
}

func (r *classResults) write(row []string) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return csv.NewWriter(r.file).WriteAll([][]string{row})
}

// asText keeps a spreadsheet from taking somebody's text for a formula, and a terminal from obeying it.
func asText(text string) string {
	if text = strings.TrimSpace(canvas.Printable(text)); text != "" && strings.ContainsAny(text[:1], "=+-@") {
		return "'" + text
	}
	return text
}

func (r *classResults) close() {
	if err := r.file.Close(); err != nil {
		r.log.Error("the results may be incomplete", "error", err)
	}
}

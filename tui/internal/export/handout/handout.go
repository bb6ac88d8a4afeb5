// Package handout writes a lesson as one web page that needs no other file and no network.
package handout

import (
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"rislab/scenario/files"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/command"
	"rislab/tui/internal/export"
	"rislab/tui/internal/lessons"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// signature is how every handout begins.
const signature = "<!doctype html>\n<meta charset=\"utf-8\">\n<meta name=\"generator\" content=\"rislab lesson --export\">\n"

// File describes a handout for files.Check.
func File(path string) files.File {
	return files.File{Path: path, Kind: "a handout", Ours: func(path string) bool {
		text, err := files.ReadLongText(path)
		return err == nil && strings.HasPrefix(text, signature)
	}}
}

// document is what page.html shows.
type document struct {
	Title    string
	Heading  template.HTML
	Sections []section
	Runs     []string
	Style    template.CSS
	Script   template.JS
	Policy   string
}

// section is a page of the lesson.
type section struct {
	Number    int
	Title     template.HTML
	Question  part
	Answer    *part
	Choices   []choice
	Challenge bool
}

type part struct {
	Text   template.HTML
	Figure figure
}

type choice struct {
	Number    int
	Text, Why template.HTML
	Right     bool
}

// writer collects a handout's recordings.
type writer struct {
	env  command.Env
	runs []string
}

// Write runs every page of the lesson and writes the handout. It tells progress which page, from 0, it has come to.
func Write(ctx context.Context, out io.Writer, lesson *lessons.Lesson, env command.Env, progress func(page int)) error {
	page, err := template.New("").Funcs(template.FuncMap{
		"width":  func(columns int) int { return columns * export.CellWidth },
		"height": func(rows int) int { return rows * export.CellHeight },
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	d := document{
		Title: canvas.Printable(lesson.Title), Heading: phrase(lesson.Title), Style: template.CSS(pageStyle), Script: template.JS(pageScript),
		// The browser then loads nothing, and runs no other script, even if some text were to slip through as markup.
		Policy: "default-src 'none'; style-src " + hashOf(pageStyle) + "; script-src " + hashOf(pageScript),
	}
	w := writer{env: env}
	for i := range lesson.Pages {
		progress(i)
		s, err := w.sectionOf(ctx, lessons.Place{Lesson: lesson, Page: i})
		if err != nil {
			return err
		}
		d.Sections = append(d.Sections, s)
	}
	d.Runs = w.runs
	if _, err := io.WriteString(out, signature); err != nil {
		return err
	}
	return page.Execute(out, d)
}

// hashOf returns the source by which a content security policy allows a style or a script. Browsers hash it with plain line ends.
func hashOf(text string) string {
	sum := sha256.Sum256([]byte(strings.ReplaceAll(text, "\r\n", "\n")))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func (w *writer) sectionOf(ctx context.Context, place lessons.Place) (s section, err error) {
	page := place.Current()
	s = section{Number: place.Page + 1, Title: phrase(page.Title), Challenge: page.Goal() != ""}
	for i, c := range page.Choices {
		s.Choices = append(s.Choices, choice{i + 1, phrase(c.Text), phrase(c.Why), c.Right})
	}
	if s.Question, err = w.partOf(ctx, place); err != nil || !page.HasAnswer() {
		return s, err
	}
	place.Answered = true
	answer, err := w.partOf(ctx, place)
	s.Answer = &answer
	return s, err
}

func (w *writer) partOf(ctx context.Context, place lessons.Place) (p part, err error) {
	f, err := place.Frame(ctx, w.env)
	if err != nil {
		return p, err
	}
	if p.Text, err = typeset(place.Markdown(f)); err != nil {
		return p, err
	}
	p.Figure, err = w.figureOf(ctx, place, f)
	return p, err
}

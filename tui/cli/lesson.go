package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"rislab/algos/format"
	"rislab/scenario"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/workbench"
)

func (c *console) lessonCommand() *cobra.Command {
	var check bool
	var page int
	var export string
	size := screenSize{80, 24}
	cmd := &cobra.Command{
		Use:     "lesson [NAME]",
		Short:   "Open a lesson, by name, number or file",
		Example: "rislab lesson\nrislab lesson tour\nrislab lesson elbo --page 3\nrislab lesson --check mine.md\nrislab lesson elbo --export elbo.html",
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return lessonNames(c.lessonsAndTour()), cobra.ShellCompDirectiveDefault
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			var chosen []*lessons.Lesson
			for _, name := range args {
				lesson, err := c.findLesson(name)
				if err != nil {
					return err
				}
				chosen = append(chosen, lesson)
			}
			if cmd.Flags().Changed("export") {
				return c.exportLesson(cmd.Context(), chosen, export, size)
			}
			if check {
				return c.checkLessons(cmd.Context(), chosen)
			}
			return c.openLesson(cmd.Context(), chosen, page)
		},
	}
	cmd.Flags().BoolVar(&check, "check", false, "test the named lessons' claims, or all lessons'")
	cmd.Flags().IntVar(&page, "page", 1, "start at this page")
	c.addScreenFlags(cmd)
	if c.env.Files != nil {
		cmd.Flags().StringVar(&export, "export", "", "write the lesson to this file: .html for a handout, .gif or .cast for an animation")
		cmd.Flags().Var(&size, "screen", "the columns and rows of an exported animation")
		cmd.MarkFlagsMutuallyExclusive("export", "check")
		cmd.MarkFlagsMutuallyExclusive("export", "page")
	}
	return cmd
}

func (c *console) allLessons() []*lessons.Lesson { return slices.Concat(lessons.Builtin(), c.lessons) }

// lessonsAndTour adds the one lesson that has no number.
func (c *console) lessonsAndTour() []*lessons.Lesson { return append(c.allLessons(), lessons.Tour()) }

func lessonNames(all []*lessons.Lesson) (names []string) {
	for _, lesson := range all {
		names = append(names, lesson.Name)
	}
	return names
}

// firstLessons is the number of built-in lessons in the first release. Later ones don't take a name from an operator's lesson.
const firstLessons = 9

func (c *console) findLesson(name string) (*lessons.Lesson, error) {
	all := c.allLessons()
	isNamed := func(lesson *lessons.Lesson) bool { return strings.EqualFold(name, lesson.Name) }
	for i, lesson := range all {
		yields := i >= firstLessons && i < len(all)-len(c.lessons) && slices.ContainsFunc(c.lessons, isNamed)
		if isNamed(lesson) && !yields || name == strconv.Itoa(i+1) {
			return lesson, nil
		}
	}
	if isNamed(lessons.Tour()) {
		return lessons.Tour(), nil
	}
	if c.env.Files != nil && (c.env.Files.Exists(name) || strings.ContainsAny(name, "./")) {
		return lessons.Read(name)
	}
	if _, err := strconv.Atoi(name); err == nil {
		return nil, wrongCallf("there are lessons 1 to %d", len(all))
	}
	return nil, scenario.Unknown("lesson", name, lessonNames(c.lessonsAndTour()))
}

func (c *console) checkLessons(ctx context.Context, chosen []*lessons.Lesson) error {
	ctx, stop := c.untilInterrupted(ctx)
	defer stop()
	if chosen == nil {
		chosen = c.lessonsAndTour()
	}
	var problems []error
	for _, lesson := range chosen {
		err := lesson.Check(ctx, c.env)
		if err == nil {
			err = c.print(fmt.Sprintf("%s: ok, %s", lesson.Name, format.Count(len(lesson.Pages), "page", "pages")))
		}
		problems = append(problems, err)
	}
	return errors.Join(problems...)
}

func (c *console) openLesson(ctx context.Context, chosen []*lessons.Lesson, page int) error {
	o := workbench.Options{Lesson: c.allLessons()[0], Page: page - 1, Menu: chosen == nil}
	switch {
	case len(chosen) > 1:
		return wrongCallf("name one lesson to open, not %d", len(chosen))
	case len(chosen) == 1:
		o.Lesson = chosen[0]
	case !c.hasScreen:
		var rows [][]string
		for _, lesson := range c.lessonsAndTour() {
			rows = append(rows, []string{lesson.Name, lesson.Title})
		}
		return c.print(columns(rows))
	}
	s, err := scenario.Preset(scenario.DefaultPreset)
	if err != nil {
		return err
	}
	o.State = engine.New(s)
	return c.show(ctx, o)
}

package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"rislab/tui/internal/class"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/workbench"
)

func (c *console) presentCommand(room *workbench.Class, allowed bool) *cobra.Command {
	var e experiment
	var page int
	cmd := &cobra.Command{
		Use:   "present [LESSON]",
		Short: "Lead the class; without arguments, from where it is",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if !allowed {
				return errors.New("your key is not among this server's --presenter-keys; if you have several, choose with ssh -i KEY -o IdentitiesOnly=yes")
			}
			state, _, err := c.firstState(cmd, e)
			o := workbench.Options{State: state, Class: room, Role: workbench.Presenter, Page: page - 1}
			if err == nil && len(args) == 1 {
				o.Lesson, err = c.findLesson(args[0])
			}
			if e.Preset == "" && e.Set == nil && !e.named() && !cmd.Flags().Changed("page") {
				o.Role = workbench.ReturningPresenter
			}
			if err != nil {
				return err
			}
			return c.show(cmd.Context(), o)
		},
	}
	c.addExperiment(cmd, &e, engine.DefaultAlgorithms)
	cmd.Flags().IntVar(&page, "page", 1, "start the lesson at this page, wherever the class is")
	c.addScreenFlags(cmd)
	return cmd
}

func (c *console) followCommand(room *workbench.Class, taught bool, who class.Identity) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "follow",
		Short: "Watch the presenter's screen, and vote",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if !taught {
				return errors.New("nobody can present on this server (it has no --presenter-keys): leave out follow, for a workbench of your own")
			}
			if who.Code != "" && !room.Knows(who.Code) {
				return wrongCallf("nobody in this class has the code %.20q: check it, or leave out --code to join anew", who.Code)
			}
			state, _, err := c.firstState(cmd, experiment{algorithms: engine.DefaultAlgorithms})
			if err != nil {
				return err
			}
			return c.show(cmd.Context(), workbench.Options{State: state, Class: room, Role: workbench.Follower, Identity: who})
		},
	}
	cmd.Flags().StringVar(&who.Name, "name", "", "the name that the presenter sees (default your last one, or your SSH user name)")
	cmd.Flags().StringVar(&who.Code, "code", "", "come back as the student who was given this code")
	c.addScreenFlags(cmd)
	return cmd
}

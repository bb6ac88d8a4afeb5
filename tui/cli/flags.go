package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"rislab/algos"
	"rislab/scenario"
	"rislab/tui/internal/command"
)

// experiment is the flags that say what to run.
type experiment struct {
	scenario.Source
	algorithms string
	flag       *pflag.Flag // --algo
	open       string      // a saved run
}

func (c *console) addExperiment(cmd *cobra.Command, e *experiment, algorithms string) {
	flags := cmd.Flags()
	flags.StringVar(&e.Preset, "preset", "", "a built-in scenario, such as paper")
	if c.env.Files != nil {
		flags.StringVar(&e.File, "scenario", "", "read a scenario from a TOML file")
		flags.StringVar(&e.Data, "data", "", "read a MAT, HDF5, NumPy or Octave file, or path lists")
		flags.StringArrayVar(&e.Read, "read", nil, "a hint on the data, as in Y=rx, draw=3 or users=4,71")
	}
	flags.StringArrayVar(&e.Set, "set", nil, "set a parameter, as in snr_db=5")
	c.complete(cmd, "preset", command.PresetNames())
	if algorithms != "" {
		flags.StringVar(&e.algorithms, "algo", algorithms, "algorithms, with commas")
		e.flag = flags.Lookup("algo")
		c.complete(cmd, "algo", command.AlgorithmNames())
	}
}

func (c *console) addOpenFlag(cmd *cobra.Command, e *experiment) {
	if c.env.Files == nil {
		return
	}
	cmd.Flags().StringVar(&e.open, "open", "", "reopen a saved run")
	exclude(cmd, "open", "a saved run has its own; change it with set once it is open", "preset", "scenario", "set", "algo", "read")
}

func (c *console) complete(cmd *cobra.Command, flag string, words []string) {
	// Cobra keeps these for the life of the process, and with them a visitor's whole workbench.
	if c.env.Files == nil {
		return
	}
	// It fails only for a flag that does not exist, which then has nothing to complete.
	_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

// load returns the scenario and the algorithms that the flags ask for.
func (c *console) load(e experiment) (scenario.Scenario, []string, error) {
	names, err := scenario.ParseAlgorithms(e.algorithms)
	if err != nil {
		return scenario.Scenario{}, nil, err
	}
	var s scenario.Scenario
	if c.env.Offered != nil && e.Preset == "" {
		s, err = c.env.Offered.With(e.Set...)
	} else {
		s, err = scenario.Load(e.Source)
	}
	if err == nil && c.env.Admit != nil {
		if err = c.env.Admit(s); err != nil {
			err = wrongCall{err}
		}
	}
	if s.HasEstimate() && (!e.named() || strings.EqualFold(e.algorithms, "all")) {
		names = append(names, algos.Given)
	}
	if !e.named() {
		names = c.withPrograms(names)
	}
	return s, names, c.env.Engine.Allowance.Explain(err)
}

// named reports whether the user chose the algorithms.
func (e experiment) named() bool { return e.flag == nil || e.flag.Changed }

// tellReading says how a data file was read.
func (c *console) tellReading(s scenario.Scenario) {
	if reading := s.Reading(); reading != "" {
		c.note("%s", reading)
	}
}

// tellDoubts says where scores on an instance do not mean what they seem to.
func (c *console) tellDoubts(in *scenario.Instance) {
	if contradiction := in.Contradiction(); contradiction != "" {
		c.note("%s", contradiction)
	} else if in.Leaks() {
		c.note("The channel is not exactly sparse. Its true support is taken as the entries with 99%% of its energy, so NSER counts weak paths as false alarms, and an oracle that is told that support is no bound.")
	}
}

// noArguments refuses a word that is no flag, and says what it might have meant.
func noArguments(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	if cmd.Flags().Lookup("data") == nil { // a visitor has no files
		return fmt.Errorf("%.40q follows no flag: write --preset NAME or --set KEY=VALUE", args[0])
	}
	return fmt.Errorf("%.40q follows no flag: write --data FILE, --scenario FILE, --preset NAME or --set KEY=VALUE", args[0])
}

// exclude refuses the other flags beside the first, with the reason.
func exclude(cmd *cobra.Command, flag, reason string, others ...string) {
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if i := slices.IndexFunc(others, cmd.Flags().Changed); i >= 0 && cmd.Flags().Changed(flag) {
			return wrongCallf("--%s can't go with --%s: %s", others[i], flag, reason)
		}
		return nil
	}
}

package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"rislab/scenario"
	"rislab/tui/internal/lessons"
	"rislab/tui/internal/sshd"
)

type serveFlags struct {
	sshd.Config
	limits
	name, data, window string
	read, set          []string
	lessons            []string
	logJSON            bool
	results            string
	resultNames        bool
}

// limits bound what one visitor may ask for.
type limits struct{ problemMB, iterations, historyMB int }

func (c *console) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:     "serve",
		Short:   "Serve the workbench over SSH",
		Example: "rislab serve\nrislab serve --listen :2222 --public --presenter-keys teacher.pub",
		Args:    cobra.NoArgs,
		RunE:    func(cmd *cobra.Command, _ []string) error { return c.serve(cmd.Context(), f) },
	}
	flags := cmd.Flags()
	flags.StringVar(&f.Listen, "listen", "127.0.0.1:2222", "HOST:PORT; beyond this machine it needs --authorized-keys or --public")
	flags.StringVar(&f.HostKey, "host-key", "", "the server's private key, made if missing (default rislab/host_key in your configuration folder)")
	flags.StringVar(&f.AuthorizedKeys, "authorized-keys", "", "admit only the public keys in this file, and the presenters")
	flags.StringVar(&f.PresenterKeys, "presenter-keys", "", "let the public keys in this file lead the class")
	flags.BoolVar(&f.Public, "public", false, "admit anyone, from anywhere")
	flags.StringVar(&f.name, "name", "", "the host name to show in command lines")
	flags.StringVar(&f.data, "data", "", "offer this data file, read-only, to visitors who name no preset")
	flags.StringArrayVar(&f.read, "read", nil, "say how to read the data file")
	flags.StringArrayVar(&f.set, "set", nil, "set a parameter for the data file, such as its arrays' shapes")
	flags.StringArrayVar(&f.lessons, "lesson", nil, "offer this lesson file too")
	flags.StringVar(&f.results, "results", "", "add the class's votes and solved challenges to this CSV file as they come")
	flags.BoolVar(&f.resultNames, "results-names", false, "put the students' names into that file")
	flags.IntVar(&f.Visitors, "max-visitors", 300, "visitors at one time")
	flags.IntVar(&f.PerAddress, "max-per-address", 250, "visitors from one address, which a class may share")
	flags.DurationVar(&f.Login, "login-timeout", 30*time.Second, "time to log in")
	flags.DurationVar(&f.Idle, "idle", 30*time.Minute, "end a visit after this long without a key")
	flags.IntVar(&f.problemMB, "max-problem-mb", 1280, "the most memory for one visitor, with all their panes")
	flags.IntVar(&f.iterations, "max-iterations", 1000, "the largest max_iterations")
	flags.IntVar(&f.historyMB, "history-mb", 32, "memory for a visitor's past steps; older ones are replayed")
	flags.StringVar(&f.window, "max-window", "250x80", "the largest window that is drawn, as COLUMNSxROWS")
	flags.BoolVar(&f.logJSON, "log-json", false, "write the log as JSON lines")
	return cmd
}

// complete checks the flags and fills in what follows from them.
func (f *serveFlags) complete(c *console) error {
	if _, err := fmt.Sscanf(f.window, "%dx%d", &f.Width, &f.Height); err != nil || f.Width < 80 || f.Height < 24 {
		return wrongCallf("--max-window must be COLUMNSxROWS, at least 80x24")
	}
	if min(f.Visitors, f.PerAddress, f.problemMB, f.iterations, f.historyMB) < 1 || min(f.Login, f.Idle) <= 0 {
		return wrongCallf("every limit and time must be above zero")
	}
	if f.data == "" && len(f.read)+len(f.set) > 0 {
		return wrongCallf("--read and --set describe a data file, so they need --data")
	}
	if f.results != "" && f.PresenterKeys == "" || f.resultNames && f.results == "" {
		return wrongCallf("--results records a class, so it needs --presenter-keys, and --results-names needs --results")
	}
	if _, _, err := net.SplitHostPort(f.Listen); err != nil {
		return wrongCallf("--listen must be HOST:PORT, as in 127.0.0.1:2222")
	}
	if f.Log = slog.New(slog.NewTextHandler(c.err, nil)); f.logJSON {
		f.Log = slog.New(slog.NewJSONHandler(c.err, &slog.HandlerOptions{ReplaceAttr: func(_ []string, a slog.Attr) slog.Attr {
			if a.Value.Kind() == slog.KindString {
				a.Value = slog.StringValue(c.safe(a.Value.String())) // JSON leaves the C1 controls as they are
			}
			return a
		}}))
	}
	if f.HostKey == "" {
		folder, err := os.UserConfigDir()
		if err != nil {
			return wrongCallf("there is no configuration folder for the host key (%w): name a file with --host-key", err)
		}
		f.HostKey = filepath.Join(folder, "rislab", "host_key")
	}
	return nil
}

func (c *console) serve(ctx context.Context, f serveFlags) (failure error) {
	if err := f.complete(c); err != nil {
		return err
	}
	h := &host{limits: f.limits, taught: f.PresenterKeys != "", pool: memoryPool{free: scenario.MemoryLimit()}}
	if f.data != "" {
		offered, err := scenario.Load(scenario.Source{Data: f.data, Read: f.read, Set: f.set})
		if err != nil {
			return err
		}
		if err := h.admitOffer(offered); err != nil {
			return wrongCall{err}
		}
		c.tellReading(offered)
		h.offered = &offered
	}
	for _, path := range f.lessons {
		lesson, err := lessons.Read(path)
		if err != nil {
			return err
		}
		h.lessons = append(h.lessons, lesson)
	}
	if err := f.checkResults(); err != nil {
		return err
	}
	slog.SetDefault(f.Log) // the SSH library logs there
	server, err := sshd.Listen(f.Config)
	if errors.Is(err, sshd.ErrExposed) {
		return wrongCall{err}
	} else if err != nil {
		return err
	}
	if h.taught {
		stop, err := h.keepClass(f)
		if err != nil {
			return err
		}
		defer func() { failure = errors.Join(failure, stop()) }()
	}
	address := server.Addr().(*net.TCPAddr)
	name := address.IP.String()
	if machine, err := os.Hostname(); err == nil && address.IP.IsUnspecified() {
		name = machine
	}
	target := fmt.Sprintf("-p %d %s", address.Port, cmp.Or(f.name, name))
	h.invocation, h.gate = "ssh -t "+target+" --", make(chan struct{}, spareThreads())
	banner := fmt.Sprintf("Listening on %s with the host key %s\nVisitors type: ssh %s", address, server.Fingerprint, target)
	if f.PresenterKeys != "" {
		banner += fmt.Sprintf("\nThe class types: ssh -t %s follow\nThe presenter types: ssh -t %[1]s present", target)
	}
	if err := c.print(banner); err != nil {
		return err
	}
	return server.Serve(ctx, h.welcome)
}

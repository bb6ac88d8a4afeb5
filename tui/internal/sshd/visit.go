package sshd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"strings"
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"

	"rislab/algos/crash"
)

// Size is a window's size in cells.
type Size struct{ Width, Height int }

// Visit is one visitor's command line and streams.
type Visit struct {
	Args      []string
	In        io.Reader
	Out, Err  io.Writer
	Environ   []string // the visitor's own, with TERM
	Presenter bool
	// User is the name that the visitor gave, and Key the fingerprint of the key that they proved to hold, or "".
	User, Key string
	Log       *slog.Logger

	// Terminal is whether there is one. Resized then gives its new sizes.
	Terminal bool
	Term     string
	Size     Size
	Resized  <-chan Size
	Largest  Size

	// Active puts off the end of an idle visit. Reading from In calls it.
	Active func()
}

var (
	errShutdown = errors.New("the server is shutting down: please come back later")
	errGone     = errors.New("the visitor left")
)

func (s *Server) visit(session ssh.Session) {
	began, ch := time.Now(), session.Context().(*channel)
	conn := ch.Value(connectionKey{}).(*connection)
	// The handler quotes whatever is not printable, so these stay text.
	log := s.Log.With("address", session.RemoteAddr().String(), "user", fmt.Sprintf("%.64s", session.User()))
	leave, err := s.enter(session.RemoteAddr(), ch.rights)
	if err != nil {
		log.Warn("refused", "reason", err)
		farewell(session, err, 1)
		return
	}
	defer leave()
	conn.count(0, +1, 0)
	defer conn.count(0, -1, s.Login)

	ctx, end := context.WithCancelCause(context.WithoutCancel(s.ctx))
	defer end(nil)
	idle := time.AfterFunc(s.Idle, func() { end(fmt.Errorf("closed after %s without a key (--idle): connect again to go on", s.Idle)) })
	defer idle.Stop()
	done := make(chan struct{})
	defer close(done)
	go s.watch(ctx, end, ch, conn, done)

	v := s.newVisit(session, ch, func() { idle.Reset(s.Idle) })
	v.Log = log
	log.Info("visit", "command", fmt.Sprintf("%.300s", session.RawCommand()), "terminal", v.Terminal, "presenter", v.Presenter)
	status := func() (status int) {
		defer func() {
			if cause := recover(); cause != nil {
				log.Error("panic", "cause", crash.Report(cause).Error())
				end(errors.New("an internal error ended your visit; the operator's log has it"))
			}
		}()
		return s.handler(ctx, v)
	}()
	reason := context.Cause(ctx)
	if reason != nil {
		status, log = 1, log.With("reason", reason)
	}
	log.Info("left", "status", status, "seconds", int(time.Since(began).Seconds()))
	farewell(session, reason, status)
}

// watch ends a visit when its channel closes or the server stops, and cuts off a
// client that does not take its last output.
func (s *Server) watch(ctx context.Context, end context.CancelCauseFunc, ch *channel, conn *connection, done <-chan struct{}) {
	select {
	case <-ch.closed:
		end(errGone)
	case <-s.ctx.Done():
		end(errShutdown)
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-time.After(grace):
		conn.hangUp()
	}
}

// farewell gives the reason, if any, and the status. Neither can fail in a way
// that anybody is left to hear of.
func farewell(session ssh.Session, reason error, status int) {
	if reason != nil {
		_, _ = fmt.Fprintf(session.Stderr(), "rislab: %v\n", reason)
	}
	_ = session.Exit(status)
}

func (s *Server) newVisit(session ssh.Session, ch *channel, active func()) *Visit {
	v := &Visit{
		Args: session.Command(), In: activeReader{session, active}, Out: session, Err: session.Stderr(),
		Environ: session.Environ(), Presenter: ch.rights.presenter,
		Resized: ch.resized, Largest: Size{s.Width, s.Height}, Active: active,
	}
	if v.User = session.User(); session.PublicKey() != nil {
		v.Key = gossh.FingerprintSHA256(session.PublicKey())
	}
	if len(v.Args) == 0 && strings.TrimSpace(session.RawCommand()) != "" {
		v.Args = []string{session.RawCommand()} // its quotes do not pair up, and it will be refused as it stands
	}
	pty, _, hasTerminal := session.Pty()
	if v.Terminal = hasTerminal; hasTerminal {
		v.Size = Size{cmp.Or(pty.Window.Width, 80), cmp.Or(pty.Window.Height, 24)}
		v.Term, v.Environ = pty.Term, append(v.Environ, "TERM="+pty.Term)
		// Not every client sends its locale, but its terminal's modes tell of UTF-8 too.
		if pty.Modes[gossh.IUTF8] == 1 {
			v.Environ = slices.Insert(v.Environ, 0, "LANG=C.UTF-8")
		}
	}
	return v
}

type activeReader struct {
	io.Reader
	active func()
}

func (r activeReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if n > 0 {
		r.active()
	}
	return n, err
}

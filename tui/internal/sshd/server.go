// Package sshd lets visitors in over SSH, within limits. It knows nothing of
// what they come for: a Handler gets their command line and their terminal, and
// there is no shell, forwarding or subsystem behind it.
package sshd

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"time"

	"charm.land/ssh"
	"charm.land/wish/v2"
	gossh "golang.org/x/crypto/ssh"
)

// Config is the operator's choices.
type Config struct {
	Listen                        string
	HostKey                       string
	AuthorizedKeys, PresenterKeys string // files, or ""
	Public                        bool

	Visitors, PerAddress int
	Login, Idle          time.Duration
	Width, Height        int // of the largest window

	Log *slog.Logger
}

// Handler serves one visit and returns its exit status. It must return soon
// after the context ends.
type Handler func(context.Context, *Visit) int

// ErrExposed is the refusal to listen beyond this machine without being told who may come.
var ErrExposed = errors.New("can be reached from other machines: add --authorized-keys FILE to admit only those keys, or --public to admit anyone")

// grace is how long a visit that must end gets to restore its terminal.
const grace = 2 * time.Second

// Server is listening, and serves once Serve is called.
type Server struct {
	Config
	// Fingerprint is that of the host key, as ssh shows it.
	Fingerprint string

	listener             net.Listener
	inner                *ssh.Server
	visitors, presenters keyring
	connections          connections
	visits               census

	ctx     context.Context
	handler Handler
}

// Listen checks the configuration and opens the port.
func Listen(c Config) (*Server, error) {
	address, err := net.ResolveTCPAddr("tcp", c.Listen)
	if err != nil {
		return nil, fmt.Errorf("--listen must be HOST:PORT: %w", err)
	}
	if !address.IP.IsLoopback() && c.AuthorizedKeys == "" && !c.Public {
		return nil, fmt.Errorf("%s %w", c.Listen, ErrExposed)
	}
	s := &Server{Config: c}
	if s.inner, err = s.configure(); err != nil {
		return nil, err
	}
	if s.listener, err = net.ListenTCP("tcp", address); err != nil {
		return nil, fmt.Errorf("%w: choose another address with --listen", err)
	}
	return s, nil
}

// Addr returns the address that the server listens on.
func (s *Server) Addr() net.Addr { return s.listener.Addr() }

func (s *Server) configure() (*ssh.Server, error) {
	var err error
	if s.visitors, err = readKeys(s.AuthorizedKeys); err != nil {
		return nil, err
	}
	if s.presenters, err = readKeys(s.PresenterKeys); err != nil {
		return nil, err
	}
	signer, err := hostKey(s.HostKey)
	if err != nil {
		return nil, err
	}
	s.Fingerprint = gossh.FingerprintSHA256(signer.PublicKey())
	return wish.NewServer(func(inner *ssh.Server) error {
		inner.AddHostKey(signer)
		inner.Version, inner.ConnCallback, inner.Handler = "rislab", s.admit, s.visit
		inner.ChannelHandlers = map[string]ssh.ChannelHandler{"session": s.openChannel}
		inner.RequestHandlers, inner.SubsystemHandlers = map[string]ssh.RequestHandler{}, map[string]ssh.SubsystemHandler{}
		inner.ConnectionFailedCallback = func(conn net.Conn, err error) {
			s.Log.Info("no login", "address", conn.RemoteAddr().String(), "error", fmt.Sprintf("%.200s", err))
		}
		if s.visitors != nil || s.presenters != nil {
			inner.PublicKeyHandler = s.acceptKey
		}
		if s.visitors == nil && s.presenters != nil {
			// Anyone may come, but keys must be asked for, to know the presenter.
			inner.KeyboardInteractiveHandler = func(ssh.Context, gossh.KeyboardInteractiveChallenge) bool { return true }
		}
		return nil
	})
}

func (s *Server) acceptKey(ctx ssh.Context, key ssh.PublicKey) bool {
	r := s.rightsOf(ctx, key)
	if !r.listed && (s.visitors.has(key) || s.presenters.has(key)) {
		s.Log.Warn("key refused by its from or expiry-time option", "address", ctx.RemoteAddr().String(), "key", gossh.FingerprintSHA256(key))
	}
	if r.noTouch {
		ctx.Permissions().Extensions = map[string]string{"no-touch-required": ""} // the SSH library reads this
	}
	return r.listed || s.visitors == nil
}

// Serve serves until the context ends. Then it ends every visit, with the reason.
func (s *Server) Serve(ctx context.Context, handler Handler) error {
	s.ctx, s.handler = ctx, handler
	stop := context.AfterFunc(ctx, func() { _ = s.listener.Close() }) // Serve reports what matters
	defer stop()
	if err := s.inner.Serve(s.listener); ctx.Err() == nil {
		return err
	}
	s.Log.Info("shutting down", "visitors", s.visits.total())
	// Clients hang up once their visit has ended; those that do not are cut off.
	for deadline := time.Now().Add(grace + time.Second); s.connections.total() > 0 && time.Now().Before(deadline); {
		time.Sleep(10 * time.Millisecond)
	}
	return nil
}

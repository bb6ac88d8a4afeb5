package sshd

import (
	"io"
	"net"
	"sync"
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"
)

// connection is closed whenever it has gone the login time without a visit.
type connection struct {
	net.Conn
	host             string
	opened           time.Time // when its key must not have expired
	mu               sync.Mutex
	visits, channels int
	vacant           *time.Timer
}

type connectionKey struct{}

// mostChannels and mostRequests bound what one connection can make the server hold.
const mostChannels, mostRequests, longestRequest = 16, 64, 4096

func (c *connection) hangUp() { _ = c.Close() } // it may be closed already

func (c *connection) isVacant() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.visits == 0
}

// count adds to the number of open channels and of visits, and returns the first.
func (c *connection) count(channels, visits int, login time.Duration) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.channels, c.visits = c.channels+channels, c.visits+visits
	if c.visits > 0 {
		c.vacant.Stop()
	} else if visits < 0 {
		c.vacant.Reset(login)
	}
	return c.channels
}

// channel is one SSH session channel, with its requests vetted. It is also the
// context that the visit finds in its session.
type channel struct {
	ssh.Context
	rights  rights
	closed  chan struct{}
	resized chan Size // holds the latest only
}

func (s *Server) openChannel(inner *ssh.Server, conn *gossh.ServerConn, offer gossh.NewChannel, ctx ssh.Context) {
	c := ctx.Value(connectionKey{}).(*connection)
	defer c.count(-1, 0, 0)
	if c.count(+1, 0, 0) > mostChannels {
		_ = offer.Reject(gossh.ResourceShortage, "too many channels on one connection") // the client may be gone
		return
	}
	key, _ := ctx.Value(ssh.ContextKeyPublicKey).(ssh.PublicKey) // nil after a login without one
	ch := &channel{Context: ctx, rights: s.rightsOf(ctx, key), closed: make(chan struct{}), resized: make(chan Size, 1)}
	defer close(ch.closed)
	ssh.DefaultSessionHandler(inner, conn, vetted{offer, ch}, ch)
}

// noTerminalAdvice ends in CR LF because the client's terminal is raw by then.
const noTerminalAdvice = "rislab: the server's key file gives your key no terminal (restrict or no-pty): use run, debug or list without -t, or ask the operator to add the option pty\r\n"

// vetted passes on only the requests that a visit needs.
type vetted struct {
	gossh.NewChannel
	*channel
}

func (v vetted) Accept() (gossh.Channel, <-chan *gossh.Request, error) {
	accepted, requests, err := v.NewChannel.Accept()
	if err != nil {
		return nil, nil, err
	}
	passed := make(chan *gossh.Request)
	go func() {
		defer close(passed)
		count := 0
		for r := range requests {
			var size struct{ Width, Height, PixelWidth, PixelHeight uint32 }
			wanted := r.Type == "shell" || r.Type == "exec" || r.Type == "env" || r.Type == "pty-req"
			switch {
			case r.Type == "pty-req" && !v.rights.terminal && count < mostRequests:
				count++
				_, _ = io.WriteString(accepted.Stderr(), noTerminalAdvice) // the client may be gone
				_ = r.Reply(false, nil)
			case wanted && count < mostRequests && len(r.Payload) <= longestRequest:
				count++
				passed <- r
			case r.Type == "window-change" && gossh.Unmarshal(r.Payload, &size) == nil:
				select {
				case <-v.resized:
				default:
				}
				v.resized <- Size{int(min(size.Width, 1<<16)), int(min(size.Height, 1<<16))}
			default:
				_ = r.Reply(false, nil) // the client may be gone
			}
		}
	}()
	return accepted, passed, nil
}

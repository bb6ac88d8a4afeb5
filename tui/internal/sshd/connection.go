package sshd

import (
	"context"
	"fmt"
	"io"
	"net"
	"sync"
	"time"

	"charm.land/ssh"
	gossh "golang.org/x/crypto/ssh"
)

// census counts things by the address that they come from.
type census struct {
	mu        sync.Mutex
	all       int
	byAddress map[string]int
}

// enter counts one more, unless that passes a limit. leave undoes it.
func (c *census) enter(from net.Addr, most, perAddress int) (leave func(), err error) {
	host, _, _ := net.SplitHostPort(from.String())
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.all >= most:
		return nil, fmt.Errorf("the server is full (--max-visitors is %d): please try again later", c.all)
	case c.byAddress[host] >= perAddress:
		return nil, fmt.Errorf("your address has all the visits that it may (--max-per-address is %d): please try again later", c.byAddress[host])
	case c.byAddress == nil:
		c.byAddress = map[string]int{}
	}
	c.all++
	c.byAddress[host]++
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.all--
		if c.byAddress[host]--; c.byAddress[host] == 0 {
			delete(c.byAddress, host)
		}
	}, nil
}

func (c *census) total() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.all
}

// connection is closed whenever it has gone the login time without a visit.
type connection struct {
	net.Conn
	opened           time.Time // when its key must not have expired
	mu               sync.Mutex
	visits, channels int
	vacant           *time.Timer
}

type connectionKey struct{}

const (
	// queue is how many connections beyond the limits may log in, to be told that there is no room.
	queue = 32
	// mostChannels and mostRequests bound what one connection can make the server hold.
	mostChannels, mostRequests, longestRequest = 16, 64, 4096
)

func (s *Server) admit(ctx ssh.Context, conn net.Conn) net.Conn {
	leave, err := s.connections.enter(conn.RemoteAddr(), s.Visitors+queue, s.PerAddress+queue)
	if err != nil {
		s.Log.Warn("too many connections", "address", conn.RemoteAddr().String())
		return nil
	}
	c := &connection{Conn: conn, opened: time.Now()}
	c.vacant = time.AfterFunc(s.Login, c.hangUp)
	ctx.SetValue(connectionKey{}, c)
	context.AfterFunc(ctx, func() {
		c.vacant.Stop()
		leave()
	})
	return conn
}

func (c *connection) hangUp() { _ = c.Close() } // it may be closed already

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

package sshd

import (
	"context"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"charm.land/ssh"
)

const (
	// presenterPlaces lie beyond the limits. There are several, since a connection that has dropped keeps its place until that is noticed.
	presenterPlaces = 8
	// queue is how many further connections may log in, to be told that there is no room.
	queue = 32
)

func hostOf(address net.Addr) string {
	host, _, _ := net.SplitHostPort(address.String())
	return host
}

// census counts visits by the address that they come from.
type census struct {
	mu        sync.Mutex
	all       int
	byAddress map[string]int
}

// enter counts one more, unless that passes a limit by more than the spare places. leave undoes it.
func (c *census) enter(from net.Addr, most, perAddress, spare int) (leave func(), err error) {
	host := hostOf(from)
	c.mu.Lock()
	defer c.mu.Unlock()
	switch {
	case c.all >= most+spare:
		return nil, fmt.Errorf("the server is full (--max-visitors is %d): please try again later", most)
	case c.byAddress[host] >= perAddress+spare:
		return nil, fmt.Errorf("your address has all the visits that it may (--max-per-address is %d): please try again later", perAddress)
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

// enter counts a visit, unless there is no room for it.
func (s *Server) enter(from net.Addr, r rights) (leave func(), err error) {
	if r.presenter {
		return s.visits.enter(from, s.Visitors, s.PerAddress, presenterPlaces)
	}
	return s.visits.enter(from, s.Visitors, s.PerAddress, 0)
}

// connections are those that are open, the oldest first.
type connections struct {
	mu   sync.Mutex
	open []*connection
}

// add takes a connection, if need be in the place of the oldest that has no visit, which it returns.
// Who is connecting is not known before they log in, and it may be the presenter.
func (cs *connections) add(c *connection, most, perAddress int) (displaced *connection, added bool) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	rivals := slices.DeleteFunc(slices.Clone(cs.open), func(other *connection) bool { return other.host != c.host })
	if len(rivals) < perAddress {
		if len(cs.open) < most {
			cs.open = append(cs.open, c)
			return nil, true
		}
		rivals = cs.open
	}
	i := slices.IndexFunc(rivals, (*connection).isVacant)
	if i < 0 {
		return nil, false
	}
	displaced = rivals[i]
	cs.open = append(without(cs.open, displaced), c)
	return displaced, true
}

func without(all []*connection, c *connection) []*connection {
	return slices.DeleteFunc(all, func(other *connection) bool { return other == c })
}

func (cs *connections) remove(c *connection) {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	cs.open = without(cs.open, c)
}

func (cs *connections) total() int {
	cs.mu.Lock()
	defer cs.mu.Unlock()
	return len(cs.open)
}

func (s *Server) admit(ctx ssh.Context, conn net.Conn) net.Conn {
	const spare = presenterPlaces + queue
	c := &connection{Conn: conn, host: hostOf(conn.RemoteAddr()), opened: time.Now()}
	displaced, added := s.connections.add(c, s.Visitors+spare, s.PerAddress+spare)
	if !added {
		s.Log.Warn("too many connections", "address", conn.RemoteAddr().String())
		return nil
	}
	if displaced != nil {
		s.Log.Warn("too many connections", "address", displaced.RemoteAddr().String())
		displaced.hangUp()
	}
	c.vacant = time.AfterFunc(s.Login, c.hangUp)
	ctx.SetValue(connectionKey{}, c)
	context.AfterFunc(ctx, func() {
		c.vacant.Stop()
		s.connections.remove(c)
	})
	return conn
}

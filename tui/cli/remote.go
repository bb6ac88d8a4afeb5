package cli

import (
	"context"
	"io"
	"sync"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"
	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"

	"rislab/tui/internal/sshd"
	"rislab/tui/internal/workbench"
)

const (
	// longestSequence bounds the input that the decoder may hold without finding an event in it.
	longestSequence = 64 << 10
	// mostWaiting and mostWaitingBytes bound the events that the workbench has yet to take.
	mostWaiting, mostWaitingBytes = 1024, 256 << 10
	// answerPatience is for a terminal that does not answer. It is less than the server gives a visit to end.
	answerPatience = 1500 * time.Millisecond
)

// attach connects a workbench to a visitor's terminal. Call the result after the workbench has
// ended: it waits for the terminal's answers to earlier questions, which the visitor's shell
// would otherwise get as typed text.
func attach(ctx context.Context, v *sshd.Visit, o *workbench.Options) (detach func()) {
	input, events, answered := make(chan arrival), make(chan tea.Msg), make(chan struct{}, 1)
	out := &lockedWriter{to: v.Out}
	o.Events, o.Output = events, out
	go decode(&pasteClipper{from: decoded(v.In, o.Terminal.Charset)}, v.Term, input)
	go relay(ctx, input, v.Resized, events, answered)
	return func() {
		// A terminal answers in order, and nothing else asks this question.
		if _, err := io.WriteString(out, ansi.RequestPrimaryDeviceAttributes); err == nil {
			select {
			case <-answered:
			case <-time.After(answerPatience):
			}
		}
	}
}

// arrival is an event, and the number of bytes that were read since the one before.
type arrival struct {
	event uv.Event
	size  int
}

// decode turns input into events until it ends.
func decode(in io.Reader, term string, arrivals chan<- arrival) {
	defer close(arrivals)
	source, events := &meteredReader{from: in}, make(chan uv.Event)
	go func() {
		defer close(events)
		// A new decoder forgets a sequence that is too long.
		for !source.ended {
			source.unclaimed.Store(0)
			_ = uv.NewTerminalReader(source, term).StreamEvents(context.Background(), events) // the server sees a lost connection by itself
		}
	}()
	for event := range events {
		arrivals <- arrival{event, int(source.unclaimed.Swap(0))}
	}
}

// meteredReader pretends to end once too many bytes have given no event.
type meteredReader struct {
	from      io.Reader
	unclaimed atomic.Int64
	ended     bool // truly
}

func (r *meteredReader) Read(p []byte) (int, error) {
	if r.unclaimed.Load() > longestSequence {
		return 0, io.EOF
	}
	n, err := r.from.Read(p)
	r.unclaimed.Add(int64(n))
	r.ended = err != nil
	return n, err
}

// relay passes on a visitor's events and window sizes until the context ends, and takes the input
// until that ends too. When input outruns the workbench, as a long paste does in a terminal that
// does not bracket it, the oldest is dropped, so that the next key is soon heard.
func relay(ctx context.Context, input <-chan arrival, resized <-chan sshd.Size, events chan<- tea.Msg, answered chan<- struct{}) {
	var waiting []arrival
	var waitingBytes int
	var size tea.Msg
	drop := func() { waiting, waitingBytes = waiting[1:], waitingBytes-waiting[0].size }
	for done := ctx.Done(); input != nil || done != nil; {
		next, to := size, events
		if next == nil && len(waiting) > 0 {
			next = waiting[0].event
		}
		if next == nil || done == nil {
			to = nil
		}
		select {
		case to <- next:
			if size == nil {
				drop()
			}
			size = nil
		case latest := <-resized:
			size = tea.WindowSizeMsg(latest)
		case <-done:
			done = nil
		case a, open := <-input:
			if !open {
				input = nil
				close(answered)
				continue
			}
			if _, ok := a.event.(uv.PrimaryDeviceAttributesEvent); ok {
				select {
				case answered <- struct{}{}:
				default:
				}
			}
			waiting, waitingBytes = append(waiting, a), waitingBytes+a.size
			for len(waiting) > mostWaiting || waitingBytes > mostWaitingBytes {
				drop()
			}
		}
	}
}

// lockedWriter lets the workbench and its renderer write to one SSH channel.
type lockedWriter struct {
	mu sync.Mutex
	to io.Writer
}

func (w *lockedWriter) Write(p []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.to.Write(p)
}

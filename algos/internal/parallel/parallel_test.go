package parallel

import (
	"bytes"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func onCaller() bool { return bytes.Contains(debug.Stack(), []byte("parallel.causeOf")) }

func causeOf(run func()) (cause any) {
	defer func() { cause = recover() }()
	run()
	return nil
}

func faultyTask() { panic("boom") }

func TestAPanicLeavesNoTaskRunning(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	for _, callerPanics := range []bool{true, false} {
		synctest.Test(t, func(t *testing.T) {
			var begun, running atomic.Int64
			cause := causeOf(func() {
				_ = For(t.Context(), 100, func(int) {
					begun.Add(1)
					running.Add(1)
					defer running.Add(-1)
					if onCaller() == callerPanics {
						time.Sleep(time.Second)
						faultyTask()
					}
					time.Sleep(time.Minute)
				})
			})
			if cause == nil || running.Load() != 0 || begun.Load() != 2 {
				t.Errorf("after the panic %v, %d of %d tasks still run", cause, running.Load(), begun.Load())
			}
			if !callerPanics && !strings.Contains(fmt.Sprint(cause), "boom, in parallel.faultyTask") {
				t.Errorf("the worker's stack is lost: %v", cause)
			}
		})
	}
}

package workbench

import (
	"strings"
	"testing"
)

func TestACaughtPanicKeepsItsStack(t *testing.T) {
	var err error
	func() {
		defer catch(&err)
		panic("boom")
	}()
	if err == nil || !strings.Contains(err.Error(), "(panic_test.go:") {
		t.Errorf("the error is %v", err)
	}
}

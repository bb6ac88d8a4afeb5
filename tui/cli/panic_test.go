package cli

import (
	"strings"
	"testing"
)

func TestAPanicIsReportedWithItsStack(t *testing.T) {
	var said strings.Builder
	c := console{err: &said}
	if status := c.report(func() error { panic("boom") }); status != exitFailure || !strings.Contains(said.String(), "(panic_test.go:") {
		t.Errorf("status %d, %q", status, said.String())
	}
}

package engine

import (
	"strings"
	"testing"
)

func TestAPanicInALaunchKeepsItsStack(t *testing.T) {
	e := Engine{Background: t.Context(), launches: map[string]*launch{}} // without a problem
	l := e.launch("ls")
	if <-l.done; l.err == nil || !strings.Contains(l.err.Error(), "(instance.go:") {
		t.Errorf("the error is %v", l.err)
	}
}

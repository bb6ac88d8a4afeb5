package crash

import (
	"errors"
	"regexp"
	"runtime"
	"testing"
)

func recovered(run func()) (err error) {
	defer func() { err = Report(recover()) }()
	run()
	return nil
}

func element(values []int, i int) int { return values[i] }

func TestAReportStartsWhereThePanicHappened(t *testing.T) {
	err := recovered(func() { element(nil, 3) })
	want := regexp.MustCompile(`^internal error, please report it: .*index out of range.*, in crash\.element \(crash_test\.go:\d+\), called by crash\.TestAReport.*$`)
	if _, kept := errors.AsType[runtime.Error](err); !kept || !want.MatchString(err.Error()) {
		t.Errorf("the report is %q", err)
	}
	if again := recovered(func() { panic(err) }); again.Error() != err.Error() {
		t.Errorf("raised again, it is %q", again)
	}
}

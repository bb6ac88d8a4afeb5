package sweep

import (
	"slices"
	"strings"
	"testing"
)

func TestADefinitionKeepsTheSettingsOfADroppedProgram(t *testing.T) {
	b := newBench(t)
	d := small("mine,ls", 1, "snr_db=0,9")
	d.Set = append(d.Set, "mine.damp=0.5", "unnamed.k=2")
	b.expect(4, d)
	b.edit("['mine', 'ls']", "['ls']")
	if b.expect(0, b.definition()); !strings.Contains(b.warnings, `"mine.damp=0.5" is not used`) || !strings.Contains(b.warnings, `"unnamed.k=2" is not used`) {
		t.Errorf("the warnings are %q", b.warnings)
	}
	b.edit("['ls']", "['mine', 'ls']")
	if b.expect(0, b.definition()); !slices.Contains(b.definition().Set, "unnamed.k=2") {
		t.Errorf("the settings are %q", b.definition().Set)
	}
}

func TestAnAxisOfADroppedProgramIsRefusedWithoutAskingForIt(t *testing.T) {
	if _, err := small("ls", 1, "unnamed.k=1,2").Plan(); err == nil || !strings.Contains(err.Error(), "or drop that axis") {
		t.Errorf("got %v", err)
	}
}

package lessons

import (
	"runtime"
	"strings"
	"testing"

	"charm.land/lipgloss/v2"

	"rislab/tui/internal/canvas"
)

func BenchmarkLongParagraph(b *testing.B) {
	theme := canvas.NewTheme(canvas.Terminal{})
	for name, words := range map[string]string{"plain": "one two three four ", "lines": "one two three four\n", "marked": "**one** `two` T<3 *four* ", "list": "- one two three four\n"} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				canvas.Wrap(60, Typeset(strings.Repeat(words, 5000), theme))
			}
		})
	}
}

func TestALongParagraphCostsInProportionToItsWords(t *testing.T) {
	theme := canvas.NewTheme(canvas.Terminal{})
	allocated := func(words int) uint64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		// Twelve words fill a row, after the indentation of a quotation.
		if rows := canvas.Wrap(62, Typeset("> "+strings.Repeat("word ", words), theme)); len(rows) != words/12 || len(rows[len(rows)-1]) != 61 {
			t.Fatalf("%d words take %d rows", words, len(rows))
		}
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	if short, long := allocated(2400), allocated(24_000); long > 20*short {
		t.Errorf("ten times the words take %d times the memory", long/short)
	}
}

func TestDeepNestingLeavesRoomForItsText(t *testing.T) {
	theme := canvas.NewTheme(canvas.Terminal{})
	for depth, indent := range map[int]int{8: 16, 500: 2 * deepestIndent} {
		if text := Typeset(strings.Repeat("- ", depth)+"**word**", theme); lipgloss.Height(text) != 1 || lipgloss.Width(text) != indent+len("word") {
			t.Errorf("depth %d: %.80v", depth, text)
		}
	}
}

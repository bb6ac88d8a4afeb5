package figures

import "testing"

func TestEveryFigureCanBePlanned(t *testing.T) {
	for _, name := range Names() {
		d, err := Definition(name)
		if err == nil {
			_, err = d.Plan()
		}
		if err != nil || d.Title == "" {
			t.Errorf("%s: %q, %v", name, d.Title, err)
		}
	}
}

package arrayfile

import (
	"bytes"
	"slices"
	"testing"
)

func TestTheLastVariableOfANameIsTaken(t *testing.T) {
	scalar := func(name string, v float64) Array { return Array{Name: name, Shape: []int{1, 1}, Re: []float64{v}} }
	var mat, more, npz bytes.Buffer
	must(t, WriteMAT(&mat, []Array{scalar("x", 1), scalar("X", 2)}))
	must(t, WriteMAT(&more, []Array{scalar("x", 3)}))
	must(t, WriteNPZ(&npz, []Array{scalar("x", 1), scalar("X", 2), scalar("x", 3)}))
	for _, data := range [][]byte{
		append(mat.Bytes(), more.Bytes()[matHeaderBytes:]...), npz.Bytes(),
		octaveText(nestedOctaveCells(2) + "|# name: X|# type: scalar|2|# name: x|# type: scalar|3"),
	} {
		file, err := readBytes(data, nil)
		must(t, err)
		if a := file.Arrays; len(a) != 2 || a[0].Re[0] != 2 || a[1].Re[0] != 3 || !slices.Equal(file.Repeated, []string{"x"}) {
			t.Errorf("%+v", file)
		}
	}
}

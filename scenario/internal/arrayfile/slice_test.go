package arrayfile

import (
	"slices"
	"testing"
)

func named(t *testing.T, file File, name string) Array {
	t.Helper()
	i := slices.IndexFunc(file.Arrays, func(a Array) bool { return a.Name == name })
	if i < 0 {
		t.Fatalf("%s is not listed", name)
	}
	return file.Arrays[i]
}

func TestSlice(t *testing.T) {
	for _, name := range []string{"octave_v6.mat", "scipy_v7.mat", "octave_text.mat"} {
		for _, want := range []func(string) bool{nil, only()} {
			file, err := readBytes(sample(t, name), want)
			must(t, err)
			slice := func(name string, fixed map[int]int) Array {
				a, err := named(t, file, name).Slice(fixed)
				must(t, err)
				return a
			}
			checkLines(t, describe([]Array{
				slice("cube", nil), slice("cube", map[int]int{0: 1}), slice("cube", map[int]int{1: 1}),
				slice("cube", map[int]int{0: 0, 2: 1}), slice("z", map[int]int{1: 1}), slice("none", map[int]int{1: 2}),
			}), []string{
				"cube 2x2x2 [1 2 3 4 5 6 7 8]", "cube 2x2 [2 4 6 8]", "cube 2x2 [3 4 7 8]",
				"cube 2 [5 7]", "z 1 [3] i[-4]", "none 0 []",
			})
			_, err = named(t, file, "cube").Slice(map[int]int{2: 2})
			checkErrorSays(t, err, "no index 3 on axis 3", "choose")
			_, err = named(t, file, "note").Slice(nil)
			checkErrorSays(t, err, "text", "save it")
		}
	}
}

package scenario

import (
	"io"
	"maps"
	"slices"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario/internal/arrayfile"
	"rislab/scenario/internal/dataset"
)

// WriteProblem writes what an estimator is told as a MAT file, in the layout of
// Export but never with the truth, and with a variable for each of its settings.
// The same problem gives the same bytes.
func WriteProblem(w io.Writer, in algos.Setup) error {
	arrays := problemArrays(in.Problem, nil, model.Geometry{BS: in.BS, RIS: in.Problem.RIS, Paths: in.Paths})
	for _, name := range slices.Sorted(maps.Keys(in.Settings)) {
		if number, ok := parseFinite(in.Settings[name]); ok {
			arrays = append(arrays, row(name, number))
		} else {
			arrays = append(arrays, arrayfile.Word(name, in.Settings[name]))
		}
	}
	return arrayfile.WriteMAT(w, arrays)
}

// ReadResult reads a file with H_hat or H_steps, in any format of a data file, that answers a problem of the given size.
func ReadResult(path string, d model.Dims) (*algos.Recording, error) {
	return dataset.ReadResult(path, d)
}

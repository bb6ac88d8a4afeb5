package scenario

import (
	"io"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario/internal/arrayfile"
	"rislab/scenario/internal/dataset"
)

// WriteProblem writes what an estimator is told as a MAT file, in the layout of
// Export but never with the truth. The same problem gives the same bytes.
func WriteProblem(w io.Writer, in algos.Setup) error {
	return arrayfile.WriteMAT(w, problemArrays(in.Problem, nil, model.Geometry{BS: in.BS, RIS: in.Problem.RIS, Paths: in.Paths}))
}

// ReadResult reads a file with H_hat or H_steps, in any format of a data file, that answers a problem of the given size.
func ReadResult(path string, d model.Dims) (*algos.Recording, error) {
	return dataset.ReadResult(path, d)
}

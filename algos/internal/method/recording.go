package method

import (
	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// Recording is the steps of a run that was computed elsewhere. It never changes once it is in use.
type Recording struct {
	// Phases are the steps of one iteration. Without any, each step is an iteration.
	Phases []Phase
	Steps  []RecordedStep
	// Note is something that a reader of the last step should know.
	Note string
	// Omissions are the variables of its file that could not be used.
	Omissions []Omission
}

// Omission is a variable that a recording has left out.
type Omission struct {
	Variable string // as the file names it: "elbo_steps"
	Number   string // the name that it would have had among the numbers: "elbo"
	Reason   string // "it is complex"
}

func (o Omission) String() string {
	return "the variable " + o.Variable + " is left out, since " + o.Reason
}

// RecordedStep is a run after one phase. All but the mean is optional.
type RecordedStep struct {
	Mean     []*mat.CDense // N×M for each user
	Support  model.Support
	Variance []float64 // by model.Dims.Index
	Numbers  []Number  // with the same names in every step
	// Fault, unless "", says which value is not finite. The run stops at this step.
	Fault string
}

// Number is a quantity that an estimator reports of a step, under a name of its own choice.
type Number struct {
	Name  string
	Value float64
}

// Bytes returns the memory that the steps hold. It is 0 for a nil Recording.
func (r *Recording) Bytes() (bytes int64) {
	if r == nil {
		return 0
	}
	for _, s := range r.Steps {
		for _, h := range s.Mean {
			rows, cols := h.Dims()
			bytes += 16 * int64(rows*cols)
		}
		bytes += int64(len(s.Support) + 8*len(s.Variance) + 24*len(s.Numbers))
	}
	return bytes
}

package method

import (
	"fmt"

	"rislab/algos/format"
)

// The phases that several estimators have.
var (
	EStep     = Phase{Name: "e-step", Title: "E-step"}
	Precision = Phase{Name: "precision", Part: "M-step"}
	Solve     = Phase{Name: "solve"}
)

// ELBOChange returns "The ELBO rose by 3.1", or that it fell.
func ELBOChange(now, before Figures) string {
	if now.ELBO < before.ELBO {
		return "The ELBO fell by " + format.Nats(before.ELBO-now.ELBO)
	}
	return "The ELBO rose by " + format.Nats(now.ELBO-before.ELBO)
}

// SupportChange returns "3 entries joined and 1 left".
func SupportChange(joined, left int) string {
	return fmt.Sprintf("%s joined and %d left", format.Count(joined, "entry", "entries"), left)
}

// EStepSentence describes the E-step of variational EM.
func EStepSentence(step Step, now, before Figures) string {
	if step.Iteration == 1 {
		return fmt.Sprintf("The first E-step fitted q to the starting prior. The ELBO is %s, and the KL gap to the exact posterior %s.", format.Nats(now.ELBO), format.Nats(now.KL))
	}
	gap := "and the KL gap to the exact posterior is " + format.Nats(now.KL)
	if now.KL == 0 {
		gap = "which closes the KL gap"
	}
	return fmt.Sprintf("The E-step moved the mean by %s%%. %s, %s.", format.Number(100*step.Delta()), ELBOChange(now, before), gap)
}

// MStepSentence describes the end of an M-step, given what it did and why that can lower the ELBO.
func MStepSentence(did, whyItFell string, now, before Figures) string {
	if now.ELBO >= before.ELBO {
		return fmt.Sprintf("%s. %s, and the new prior leaves a KL gap of %s.", did, ELBOChange(now, before), format.Nats(now.KL))
	}
	return fmt.Sprintf("%s. %s: %s.", did, ELBOChange(now, before), whyItFell)
}

// SolveSentence describes a closed form.
func SolveSentence(now Figures) string {
	return fmt.Sprintf("Solved in one step, which leaves %s dB of the data unexplained.", format.DB(now.Residual))
}

package algos

import (
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/method"
)

// These are the types in which an estimator is written, the built-in ones included. They are declared
// and described in internal/method, and docs/estimators.md works through an example.
type (
	// Definition describes an estimator: its names, its phases, how it starts and what memory it takes.
	Definition = method.Definition
	// PhaseInfo names one step of an iteration.
	PhaseInfo = method.Phase
	// Requirement is something that an estimator needs and not every problem has.
	Requirement = method.Requirement
	// Setup is the Input that a Definition's Start is given.
	Setup = method.Input
	// Iterate is an estimator after some phase, which never changes: a mean, and a way to the next.
	Iterate = method.Iterate
	// Step tells an Iterate which phase to run, and takes what it has to report.
	Step = method.Step
	// Size is what an estimator's memory depends on.
	Size = footprint.Size
	// Need is a bound on that memory, in bytes.
	Need = footprint.Need
)

// An Iterate may implement any of these, and rislab shows what it has.
type (
	// HasVariances is an Iterate with a posterior variance for each entry.
	HasVariances = method.HasVariances
	// HasPrior is an Iterate with a prior variance for each entry.
	HasPrior = method.HasPrior
	// HasNoise is an Iterate that works with a noise variance.
	HasNoise = method.HasNoise
	// HasSupport is an Iterate that says which entries are non-zero.
	HasSupport = method.HasSupport
	// HasTest is an Iterate whose support comes from a statistic and a threshold.
	HasTest = method.HasTest
	// HasLinks is an Iterate that estimates the paths of both links.
	HasLinks = method.HasLinks
	// HasELBO is an Iterate of a variational algorithm.
	HasELBO = method.HasELBO
	// HasNumbers is an Iterate with numbers of its own, for curves and expressions.
	HasNumbers = method.HasNumbers
	// HasPhases is a first Iterate whose phases depend on its input. Its Definition must be marked LatePhases.
	HasPhases = method.HasPhases
	// Narrates is an Iterate with a sentence and equations for each phase.
	Narrates = method.Narrates
	// Explains is an Iterate that can say why an entry joined or left its support.
	Explains = method.Explains
)

// These are what those interfaces take and return.
type (
	// Terms has the fields of Bound.
	Terms = method.Bound
	// Links is the paths that were found between the surface and the base station, and for each user.
	Links = method.Links
	// Link is the paths of one of those links, and its share of diffuse scatter.
	Link = method.Link
	// Figures are the diagnostics of a step, from which a sentence is made.
	Figures = method.Figures
	// Equation is a formula and its numbers.
	Equation = method.Equation
)

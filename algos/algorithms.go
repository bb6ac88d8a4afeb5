// Package algos holds the channel estimators, each as a stepper: Init returns a
// state, and Step returns the state one phase later. States never change once
// returned, so running, rewinding and forking are all drivers of the same two
// calls. There is no I/O and no randomness here, and a result does not depend
// on the number of cores.
//
// SM-SBL and FM-SBL follow Nakul, Rajoriya and Budhiraja, "Variational Learning
// Algorithms For Channel Estimation in RIS-assisted mmWave Systems". Rules lists
// each departure from that paper.
package algos

import (
	"slices"

	"rislab/algos/internal/footprint"
)

// Algorithm describes one estimator.
type Algorithm struct {
	Name    string // as typed: "sm-sbl"
	Title   string // as shown: "SM-SBL"
	Summary string
	Phases  int    // steps in one iteration
	Color   uint32 // 0xRRGGBB on white paper; the screen keeps its hue

	oracle bool // whether it is shown the truth
	build  func(*system, Input) (method, error)
	memory func(footprint.Size) footprint.Need
}

var algorithms = []Algorithm{
	{Name: "sm-sbl", Title: "SM-SBL", Color: 0x0072b2, Phases: 3, build: newSMSBL, memory: smSBLMemory, Summary: "variational EM with a full covariance for each block"},
	{Name: "fm-sbl", Title: "FM-SBL", Color: 0xe69f00, Phases: 3, build: newFMSBL, memory: fmSBLMemory, Summary: "variational EM with a factorised posterior and no matrix inverse"},
	{Name: "save", Title: "SAVE", Color: 0xcc79a7, Phases: 3, build: newSAVE, memory: saveMemory, Summary: "the factorised posterior, updated one entry at a time"},
	{Name: "sbl", Title: "SBL", Color: 0x009e73, Phases: 2, build: newSBL, memory: sblMemory, Summary: "one prior variance for each entry, with no shared structure"},
	{Name: "ds-omp", Title: "DS-OMP", Color: 0xd55e00, Phases: 1, build: newDSOMP, memory: dsompMemory, Summary: "greedy search that is told the numbers of paths"},
	{Name: "oracle", Title: "Oracle MMSE", Color: 0x000000, Phases: 1, build: newOracle, memory: oracleMemory, oracle: true, Summary: "the posterior mean, told the true support"},
	{Name: "ls", Title: "LS", Color: 0x8c6d46, Phases: 1, build: newLS, memory: lsMemory, Summary: "least squares, of least norm when the pilots are few"},
	{Name: "shift-sbl", Title: "Shift-SBL", Color: 0x7a4fd0, Phases: 3, build: newShiftSBL, memory: shiftSBLMemory, Summary: "not the paper's: finds the columns as shifted copies of one vector"},
	{Name: "shift-oracle", Title: "Shift oracle", Color: 0x998800, Phases: 1, build: newShiftOracle, memory: shiftOracleMemory, oracle: true, Summary: "the posterior mean, told the true shifts, scales and support"},
	{Name: Given, Title: "H_hat", Color: 0x17b0c0, Phases: 1, build: newGiven, memory: givenMemory, Summary: "your own estimate, from the data file"},
}

// Algorithms returns every estimator, in the order in which tables show them.
func Algorithms() []Algorithm { return slices.Clone(algorithms) }

// Lookup returns the algorithm with the given name.
func Lookup(name string) (Algorithm, bool) {
	i := slices.IndexFunc(algorithms, func(a Algorithm) bool { return a.Name == name })
	if i < 0 {
		return Algorithm{}, false
	}
	return algorithms[i], true
}

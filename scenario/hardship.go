package scenario

import (
	"fmt"
	"slices"
)

// Hardship says why no sparse estimator can do well here. It is "" if there is
// no such reason, or no truth to tell by.
func (in *Instance) Hardship() string {
	d, densest := in.Problem.Dims(), 0
	for block := range slices.Chunk(in.Truth.Support, d.N) {
		densest = max(densest, block.Size())
	}
	switch {
	case in.Leaks():
		return fmt.Sprintf("%s: %d entries of a column matter, for %d pilots.", in.whyNotSparse(), densest, d.Q)
	case d.Q < min(2*densest, d.N):
		return fmt.Sprintf("%d pilots are few for %d non-zero entries in a column.", d.Q, densest)
	}
	return ""
}

// whyNotSparse names the cause only of a generated channel, since a data file does not tell it.
func (in *Instance) whyNotSparse() string {
	switch c := in.Channel; {
	case c == nil:
		return "The channel is not sparse on the DFT grid"
	case c.Geometry.Scatter == 1:
		return "A Rayleigh channel is not sparse"
	case c.Geometry.Scatter > 0:
		return "Diffuse scatter is not sparse"
	}
	return "The paths are off the grid and leak"
}

// PathSBL names the algorithm that Remedy offers.
const PathSBL = "path-sbl"

// Remedy offers Path-SBL for a channel that is not sparse. It is "" if the channel is sparse, or that algorithm can't help.
func (in *Instance) Remedy() string {
	noProduct := in.Channel != nil && in.Channel.Geometry.IndependentGains
	if !in.Leaks() || noProduct || in.Lacks(PathSBL) != "" {
		return ""
	}
	return "Try " + PathSBL + "."
}

// Leaks reports whether the true channel is known to be only nearly sparse.
func (in *Instance) Leaks() bool { return in.Truth.H != nil && in.Truth.Support.Leaks(in.Truth.H) }

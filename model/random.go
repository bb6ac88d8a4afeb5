package model

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
)

// purpose names a random stream. The values are part of what a seed means:
// changing one changes every stored scenario.
type purpose uint64

const (
	forBSLink purpose = iota + 1
	forCommonPaths
	forUserLink
	forPairGains
	forPilots
	forNoise
	forDataPhases
	forBSScatter
	forUserScatter
)

// stream returns the generator for one purpose and one user. Streams are
// independent, so drawing more from one leaves the others as they were.
func stream(seed uint64, p purpose, user int) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[0:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(p))
	binary.LittleEndian.PutUint64(key[16:], uint64(user))
	return rand.New(rand.NewChaCha8(key))
}

// gaussian draws from CN(0, 1).
func gaussian(r *rand.Rand) complex128 {
	return complex(r.NormFloat64()/math.Sqrt2, r.NormFloat64()/math.Sqrt2)
}

package hdf5

import (
	"encoding/binary"
	"math/bits"
)

const checksumBytes = 4

func endsInChecksum(data []byte) bool {
	n := len(data) - checksumBytes
	return n >= 0 && lookup3(data[:n]) == binary.LittleEndian.Uint32(data[n:])
}

// lookup3 is Bob Jenkins's hash of that name, which guards the newer metadata.
func lookup3(data []byte) uint32 {
	seed := 0xdeadbeef + uint32(len(data))
	v := [3]uint32{seed, seed, seed}
	if len(data) == 0 {
		return seed
	}
	for {
		var words [12]byte
		data = data[copy(words[:], data):]
		for i := range v {
			v[i] += binary.LittleEndian.Uint32(words[4*i:])
		}
		if len(data) == 0 {
			break
		}
		for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
			x, y, z := &v[i%3], &v[(i+1)%3], &v[(i+2)%3]
			*x = (*x - *z) ^ bits.RotateLeft32(*z, turn)
			*z += *y
		}
	}
	for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		x, y := &v[(i+2)%3], v[(i+1)%3]
		*x = (*x ^ y) - bits.RotateLeft32(y, turn)
	}
	return v[2]
}

// fletcher32 sums big-endian words in ones' complement, where only a sum of zeros is zero.
func fletcher32(data []byte) uint32 {
	const modulus, wordsBeforeOverflow = 0xffff, 1 << 20
	var low, high uint64
	reduce := func(sum uint64) uint64 {
		if sum == 0 {
			return 0
		}
		return (sum-1)%modulus + 1
	}
	for i := 0; i < len(data); i += 2 {
		low += uint64(data[i]) << 8
		if i+1 < len(data) {
			low += uint64(data[i+1])
		}
		if high += low; i%wordsBeforeOverflow == 0 {
			low, high = reduce(low), reduce(high)
		}
	}
	return uint32(reduce(high)<<16 | reduce(low))
}

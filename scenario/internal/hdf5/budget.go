package hdf5

import (
	"errors"
	"fmt"

	"rislab/scenario/internal/slab"
)

const (
	maxBlockBytes = 32 << 20 // of one piece of metadata
	maxCacheBytes = 32 << 20
	maxChunkBytes = 256 << 20 // of a filtered chunk, which is unpacked whole
	maxChunks     = 1 << 21
	maxTreeDepth  = 16
	maxRank       = 32 // the format's own limit

	// What a read and a look-up in the cache cost besides their bytes.
	readCost, lookUpCost = 128, 8
)

// budget is the work that is left. Parts of a file can refer to each other many
// times over, so its size alone bounds nothing.
type budget struct {
	metadataLeft int64
	chunksLeft   int64
	storedLeft   int64 // bytes of filtered chunks, as they are in the file
	unpackedLeft int64
}

func newBudget(fileBytes int64) budget {
	return budget{
		metadataLeft: 64<<20 + 2*min(fileBytes, 96<<20),
		chunksLeft:   maxChunks,
		storedLeft:   64<<20 + slab.Product(fileBytes, 2),
		unpackedLeft: 4<<30 + slab.Product(fileBytes, 16),
	}
}

func (b *budget) chargeMetadata(bytes int64) error {
	if b.metadataLeft -= bytes; b.metadataLeft < 0 {
		return errors.New("the file's groups and indexes take too much work to read; save only the arrays you need in a new file")
	}
	return nil
}

func (b *budget) chargeChunks(count int64) error {
	if count > b.chunksLeft {
		return fmt.Errorf("the values to be read lie in over %d chunks; save the array again with larger chunks", maxChunks)
	}
	b.chunksLeft -= count
	return nil
}

func (b *budget) chargeUnpacking(stored, unpacked int64) error {
	b.storedLeft -= stored
	b.unpackedLeft -= unpacked
	switch {
	case unpacked > maxChunkBytes || stored > 2*maxChunkBytes:
		return fmt.Errorf("a compressed chunk is over the limit of %d MiB; save the array again with smaller chunks", maxChunkBytes>>20)
	case b.storedLeft < 0:
		return corrupt("its chunks claim more bytes than it has")
	case b.unpackedLeft < 0:
		return errors.New("the chunks to be read unpack to over 4 GiB plus 16 times the file's size; " +
			"save the array again with one realisation in each chunk")
	}
	return nil
}

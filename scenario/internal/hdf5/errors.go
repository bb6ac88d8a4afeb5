package hdf5

import (
	"errors"
	"fmt"
)

// ErrTruncated says that a file ends before something that it refers to.
var ErrTruncated = errors.New("the file is truncated; save or copy it again")

func corrupt(cause string) error {
	return fmt.Errorf("the file is corrupt (%s); save or copy it again", cause)
}

func errChecksum(what string) error { return corrupt(what + " fails its checksum") }

func errMalformed(what string) error { return corrupt(what + " is malformed") }

func errCycle(what string) error { return corrupt(what + " leads back to itself") }

func unsupported(feature string) error {
	return fmt.Errorf("HDF5 with %s is not supported; copy the array into a new file, "+
		"as h5py's create_dataset(name, data=array) does", feature)
}

func unsupportedVersion(what string, version int) error {
	return unsupported(fmt.Sprintf("version %d of the %s", version, what))
}

package arrayfile

import (
	"archive/zip"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"

	"rislab/scenario/internal/hdf5"
)

const cureSaveLess = "save only the arrays you need, or a part of them, in a new file"

var (
	errTruncated     = hdf5.ErrTruncated
	errUnknownFormat = errors.New("the file is in none of the known formats: MAT, HDF5, NumPy npz and npy, and Octave text; " +
		"write one with save('new.mat', '-v7') or numpy.savez")
)

func corrupt(cause string) error {
	return fmt.Errorf("the file is corrupt (%s); save or copy it again", cause)
}

func errTooManyVariables() error {
	return fmt.Errorf("the file has over %d variables; %s", maxVariables, cureSaveLess)
}

// inArray says which array an error, if any, is about.
func inArray(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, err)
}

// explainReadError tells a damaged file from a failing disk, whose errors pass
// through.
func explainReadError(err error) error {
	if _, ok := errors.AsType[flate.CorruptInputError](err); ok {
		return corrupt("compressed data does not unpack")
	}
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errTruncated
	case errors.Is(err, zlib.ErrChecksum), errors.Is(err, gzip.ErrChecksum), errors.Is(err, zip.ErrChecksum):
		return corrupt("its data fails its checksum")
	case errors.Is(err, zlib.ErrHeader), errors.Is(err, zlib.ErrDictionary), errors.Is(err, gzip.ErrHeader):
		return corrupt("compressed data has a bad header")
	case errors.Is(err, zip.ErrFormat):
		return corrupt("the zip archive is truncated or does not match its directory")
	}
	return err
}

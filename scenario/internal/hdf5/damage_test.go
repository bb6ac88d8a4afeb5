package hdf5_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode"

	"rislab/scenario/internal/arrayfile"
	"rislab/scenario/internal/hdf5"
)

// These tests go through arrayfile, which visits all of a file. Its own tests compare values with h5py's.

var le = binary.LittleEndian

func sample(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func read(data []byte) (arrayfile.File, error) {
	return arrayfile.Read(bytes.NewReader(data), int64(len(data)), nil)
}

func checkSays(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("error %v does not say %q", err, phrase)
	}
}

// offsets lists where a signature stands.
func offsets(data []byte, signature string) (found []int) {
	for at := range data {
		if bytes.HasPrefix(data[at:], []byte(signature)) {
			found = append(found, at)
		}
	}
	return found
}

var checksummed = []string{"OHDR", "OCHK", "BTHD", "BTIN", "BTLF", "FRHP", "FHIB", "FAHD", "FADB", "EAHD", "EAIB", "EASB", "EADB"}

// forger makes every block that is read pass its checksum, so that damage reaches the parsers.
type forger struct{ io.ReaderAt }

func (f forger) ReadAt(p []byte, offset int64) (int, error) {
	n, err := f.ReaderAt.ReadAt(p, offset)
	if n >= 8 && slices.Contains(checksummed, string(p[:4])) {
		le.PutUint32(p[n-4:], hdf5.Lookup3(p[:n-4]))
	}
	return n, err
}

func TestSamplesAreSound(t *testing.T) {
	for _, name := range []string{"old.h5", "new.h5"} {
		file, err := read(sample(t, name))
		if err != nil {
			t.Fatal(err)
		}
		values := map[string]string{}
		for _, a := range file.Arrays {
			values[a.Name] = fmt.Sprint(a.Shape, a.Re, a.Im)
		}
		const ramp = "[3 4] [0 4 8 1 5 9 2 6 10 3 7 11] [0 -8 -16 -2 -10 -18 -4 -12 -20 -6 -14 -22]"
		for array, want := range map[string]string{
			"plain": ramp, "single": ramp, "all": ramp, "soft": "[2] [1 2] []", "plain.a8": "[] [8] []",
			"structs(2).b": ramp, "empty": "[0 3] [] []", "sparse": "[3 2] [0 0 0 6 0 0] [0 0 5 0 0 0]",
		} {
			if values[array] != want {
				t.Errorf("%s of %s is %s, want %s", array, name, values[array], want)
			}
		}
	}
}

func TestEveryCutIsRefused(t *testing.T) {
	for _, name := range []string{"old.h5", "new.h5"} {
		data := sample(t, name)
		for size := len(hdf5.Signature); size < len(data); size++ {
			if _, err := read(data[:size]); !errors.Is(err, hdf5.ErrTruncated) {
				t.Fatalf("%s cut to %d bytes: %v", name, size, err)
			}
		}
	}
}

func TestChecksumsAreVerified(t *testing.T) {
	sound := sample(t, "new.h5")
	summed, _ := binary.Append(nil, le, []float64{2, 4, 5})
	places := map[string]int{"superblock": 20, "Fletcher-32": bytes.Index(sound, summed)}
	for _, signature := range append(checksummed, "FHDB") {
		if at := bytes.Index(sound, []byte(signature)); at >= 0 {
			places[signature] = at + 5 + 7*strings.Count(signature, "OHDR") // clear of the fields that give a block's size
		}
	}
	for what, at := range places {
		t.Run(what, func(t *testing.T) {
			data := slices.Clone(sound)
			data[at] ^= 0x40
			_, err := read(data)
			checkSays(t, err, "fails its checksum")
		})
	}
}

func TestCyclesAreRefused(t *testing.T) {
	old := sample(t, "old.h5")
	branch := func(kind string) int { return offsets(old, "TREE"+kind+"\x01")[0] }
	for name, forge := range map[string]func(data []byte){
		"a group's tree": func(data []byte) {
			at := offsets(data, "TREE\x00")[0]
			data[at+5] = 1
			le.PutUint64(data[at+32:], uint64(at))
		},
		"a chunk tree": func(data []byte) { le.PutUint64(data[branch("\x01")+48:], uint64(branch("\x01"))) },
		"a header": func(data []byte) {
			first := le.Uint64(data[64:]) + 16 // the root's first message becomes a continuation that holds itself
			le.PutUint16(data[first:], 0x10)
			le.PutUint64(data[first+8:], first)
			le.PutUint64(data[first+16:], 24)
		},
		"the root": func(data []byte) { copy(data[offsets(data, "SNOD")[0]+16:], data[64:72]) },
	} {
		t.Run(name, func(t *testing.T) {
			data := slices.Clone(old)
			forge(data)
			_, err := read(data)
			checkSays(t, err, "leads back")
		})
	}
	t.Run("a new tree", func(t *testing.T) {
		const recordBytes = 24
		data := sample(t, "new.h5")
		at := offsets(data, "BTIN")[0]
		le.PutUint64(data[at+6+recordBytes:], uint64(at))
		_, err := arrayfile.Read(forger{bytes.NewReader(data)}, int64(len(data)), nil)
		checkSays(t, err, "B-tree is not where it should be")
	})
}

func TestSuperblockFeaturesAreRefusedByName(t *testing.T) {
	for cause, forge := range map[string]func(data []byte){
		"version 4 of the superblock": func(data []byte) { data[8] = 4 },
		"addresses of 16 bytes":       func(data []byte) { data[9] = 16 },
		"still being written": func(data []byte) {
			data[11] = 1
			le.PutUint32(data[44:], hdf5.Lookup3(data[:44]))
		},
	} {
		data := sample(t, "new.h5")
		forge(data)
		_, err := read(data)
		checkSays(t, err, cause)
	}
	data := sample(t, "old.h5")
	le.PutUint64(data[48:], 96)
	_, err := read(data)
	checkSays(t, err, "family or multi driver")
}

// checkSurvives reads all that is small in a damaged file, and a slice of the rest.
func checkSurvives(t *testing.T, data []byte) {
	t.Helper()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	file, err := arrayfile.Read(forger{bytes.NewReader(data)}, int64(len(data)), func(string) bool { return false })
	for _, a := range file.Arrays {
		fixed, count := map[int]int{}, 1
		for axis, length := range a.Shape {
			if length > 4096/max(count, 1) {
				fixed[axis] = length - 1
			} else {
				count *= length
			}
		}
		slice, sliceErr := a.Slice(fixed)
		if err = errors.Join(err, sliceErr); sliceErr == nil && len(slice.Re) != count {
			t.Errorf("%s of shape %v has %d values", a.Name, slice.Shape, len(slice.Re))
		}
	}
	if texts := slices.DeleteFunc(file.Arrays, func(a arrayfile.Array) bool { return a.Unread != "text" }); len(texts) > 0 {
		_, textErr := arrayfile.Read(forger{bytes.NewReader(data)}, int64(len(data)), func(name string) bool {
			return slices.ContainsFunc(texts, func(a arrayfile.Array) bool { return a.Name == name })
		})
		err = errors.Join(err, textErr)
	}
	if err != nil && strings.ContainsFunc(err.Error(), func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
		t.Errorf("%q is not printable", err)
	}
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 512<<20 {
		t.Errorf("allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

// FuzzDamage changes a few bytes of a sound file, which reaches further than
// changing its length. An edit is an offset of two bytes and a new byte.
func FuzzDamage(f *testing.F) {
	samples := map[bool][]byte{false: sample(f, "old.h5"), true: sample(f, "new.h5")}
	for isNew, data := range samples {
		for _, signature := range append(checksummed, "FHDB", "TREE", "SNOD", "HEAP", "GCOL") {
			if at := bytes.Index(data, []byte(signature)); at >= 0 {
				f.Add(isNew, append(le.AppendUint16(nil, uint16(at+7)), 0xff))
			}
		}
	}
	f.Fuzz(func(t *testing.T, isNew bool, edits []byte) {
		data := slices.Clone(samples[isNew])
		for ; len(edits) >= 3; edits = edits[3:] {
			data[int(le.Uint16(edits))%len(data)] = edits[2]
		}
		checkSurvives(t, data)
	})
}

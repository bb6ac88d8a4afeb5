"""Write the sample files beside this script. Needs SciPy and octave-cli."""

import subprocess
from pathlib import Path
from unittest.mock import patch

import numpy as np
from scipy.io import savemat
from scipy.sparse import csc_matrix

HERE: Path = Path(__file__).resolve().parent

OCTAVE: str = """
s.real = [1.5 2 3; 4 5 -6];
s.z = [1+2i, 3-4i];
s.cube = reshape(1:8, 2, 2, 2);
s.f32 = single([0.5 -0.25i]);
s.i8 = int8(-128); s.u8 = uint8(255);
s.i16 = int16(-32768); s.u16 = uint16(65535);
s.i32 = int32(-2147483648); s.u32 = uint32(4294967295);
s.i64 = int64(-2^40); s.u64 = uint64(2^63);
s.mask = [true false true];
s.none = zeros(0, 3);
s.sp = sparse([0 2; 3 0; 0 4i]);
s.note = 'hello';
s.data.Y = [7 8]; s.data.inner.k = 9;
s.Y = {1, 'ab', {2}};
s.list = struct('f', {10, 20});
s.hollow = cell(0, 0);
save('-v6', 'octave_v6.mat', '-struct', 's');
save('-v7', 'octave_v7.mat', '-struct', 's');

q.mask = sparse([true false; true true]);
q.zero = sparse(2, 2);
q.data = struct('a', 'abc', 'b', 'µ°', 'c', ['ab'; 'cd'], 'd', '', 'Y', 5);
save('-v6', 'octave_quirks_v6.mat', '-struct', 'q');
save('-v7', 'octave_quirks_v7.mat', '-struct', 'q');

x = 1;
save('-v4', 'octave_v4.mat', 'x');
note = 'abc';
last = struct('a', 'abc', 'Y', 5, 'b', ['ab'; 'cd']);
save('-v6', 'octave_last_text_v6.mat', 'x', 'note');
save('-v6', 'octave_last_struct_v6.mat', 'last');
save('-binary', 'octave_binary.mat', 'x');

save_header_format_string('# Created by Octave');
save('-text', 'octave_text.mat', '-struct', 's');
save('-text', '-z', 'octave_text_gzip.mat', '-struct', 's');

clear;
global shared; shared = [NA NaN -Inf Inf];
bool = true;
cube = single(reshape([0.1 2i 3 4], 1, 2, 2));
diagonal = 2 * eye(2, 3);
diagonal_z = single(eye(2) * 1i);
grid = {1, 'a'; [], @() 1};
handle = @(t) t + bool;
handle_named = @sin;
index = find([0 1 1]);
ints = int16([1 2; 3 4]);
object = inline('t + 1');
pages = cat(3, {1}, {2});
permutation = eye(3)(:, [2 3 1]);
range = 0:0.1:0.3;
range_down = 5:-2:0;
records = struct('f', {1, 2}, 'g', {'a', {3}});
records_none = struct('f', {});
sparse_bool = sparse([false true]);
sparse_real = sparse([0 2; 3 0]);
struct_bare = struct();
text = sprintf('# name: x\\n# type: scalar\\n1\\n');
text_empty = '';
text_pages = repmat('#', [1 2 2]);
text_rows = ['ab'; '# '];
thin = zeros(3, 0);
z = complex(NA, -Inf);
save('-text', 'octave_text_kinds.mat');
"""


def cell(*items: object) -> np.ndarray:
    row = np.empty((1, len(items)), dtype=object)
    for i, item in enumerate(items):
        row[0, i] = item
    return row


def write_with_scipy() -> None:
    variables: dict[str, object] = {
        "real": np.array([[1.5, 2, 3], [4, 5, -6]]),
        "z": np.array([1 + 2j, 3 - 4j]),
        "cube": np.arange(1.0, 9).reshape((2, 2, 2), order="F"),
        "f32": np.array([0.5, -0.25j], dtype=np.complex64),
        "i8": np.int8(-128),
        "u8": np.uint8(255),
        "i16": np.int16(-32768),
        "u16": np.uint16(65535),
        "i32": np.int32(-2147483648),
        "u32": np.uint32(4294967295),
        "i64": np.int64(-(2**40)),
        "u64": np.uint64(2**63),
        "mask": np.array([True, False, True]),
        "none": np.zeros((0, 3)),
        "sp": csc_matrix([[0, 2], [3, 0], [0, 4j]]),
        "note": "hello",
        "data": {"Y": [7.0, 8.0], "inner": {"k": 9.0}},
        "Y": cell(1.0, "ab", cell(2.0)),
        "list": np.array([(10.0,), (20.0,)], dtype=[("f", object)]),
        "hollow": np.empty((0, 0), dtype=object),
    }
    savemat(HERE / "scipy_v6.mat", variables)
    savemat(HERE / "scipy_v7.mat", variables, do_compression=True)


def write_with_numpy() -> None:
    cube = np.arange(12).reshape(2, 3, 2)
    arrays: dict[str, np.ndarray] = {
        "c_order": cube.astype("<f8"),
        "f_order": np.asfortranarray(cube.astype(">f4")),
        "mask": np.array([True, False]),
        "half": np.array([1.5, -(2.0**-24), 65504, -np.inf, np.nan], dtype=">f2"),
        "c64": np.array([[1 + 2j, 3], [4, -5j]], dtype=">c8"),
        "c128": np.array(1 - 2j),
        "none": np.zeros((0, 3)),
        "pickle": np.array([{}, 1], dtype=object),
        "text": np.array(["ab"]),
        "record": np.zeros(2, dtype=[("a')]", "<f8"), ("b", "<i4", (2,))]),
        "day": np.array(["2020-01-01"], dtype="datetime64[D]"),
    }
    for width in (1, 2, 4, 8):
        arrays[f"i{width}"] = np.array([-2], dtype=f">i{width}")
        arrays[f"u{width}"] = np.array([2 ** (8 * width - 1)], dtype=f"<u{width}")
    np.savez(HERE / "numpy_stored.npz", **arrays)
    np.savez_compressed(HERE / "numpy_deflated.npz", **arrays)
    with patch("zipfile.ZIP64_LIMIT", 0):  # lays out a small archive like a huge one
        np.savez_compressed(HERE / "numpy_zip64.npz", **arrays)
    for major in (1, 2, 3):
        with open(HERE / f"numpy_v{major}.npy", "wb") as file:
            np.lib.format.write_array(file, cube[0], version=(major, 0))


if __name__ == "__main__":
    subprocess.run(["octave-cli", "--norc", "--eval", OCTAVE], cwd=HERE, check=True)
    write_with_scipy()
    write_with_numpy()

"""Write HDF5 files with h5py: h5py_write.py (sound | refused | paged | large) FOLDER."""

import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

import h5py
import numpy as np
from h5py import h5d, h5p, h5s, h5t

rng = np.random.default_rng(1)


def noise(*shape: int) -> np.ndarray:
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def low_level(group: h5py.Group, name: str, data: np.ndarray, plist: h5p.PropDCID) -> None:
    made = h5d.create(group.id, name.encode(), h5t.py_create(data.dtype), h5s.create_simple(data.shape), dcpl=plist)
    h5py.Dataset(made)[...] = data


def types(f: h5py.Group) -> None:
    for order, label in ("<", "little"), (">", "big"):
        for code in "i1 i2 i4 i8 u1 u2 u4 u8".split():
            limits = np.iinfo(code)
            f[f"{label}_{code}"] = np.array([[limits.min, 1, 2], [3, 100, limits.max]], order + code)
        for code in "f2 f4 f8".split():
            f[f"{label}_{code}"] = np.array([0.1, -0.0, np.inf, np.nan, 6e-8], order + code)
        for code in "c8", "c16":
            f[f"{label}_{code}"] = noise(2, 3, 4).astype(order + code)
    f["matlab_complex"] = noise(2, 3).view([("real", "f8"), ("imag", "f8")])
    f["imaginary_first"] = np.array([(1, 2), (3, 4)], np.dtype([("i", "i2"), ("r", ">f8")], align=True))
    f["record"] = np.zeros(2, [("x", "f8"), ("y", "f8")])
    f["bool"], f["scalar"], f["empty"], f["null"] = [True, False], 2.5 - 1j, np.zeros((0, 3)), h5py.Empty("f8")
    f["text"], f["bytes"] = "hello", np.array([b"ab", b"cd"])
    f["kind"] = np.dtype("c8")
    f.create_dataset("of_named_type", data=noise(3), dtype=f["kind"]).attrs.create("too", 1j, dtype=f["kind"])


def layouts(f: h5py.Group) -> None:
    data = noise(7, 5, 6)
    filters = {
        "plain": {},
        "gzip": {"compression": "gzip"},
        "summed": {"fletcher32": True},
        "all": {"compression": "gzip", "shuffle": True, "fletcher32": True},
    }
    greatest = {"fixed": None, "roomy": (9, 11, 8), "first": (None, 5, 6), "middle": (9, None, 10), "two": (None, 5, None)}
    for label, options in filters.items():
        f.create_dataset(f"single_{label}", data=data, chunks=data.shape, **options)
        for kind, maxshape in greatest.items():
            f.create_dataset(f"{kind}_{label}", data=data, chunks=(2, 3, 4), maxshape=maxshape, **options)
            holed = f.create_dataset(f"holed_{kind}_{label}", data.shape, "f4", chunks=(2, 3, 4), maxshape=maxshape, fillvalue=7, **options)
            holed[2:4, 1:4, 5] = -1
    f.create_dataset("odd_bytes", data=np.full(7, 255, "u1"), chunks=(3,), fletcher32=True, shuffle=True)
    f.create_dataset("full_sum", data=np.full(4, 255, "u1"), fletcher32=True)
    f.create_dataset("unwritten", (2, 3), "i2", fillvalue=-3)
    f.create_dataset("unwritten_chunks", (2, 3), "f8", chunks=(1, 2))
    f.create_dataset("shrunk", data=data, chunks=(2, 2, 2), maxshape=(None, 5, 6)).resize((3, 4, 5))
    skipped = f.create_dataset("filter_skipped", (4,), "f8", chunks=(2,), compression="gzip")
    skipped.id.write_direct_chunk((0,), zlib.compress(np.array([1.0, 2.0]).tobytes()))
    skipped.id.write_direct_chunk((2,), np.array([3.0, 4.0]).tobytes(), filter_mask=1)
    plist = h5p.create(h5p.DATASET_CREATE)
    plist.set_layout(h5d.COMPACT)
    low_level(f, "compact", data, plist)
    plist = h5p.create(h5p.DATASET_CREATE)
    plist.set_chunk((2, 3, 4))
    plist.set_alloc_time(h5d.ALLOC_TIME_EARLY)
    low_level(f, "implicit", data, plist)
    plist = h5p.create(h5p.DATASET_CREATE)
    plist.set_chunk((2, 3, 4))
    plist.set_fletcher32()
    plist.set_shuffle()
    plist.set_deflate(3)
    low_level(f, "summed_first", data, plist)


def deep_indexes(f: h5py.Group) -> None:
    """Enough chunks for trees of three levels, for super blocks, and for pages in a fixed array."""
    ramp = np.arange(6300, dtype="i2").reshape(90, 70)
    for kind, maxshape in {"fixed": None, "one": (90, None), "two": (None, None)}.items():
        f.create_dataset(kind, data=ramp, chunks=(1, 1), maxshape=maxshape)


def groups(f: h5py.Group) -> None:
    f["run/truth/H"] = noise(2, 2)
    f["run/near"], f["far"], f["again"] = h5py.SoftLink("truth/H"), h5py.SoftLink("/run/truth"), f["run/truth/H"]
    f["größe"] = 1
    f.create_group("hollow")
    f.attrs.update(sigma2=0.25, bs=[4, 2], note="text is not listed", run=3)
    ordered = f.create_group("ordered", track_order=True)
    for i in range(30):
        ordered[f"z{29 - i}"] = ordered.attrs[f"a{i}"] = f["run/truth/H"].attrs[f"b{i}"] = i
    ordered.attrs["huge"] = np.arange(700.0)
    many, one = f.create_group("many"), f["größe"]
    for i in range(300):  # long names, so that the heap needs tables within tables
        many[f"{i:02000}"] = one


def matlab(f: h5py.Group) -> None:
    """What MATLAB's own samples lack, laid out as they are."""

    def tagged(item: h5py.HLObject, kind: str, **more: int) -> h5py.HLObject:
        item.attrs.update(MATLAB_class=kind, **more)
        return item

    def double(group: h5py.Group, name: str, value: np.ndarray) -> h5py.HLObject:
        stored = np.ascontiguousarray(value.T).view([("real", "f8"), ("imag", "f8")])
        return tagged(group.create_dataset(name, data=stored, compression="gzip"), "double")

    refs = f.create_group("#refs#")
    items = np.array([double(refs, f"r{i}", noise(2, 3)).ref for i in range(6)], h5py.ref_dtype).reshape(3, 2)
    double(f, "Y", noise(3, 4, 5))
    tagged(f.create_dataset("cell", data=items), "cell")
    structs = tagged(f.create_group("structs"), "struct")
    structs["a"], structs["b"] = items, items[::-1]
    tagged(tagged(f.create_group("holder"), "struct").create_dataset("cell", data=items), "cell")
    for kind in "double", "cell", "struct":
        tagged(f.create_dataset(f"empty_{kind}", data=np.array([0, 3], "u8")), kind, MATLAB_empty=1)
    tagged(f.create_group("handle"), "function_handle", MATLAB_object_decode=1)
    tagged(f.create_dataset("table", data=np.ones((1, 6), "u4")), "table", MATLAB_object_decode=3)


def each_version(folder: Path, name: str, **options: int) -> Iterator[h5py.File]:
    for libver in "earliest", "latest":
        with h5py.File(folder / f"{libver}_{name}", "w", libver=libver, **options) as f:
            yield f


def sound(folder: Path) -> None:
    for write in types, layouts, deep_indexes, groups:
        for f in each_version(folder, f"{write.__name__}.h5"):
            write(f)
    for f in each_version(folder, "user_block.h5", userblock_size=2048):
        f.create_dataset("run/Y", data=noise(4, 3), chunks=(2, 2)).attrs["sigma2"] = f["plain"] = 0.5
    for f in each_version(folder, "matlab.mat", userblock_size=512):
        matlab(f)
    for path in folder.glob("*.mat"):
        with open(path, "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    plist = h5p.create(h5p.FILE_CREATE)
    plist.set_sizes(4, 4)
    with h5py.File(h5py.h5f.create(bytes(folder / "short_addresses.h5"), fcpl=plist)) as f:
        f.create_dataset("run/Y", data=noise(4, 3), chunks=(2, 2))


def refused(folder: Path) -> None:
    with h5py.File(folder / "other", "w") as other:
        other["x"] = np.arange(4.0)
    (folder / "raw").write_bytes(bytes(32))
    for f in each_version(folder, "refused.h5"):
        f["sound"] = 1
        f["external_link"] = h5py.ExternalLink(str(folder / "other"), "x")
        f["through_link"] = h5py.SoftLink("/external_link/x")
        f.create_dataset("external_storage", (4,), "f8", external=[(str(folder / "raw"), 0, 32)])
        layout = h5py.VirtualLayout((4,), "f8")
        layout[:] = h5py.VirtualSource(str(folder / "other"), "x", (4,))
        f.create_virtual_dataset("virtual", layout)
        f.create_dataset("lzf", data=np.zeros(99), compression="lzf")
        f.create_dataset("scaled", data=np.arange(99), scaleoffset=0)
        f["dangling"], f["ping"], f["pong"] = h5py.SoftLink("/none"), h5py.SoftLink("/pong"), h5py.SoftLink("/ping")
        f["loop/back"] = f.create_group("loop")
        cell = f.create_dataset("cell", (1, 1), h5py.ref_dtype)
        cell.attrs["MATLAB_class"], cell[0, 0] = np.bytes_("cell"), cell.ref
        f.create_dataset("terabytes", (10**6, 10**6), "f8", chunks=(10, 10))
        f.create_dataset("wraps", (2**16,) * 4, "u1", chunks=(1,) * 4)
        f.create_dataset("crumbs", (10**7,), "u1", chunks=(1,))[0] = 1
        for name, length, stored in ("false_claim", 10**7, 20), ("giant_chunk", 10**8, 10**6):
            f.create_dataset(name, (length,), "f8", chunks=(length,), compression="gzip").id.write_direct_chunk((0,), bytes(stored))
        f.create_dataset("bomb", (9,), "f8", chunks=(9,), compression="gzip").id.write_direct_chunk((0,), zlib.compress(bytes(10**7)))
        wide = f.create_dataset("much_unpacking", (30, 1), "u1", chunks=(1, 2 * 10**8), maxshape=(30, None), compression="gzip")
        for row in range(30):
            wide.id.write_direct_chunk((row, 0), bytes(2 * 10**5))
    with h5py.File(folder / "octave.h5", "w") as f:
        f.create_group("x").attrs["OCTAVE_NEW_FORMAT"] = np.uint8(1)
    with h5py.File(folder / "doubling.h5", "w") as f:  # 2^30 paths to one group
        group = f
        for _ in range(30):
            group["b"] = group.create_group("a")
            group = group["a"]


def paged(folder: Path) -> None:
    """Indexes long enough to have pages, most of them unwritten. h5py itself is slow to read these."""
    for f in each_version(folder, "paged.h5"):
        for kind, maxshape in {"fixed": None, "extensible": (None,)}.items():
            made = f.create_dataset(kind, (137000,), "u4", chunks=(1,), maxshape=maxshape, compression="gzip")
            for index in 1, 5, 300, 70000, 131059, 131060, 132500, 134200, 136999:
                made[index] = index


def large(folder: Path) -> None:
    """4096 draws of 256x256 complex values, 4 GiB. Draw 4000 counts its own values; the others are zero."""
    shape, index = (4096, 256, 256), 4000
    draw = np.arange(256 * 256).reshape(256, 256) * (1 - 1j)
    zeros = zlib.compress(bytes(draw.nbytes))
    for f in each_version(folder, "compressed.h5"):
        y = f.create_dataset("Y", shape, "c16", chunks=(1, 256, 256), compression="gzip", shuffle=True)
        for i in range(shape[0]):
            y.id.write_direct_chunk((i, 0, 0), zeros)
        y[index] = draw
    with h5py.File(folder / "contiguous.h5", "w") as f:
        f.create_dataset("Y", shape, "c16")[index] = draw
    (folder / "folder").mkdir()
    np.lib.format.open_memmap(folder / "folder" / "Y.npy", "w+", "c16", shape)[index] = draw


if __name__ == "__main__":
    {"sound": sound, "refused": refused, "paged": paged, "large": large}[sys.argv[1]](Path(sys.argv[2]))

"""Print, as scipy_dump.py does, what h5py reads from each file named as an argument."""

import json
import sys
from collections.abc import Iterator

import h5py
import numpy as np
from scipy.sparse import csc_matrix

sys.dont_write_bytecode = True
from scipy_dump import Leaf, Reading, leaves  # noqa: E402


def joined(value: np.ndarray) -> np.ndarray:
    for re, im in ("real", "imag"), ("r", "i"):
        if set(value.dtype.names or ()) == {re, im}:
            return value[re] + 1j * value[im]
    return value


def attributes(prefix: str, item: h5py.HLObject) -> Iterator[Leaf]:
    for name in sorted(item.attrs):
        value = np.asarray(item.attrs[name])
        if value.dtype.kind in "biufc" and not (isinstance(item, h5py.Group) and name in item):
            yield from leaves(prefix + name, value)


def members(prefix: str, group: h5py.Group) -> Iterator[Leaf]:
    for name in sorted(group):
        yield from plain(prefix + name, group[name])
    yield from attributes(prefix, group)


def plain(name: str, item: h5py.HLObject) -> Iterator[Leaf]:
    if isinstance(item, h5py.Datatype):
        yield Leaf(Name=name, Unread="named datatype")
    elif isinstance(item, h5py.Group):
        yield from list(members(name + ".", item)) or [Leaf(Name=name, Unread="empty group")]
    elif item.shape is None:
        yield Leaf(Name=name, Unread="null dataspace")
    elif item.dtype.kind in "OS":
        yield Leaf(Name=name, Shape=list(item.shape), Unread="text")
    elif (value := joined(np.asarray(item[()]))).dtype.names:
        yield Leaf(Name=name, Shape=list(item.shape), Unread="compound type")
    else:
        yield from leaves(name, value)
        yield from attributes(name + ".", item)


def matlab(name: str, item: h5py.HLObject) -> Iterator[Leaf]:
    kind = np.bytes_(item.attrs["MATLAB_class"]).decode()
    if kind == "function_handle":
        yield Leaf(Name=name, Shape=[1, 1], Unread="function handle")
    elif "MATLAB_object_decode" in item.attrs:
        yield Leaf(Name=name, Unread="object")
    elif "MATLAB_sparse" in item.attrs:
        parts = joined(item["data"][()]) if "data" in item else [], item.get("ir", []), item["jc"]
        yield from leaves(name, csc_matrix(parts, shape=(int(item.attrs["MATLAB_sparse"]), len(item["jc"]) - 1)))
    elif "MATLAB_empty" in item.attrs:
        dtype = {"char": "U1", "cell": "O", "struct": [("f", "O")]}.get(kind, "f8")
        yield from leaves(name, np.zeros(item[()], dtype))
    elif kind == "char":
        yield Leaf(Name=name, Shape=list(item.shape[::-1]), Unread="text")
    elif kind == "cell":
        for i, ref in enumerate(item[()].flat, 1):
            yield from matlab(f"{name}{{{i}}}", item.file[ref])
    elif kind != "struct":
        yield from leaves(name, joined(item[()]).T)
    elif all("MATLAB_class" in field.attrs for field in item.values()):
        for field in sorted(item):
            yield from matlab(f"{name}.{field}", item[field])
    else:
        for i, refs in enumerate(zip(*(item[field][()].flat for field in sorted(item))), 1):
            for field, ref in zip(sorted(item), refs):
                yield from matlab(f"{name}({i}).{field}", item.file[ref])


def read(path: str) -> Reading:
    with h5py.File(path) as f:
        if path.endswith(".mat"):
            return Reading(Leaves=[leaf for name in sorted(f) if name[0] != "#" for leaf in matlab(name, f[name])])
        return Reading(Leaves=list(members("", f)))


if __name__ == "__main__":
    json.dump([read(path) for path in sys.argv[1:]], sys.stdout)

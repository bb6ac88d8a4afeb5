"""Print, as JSON, what SciPy or NumPy reads from each file named as an argument."""

import base64
import json
import sys
from collections.abc import Iterator
from typing import TypedDict

import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatlabFunction, MatlabObject, MatlabOpaque
from scipy.sparse import issparse


class Leaf(TypedDict, total=False):
    Name: str
    Shape: list[int]
    Re: str
    Im: str
    Unread: str


class Reading(TypedDict, total=False):
    Leaves: list[Leaf]


def packed(values: np.ndarray) -> str:
    """Encode as bytes, because JSON has no NaN or infinity."""
    return base64.b64encode(values.astype("<f8").tobytes(order="F")).decode()


def leaves(name: str, value: np.ndarray) -> Iterator[Leaf]:
    if issparse(value):
        value = value.toarray()
    shape = list(value.shape)
    items = value.ravel(order="F")
    if isinstance(value, MatlabFunction):
        yield Leaf(Name=name, Shape=shape, Unread="function handle")
    elif isinstance(value, (MatlabObject, MatlabOpaque)):
        yield Leaf(Name=name, Shape=shape, Unread="object")
    elif value.dtype.kind == "U":
        yield Leaf(Name=name, Shape=shape, Unread="text")
    elif value.dtype.kind not in "OV":
        leaf = Leaf(Name=name, Shape=shape, Re=packed(value.real))
        if value.dtype.kind == "c":
            leaf["Im"] = packed(value.imag)
        yield leaf
    elif value.size == 0:
        yield Leaf(Name=name, Shape=shape, Unread="empty struct" if value.dtype.names else "empty cell")
    elif value.dtype.names:
        for i, item in enumerate(items, 1):
            owner = name if value.size == 1 else f"{name}({i})"
            for field in value.dtype.names:
                yield from leaves(f"{owner}.{field}", item[field])
    elif items[0] is None:  # SciPy's form for a struct without fields
        yield Leaf(Name=name, Shape=shape, Unread="empty struct")
    else:
        for i, item in enumerate(items, 1):
            yield from leaves(f"{name}{{{i}}}", item)


def read_numpy(path: str) -> Reading:
    loaded = np.load(path, allow_pickle=False)
    arrays = {"array": loaded} if isinstance(loaded, np.ndarray) else loaded
    return Reading(Leaves=[leaf for name in arrays for leaf in leaves(name, arrays[name])])


def read(path: str) -> Reading:
    if path.endswith((".npy", ".npz")):
        return read_numpy(path)
    found: list[Leaf] = []
    for name, value in loadmat(path, chars_as_strings=False).items():
        if not name.startswith("__"):
            found.extend(leaves(name, value))
    return Reading(Leaves=found)


if __name__ == "__main__":
    json.dump([read(path) for path in sys.argv[1:]], sys.stdout)

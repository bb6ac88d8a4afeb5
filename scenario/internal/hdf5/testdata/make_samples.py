"""Write old.h5 and new.h5: the same arrays under h5py's two libver settings, small enough to fuzz."""

from pathlib import Path

import h5py
import numpy as np

for name, libver in ("old.h5", "earliest"), ("new.h5", "latest"):
    with h5py.File(Path(__file__).parent / name, "w", libver=libver) as f:
        ramp = np.arange(12).reshape(3, 4) * (1 - 2j)
        f["plain"] = ramp
        f.create_dataset("single", data=ramp.astype(">c8"), chunks=(3, 4), compression="gzip")
        f.create_dataset("summed", data=ramp.real, chunks=(2, 3), fletcher32=True)
        f.create_dataset("all", data=ramp, chunks=(2, 3), maxshape=(None, None), compression="gzip", shuffle=True, fletcher32=True)
        f.create_dataset("long", data=np.arange(260, dtype="u1"), chunks=(1,), maxshape=(None,), fillvalue=9)
        f.create_dataset("wide", data=np.ones((10, 10), "?"), chunks=(1, 1), maxshape=(None, None))
        f["kind"] = np.dtype("f2")
        f.create_dataset("group/half", data=[1, 2], dtype=f["kind"])
        f["soft"] = h5py.SoftLink("/group/half")
        f["plain"].attrs.update({f"a{i}": i for i in range(9)}, huge=np.zeros(600))
        cell = f.create_dataset("cell", data=[[f["group/half"].ref]], dtype=h5py.ref_dtype)
        cell.attrs["MATLAB_class"] = "cell"
        structs = f.create_group("structs")
        structs.attrs["MATLAB_class"] = np.bytes_("struct")
        structs["a"] = structs["b"] = np.array([[cell.ref], [f["single"].ref]], h5py.ref_dtype)
        empty = f.create_dataset("empty", data=[0, 3])
        empty.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_empty=1)
        sparse = f.create_group("sparse")
        sparse.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=3)
        sparse.update(jc=[0, 1, 2], ir=[2, 0], data=[5j, 6])
        f.update(words=["one", "two"], letters=np.array([b"ab", b"cd"]))
        f.create_dataset("rows", data=np.array([[97, 98], [99, 100]], "u2")).attrs["MATLAB_class"] = np.bytes_("char")

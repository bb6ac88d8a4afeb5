"""Saves problem.npz again in the forms that NumPy users have."""

import numpy as np
from numpy.typing import NDArray
from scipy.io import loadmat, savemat

Array = NDArray[np.complex128]
p = dict(np.load("problem.npz"))
big = ("Y", "Theta", "H")


def dft(sides: Array) -> Array:
    first, second = (np.fft.fft(np.eye(int(n)), norm="ortho") for n in sides)
    return np.kron(first, second)


np.savez("same_c.npz", **{k: np.ascontiguousarray(v) for k, v in p.items()})
np.savez_compressed("same_fortran.npz", **p, extra=np.array([{"a": 1}], dtype=object))
np.savez("same_complex64.npz", **p | {k: p[k].astype(np.complex64) for k in big})
np.savez("same_big_endian.npz", **{k: v.astype(v.dtype.newbyteorder(">")) for k, v in p.items()})
np.savez("same_lower_case.npz", **{k.lower(): v for k, v in p.items()})
np.savez("same_huge.npz", **p | {"Y": 1e7 * p["Y"], "H": 1e7 * p["H"], "sigma2": 1e14 * p["sigma2"]})
savemat("same_scipy.mat", p, do_compression=True)

users_first = p | {k: p[k].transpose(2, 0, 1) for k in ("Y", "H")}
np.savez("same_users_first.npz", **users_first)
np.savez("same_reversed.npz", **p | {k: p[k].T for k in big})
np.savez("doubtful.npz", **{k: users_first[k] for k in (*big, "sigma2")})
np.savez("renamed.npz", **{"rx" if k == "Y" else k: v for k, v in p.items()})

u_m, u_n = dft(p["bs"]), dft(p["ris"])
antenna = {
    "Theta": u_n.conj() @ p["Theta"].conj().T,
    "Y": np.einsum("am,qmk->aqk", u_m, p["Y"].conj()),
    "H": np.einsum("am,nmk,bn->abk", u_m, p["H"].conj(), u_n),
}
assert np.allclose(abs(antenna["Theta"]), 1 / np.sqrt(len(u_n)))
np.savez("same_antenna.npz", **p | antenna)

np.savez("nan.npz", **p | {"Y": np.where(abs(p["Y"]) > 1, np.nan, p["Y"])})
np.savez("zeros.npz", **p | {"Y": 0 * p["Y"]})
np.savez("disagree.npz", **p | {"Theta": p["Theta"][1:]})

ours, theirs = np.load("out.npz"), loadmat("out.mat")
assert np.array_equal(ours["H_hat"], theirs["H_hat_sm_sbl"]) and ours["support"].shape == p["H"].shape

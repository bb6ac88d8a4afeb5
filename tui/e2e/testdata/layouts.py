"""Writes one problem in the layouts that researchers' code has, into the current folder."""

import os

import h5py
import numpy as np
from numpy.typing import NDArray
from scipy.io import savemat

Array = NDArray[np.complex128]
rng = np.random.default_rng(7)
planar = {"bs": [4, 4], "ris": [12, 4]}


def noise(*size: int) -> Array:
    return rng.standard_normal((*size, 2)) @ [1, 1j] / np.sqrt(2)


def ray(sides: list[int]) -> Array:
    down, across = (np.exp(-2j * np.pi * rng.integers(n) * np.arange(n) / n) for n in sides)
    return np.outer(down, across).ravel()


def channels(bs: list[int], ris: list[int]) -> dict[str, Array]:
    g = sum(np.outer(ray(bs), ray(ris)) * noise(1) for _ in range(2))
    return {"G": g, "h_r": np.array([sum(ray(ris) * noise(1) for _ in range(2)) for _ in range(3)]).T}


def save(name: str, **arrays: object) -> None:
    if name.endswith(".mat"):
        savemat(name, planar | arrays)
    else:
        np.savez(name, **planar | arrays)


draws = [channels(**planar) for _ in range(6)]
g, h = draws[0].values()
cascade = np.einsum("mn,nk->mnk", g, h)
save("links", G=g, h_r=h)
save("third", **draws[2])
save("named", H_BR=g.T, Hr=h.T)
save("unknown", first=g, second=h.T)
save("parts.mat", G_real=g.real, G_imag=g.imag, h_r={"re": h.real, "im": h.imag})
save("cascade", H=cascade)
down_the_columns = np.arange(48).reshape(12, 4).T.ravel()
save("column-major.mat", G=g[:, down_the_columns], h_r=h[down_the_columns])
for name, axis in ("draws-first", 0), ("draws-last.mat", -1):
    save(name, **{key: np.stack([d[key] for d in draws], axis) for key in draws[0]})
os.mkdir("folder")
with h5py.File("links.h5", "w") as file:
    for key, value in (planar | draws[0]).items():
        file.create_dataset(f"run/{key}", data=value, shuffle=True, compression="gzip")
        np.save(f"folder/{key}.npy", value)

# 6 GB if it were read whole. Only the chunks that are written take room.
with h5py.File("huge.h5", "w") as file:
    for key, value in draws[2].items():
        file.create_dataset(key, (500_000, *value.shape), complex, chunks=(1, *value.shape))[123_455] = value
    file.update(planar)

line = channels([16, 1], [48, 1])
save("linear", **line, bs=[16, 1], ris=[48, 1])
save("linear-scalar", **line, bs=16, ris=48)
np.savez("linear-bare", **line)
np.savez("either-way", G=noise(36, 4), h_r=noise(4, 36))

for name, pilots in ("m-equals-q", 16), ("n-equals-q", 48), ("measured", 24):
    theta = np.sign(rng.standard_normal((48, pilots))) / np.sqrt(48)
    y = np.einsum("mnk,nq->mqk", cascade, theta) + noise(16, pilots, 3) / 10
    save(name, Y=y, Theta=theta, H=cascade)
    save(f"{name}-pilots-first", Y=y.swapaxes(0, 1), Theta=theta, H=cascade)
h_d = 2 * noise(16, 3)
save("direct", Y=y + h_d[:, None, :], Theta=theta, H=cascade, h_d=h_d)
save("hidden-direct", Y=y + h_d[:, None, :], Theta=theta, H=cascade)
save("power", Y=3 * y, Theta=theta, H=cascade)
one = {"Y": y[:, :, 0], "H": cascade[:, :, 0]}
save("one-user", Theta=theta, **one)
save("one-user-stacked", Theta=theta, **{key: np.dstack([x.real, x.imag]) for key, x in one.items()})

# Too many realisations of one user to be taken for users.
with h5py.File("huge-one-user.h5", "w") as file:
    for key, value in one.items():
        file.create_dataset(key, (500_000, *value.shape), complex, chunks=(1, *value.shape), compression="gzip")[0] = value
    file.update(planar | {"Theta": theta})
with h5py.File("lzf.h5", "w") as file:
    for key, value in draws[0].items():
        file.create_dataset(key, (500_000, *value.shape), complex, chunks=(1, *value.shape), compression="lzf")[0] = value

# A run of two iterations with two phases, which ends 20 dB from the truth.
steps = np.array([cascade * share for share in (0.1, 0.2, 0.5, 0.9)])
run = planar | {"Y": y, "Theta": theta, "H": cascade, "H_steps": steps}
phases = ["first half", "zweite Hälfte"]
os.mkdir("steps")
for key, value in (run | {"phase_names": phases}).items():
    np.save(f"steps/{key}.npy", value)
for name, texts in ("steps.h5", phases), ("steps-bytes.h5", np.array([p.encode() for p in phases])), ("steps-commas.h5", ",".join(phases)):
    with h5py.File(name, "w") as file:
        file.update(run | {"phase_names": texts})
for name in "steps-cell.mat", "steps-rows.mat":
    with h5py.File(name, "w", userblock_size=512) as file:
        for key, value in (run | {"H_steps": np.moveaxis(steps, 0, -1)}).items():
            file[key] = np.atleast_2d(value).T
        if name == "steps-cell.mat":
            items = {f"#refs#/{i}": [phase] for i, phase in enumerate(phases)}
        else:
            items = {"phase_names": [phase.ljust(13) for phase in phases]}
        for key, rows in items.items():
            file[key] = np.array([[ord(letter) for letter in row] for row in rows], np.uint16).T
            file[key].attrs["MATLAB_class"] = np.bytes_("char")
        if name == "steps-cell.mat":
            file.create_dataset("phase_names", data=[[file[key].ref] for key in items], dtype=h5py.ref_dtype).attrs["MATLAB_class"] = np.bytes_("cell")
    with open(name, "r+b") as raw:
        raw.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")

# Step t of every run is H·(1 − 2⁻ᵗ), so its NMSE is −20·t·log₁₀2 dB.
import numpy as np
from scipy.io import loadmat, savemat

p = {k: v for k, v in loadmat("problem.mat").items() if k[0] != "_"}
H, T = p["H"], 10
steps = [H * (1 - 0.5**t) for t in range(1, T + 1)]
support = [np.zeros(H.shape, bool) for _ in steps]
for s in support[6:]:
    s[4, 2, 1] = True
rest = dict(
    support_steps=support,
    variance_steps=[np.full(H.shape, t + 1.0) for t in range(T)],
    phase_names=["Fit", "b", "Prune μ", "d", "e"],
    cost_steps=10.0 * np.arange(1, T + 1),
    max_steps=99,
)
cell = np.empty(T, object)
cell[:] = steps
savemat("same_list.mat", dict(p, H_steps=steps, **rest))
savemat("same_cell.mat", dict(p, H_steps=cell, H_hat=steps[-1], **rest), do_compression=True)
np.savez("same_list.npz", H_steps=steps, **p, **rest)
np.savez("same_last_axis.npz", H_steps=np.stack(steps, -1), **p, **dict(rest, phase_names=2 * rest["phase_names"]))

np.savez("final.npz", H_steps=steps, H_hat=0.9 * H, **p)
np.savez("by_iteration.npz", H_steps=steps, **p, **dict(rest, cost_steps=[1, 2], odd_steps=[1, 2, 3]))
np.savez("misfit.npz", H_steps=np.zeros((7, 5)), **p)
np.savez("renamed.npz", history=[s.transpose(2, 0, 1) for s in steps], **p)


def dft(rows, cols):
    return np.kron(*(np.fft.fft(np.eye(n)) / np.sqrt(n) for n in (rows, cols)))


# A unitary change of basis keeps each step's error, whichever one it is.
U, V = dft(4, 2), dft(3, 4)
antenna = lambda h: np.einsum("am,nmk,bn->abk", U, h.conj(), V)
np.savez(
    "antenna.npz", Y=p["Y"].transpose(1, 0, 2), Theta=p["Theta"].T, H=antenna(H), H_steps=[antenna(s) for s in steps], bs=[4, 2], ris=[3, 4]
)

rest["variance_steps"][2][1, 0, 2] = np.inf
np.savez("variance.npz", H_steps=steps, **p, **rest)
steps[3][4, 2, 1] = np.nan
np.savez("nan.npz", H_steps=steps, H_hat=np.nan * H, **p)

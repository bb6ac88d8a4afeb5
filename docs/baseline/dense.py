"""SM-SBL, FM-SBL and SBL under the tuned rules, from the dense formulas.

This is what a researcher would write in NumPy: a Cholesky factorisation for each block in
SM-SBL and SBL, and one matrix product over all blocks for each conjugate gradient step in
FM-SBL. Arrays are indexed [row, column, user], as in rislab's data files.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import cholesky, solve_triangular
from scipy.special import gammainccinv

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
EStep = Callable[[Complex, Complex, float, Real, Complex], tuple[Complex, Real, Real]]

FALSE_ALARM, KEEP, TOLERANCE, CG_STEPS = 0.01, 0.6, 1e-3, 20


def start(a: Complex, y: Complex, sigma2: float) -> tuple[Real, float]:
    """Return the starting variances, and the variance that matches the data's mean power."""
    gain = np.sum(abs(a) ** 2) / len(a)
    power = np.mean(abs(y) ** 2, axis=(0, 2))
    gamma = np.maximum(power - sigma2, 0.01 * sigma2) / gain
    return gamma[None, :, None] * np.ones((a.shape[1], *y.shape[1:])), power.mean() / gain


def exact(a: Complex, y: Complex, sigma2: float, gamma: Real, _: Complex) -> tuple[Complex, Real, Real]:
    """Return the posterior means, variances and test statistics."""
    s, r = np.empty(gamma.shape), np.empty(gamma.shape, complex)
    adjoint, noise = a.conj().T, sigma2 * np.eye(len(a))
    for m, k in np.ndindex(y.shape[1:]):
        root = cholesky(noise + (a * gamma[:, m, k]) @ adjoint, lower=True, check_finite=False)
        white = solve_triangular(root, np.column_stack([a, y[:, m, k]]), lower=True, check_finite=False)
        s[:, m, k] = np.sum(white.real**2 + white.imag**2, axis=0)[:-1]
        r[:, m, k] = (white[:, -1].conj() @ white[:, :-1]).conj()
    return gamma * r, gamma - gamma**2 * s, abs(r) ** 2 / (s * (1 - gamma * s))


def factorised(a: Complex, y: Complex, sigma2: float, gamma: Real, mean: Complex) -> tuple[Complex, Real, Real]:
    """Return FM-SBL's means, and its cavity variances and statistics."""
    shape, n = gamma.shape, a.shape[1]
    gamma, mean = gamma.reshape(n, -1), mean.reshape(n, -1).copy()
    gram, pull = a.conj().T @ a / sigma2, a.conj().T @ y.reshape(len(a), -1) / sigma2
    scale = 1 / (np.linalg.eigvalsh(gram)[-1] + 1 / gamma)
    residual = pull - gram @ mean - mean / gamma
    direction = scale * residual
    rho = np.sum((residual.conj() * direction).real, axis=0)
    for _ in range(CG_STEPS):
        image = gram @ direction + direction / gamma
        length = rho / np.maximum(np.sum((direction.conj() * image).real, axis=0), 1e-300)
        mean += length * direction
        residual -= length * image
        steepest = scale * residual
        rho, before = np.sum((residual.conj() * steepest).real, axis=0), rho
        direction = steepest + rho / np.maximum(before, 1e-300) * direction
    atoms = np.sum(abs(a) ** 2, axis=0)[:, None]
    load = np.sum(atoms * gamma, axis=0) / len(a)
    for _ in range(200):
        s, before = atoms / (sigma2 + load), load
        load = np.sum(atoms * gamma / (1 + gamma * s), axis=0) / len(a)
        if np.all(abs(load - before) < 1e-6 * load):
            break
    statistic = abs(pull - gram @ mean + s * mean) ** 2 / s
    return mean.reshape(shape), (gamma / (1 + gamma * s)).reshape(shape), statistic.reshape(shape)


def coupled(a: Complex, y: Complex, sigma2: float, e_step: EStep) -> Complex:
    """Run EM under the coupled prior, and return the estimate."""
    gamma, unit = start(a, y, sigma2)
    mean, support = np.zeros(gamma.shape, complex), np.zeros(gamma.shape, bool)
    live = np.sum(abs(y) ** 2, axis=(0, 2)) / sigma2 >= gammainccinv(y.shape[0] * y.shape[2], FALSE_ALARM)
    theta = np.where(live, -np.log(FALSE_ALARM), np.inf)[None, :, None]
    for _ in range(100):
        old = mean
        mean, tau, statistic = e_step(a, y, sigma2, gamma, mean)
        support = statistic >= np.where(support, KEEP * theta, theta)
        power = abs(mean) ** 2 + tau
        inside, outside = (
            (np.sum(power * part, axis=(0, 2), keepdims=True) + 1e-8 * unit) / (1 + np.sum(part, axis=(0, 2), keepdims=True))
            for part in (support, ~support)
        )
        gamma = np.where(support, inside, outside)
        if np.linalg.norm(mean - old) < TOLERANCE * np.linalg.norm(mean):
            break
    return mean


def sbl(a: Complex, y: Complex, sigma2: float, iterations: int) -> Complex:
    """Run plain SBL, and return the estimate."""
    gamma, _ = start(a, y, sigma2)
    mean = np.zeros(gamma.shape, complex)
    for _ in range(iterations):
        old = mean
        mean, tau, _ = exact(a, y, sigma2, gamma, mean)
        gamma = abs(mean) ** 2 + tau
        if np.linalg.norm(mean - old) < TOLERANCE * np.linalg.norm(mean):
            break
    return mean

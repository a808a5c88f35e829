"""The likelihood of a selection experiment: how each length's fish divide between the nets."""

from dataclasses import dataclass

import numpy as np

from fisat_widgets.checks import Floats

_MOST_STEPS = 100


@dataclass(frozen=True, eq=False)
class Shares:
    """The fit of `fit_shares`. `covariance` is widened by any `dispersion` above one."""

    coefficients: Floats
    covariance: Floats
    expected: Floats
    residuals: Floats
    deviance: float
    degrees_of_freedom: int
    dispersion: float


def fit_shares(counts: Floats, design: Floats, offset: Floats | float = 0.0) -> Shares | None:
    """Maximum likelihood for how each length's fish (rows) divide between the nets (columns).

    A net's share goes as exp(design·coefficients + offset). None if the likelihood has no maximum.
    """
    totals = counts.sum(axis=1, keepdims=True)
    design = design - design.mean(axis=1, keepdims=True)
    # Orthogonal columns keep Newton's steps accurate in any unit of length.
    flat, scale = np.linalg.qr(design.reshape(counts.size, -1))
    if np.linalg.matrix_rank(scale / np.abs(scale).max(axis=0).clip(min=1e-300)) < flat.shape[1]:
        return None
    basis = flat.reshape(design.shape)

    def log_shares(coefficients: Floats) -> Floats:
        heights = basis @ coefficients + offset
        return heights - np.logaddexp.reduce(heights, axis=1, keepdims=True)

    found = np.zeros(flat.shape[1])
    for _ in range(_MOST_STEPS):
        logs = log_shares(found)
        expected = totals * np.exp(logs)
        centred = basis - np.einsum("lm,lmp->lp", np.exp(logs), basis)[:, None]
        information = np.einsum("lm,lmp,lmq->pq", expected, centred, centred)
        if np.linalg.eigvalsh(information)[0] < 1e-11 * totals.mean():
            return None
        step = np.linalg.solve(information, np.einsum("lm,lmp->p", counts - expected, basis))
        if np.abs(step).max() < 1e-8:
            break
        floor = (counts * logs).sum() * (1 + 1e-12)
        while (counts * log_shares(found + step)).sum() < floor:
            step /= 2
        found += step
    else:
        return None
    log_ratios = np.log(np.where(counts > 0, counts / totals, 1)) - logs
    deviances = (2 * (counts * log_ratios - counts + expected)).clip(min=0)
    freedom = counts.size - len(counts) - len(found)
    dispersion = float(deviances.sum() / max(freedom, 1))
    back = np.linalg.inv(scale)
    return Shares(
        coefficients=back @ found,
        covariance=back @ np.linalg.inv(information) @ back.T * max(dispersion, 1),
        expected=expected,
        residuals=np.sign(counts - expected) * np.sqrt(deviances),
        deviance=float(deviances.sum()),
        degrees_of_freedom=freedom,
        dispersion=dispersion,
    )

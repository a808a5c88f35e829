"""A simulated steady stock, followed by age, whose SPR is known by summing over its life."""

import numpy as np

import fisat_widgets as fw

LINF, K, M, LM, LM95, L50 = 50, 0.4, 0.6, 27, 31, 20
EDGES = np.arange(0, 76, 2.0)
# Its right half is the falling arm of the gear that is a dome.
DOME = fw.NormalSelection(1.2 * L50, 0.7 * L50)
_STEP = 0.02
_SIZES = np.linspace(-2.5, 2.5, 41)
_LENGTHS = LINF * (1 + 0.09 * _SIZES) * -np.expm1(-K * np.arange(_STEP / 2, 16, _STEP)[:, None])


def _ogive(lengths, half, most):
    return 1 / (1 + 19 ** ((half - lengths) / (most - half)))


def _life(f, l50, dome=False):
    """Numbers alive and caught, by age and by the fish's own L∞."""
    held = _ogive(_LENGTHS, l50, 1.2 * l50)
    if dome:
        held = held * np.exp(-0.5 * ((_LENGTHS - 1.2 * l50).clip(min=0) / (0.7 * l50)) ** 2)
    deaths = (M + f * held) * _STEP
    alive = np.exp(deaths / 2 - deaths.cumsum(axis=0) - 0.5 * _SIZES**2)
    return alive, alive * f * held


def true_spr(f, l50=L50, dome=False):
    eggs = _ogive(_LENGTHS / (1 + 0.09 * _SIZES), LM, LM95) * _LENGTHS**3
    return (_life(f, l50, dome)[0] * eggs).sum() / (_life(0, l50)[0] * eggs).sum()


def true_yield(f, l50=L50):
    return (_life(f, l50)[1] * _LENGTHS**3).sum()


def samples(*f_by_year, l50=L50, dome=False, months=12, fish=300):
    """Monthly samples without chance in them. Each year is steady at its own F."""
    columns, dates = [], []
    for year, f in enumerate(f_by_year, 2020):
        catch = np.histogram(_LENGTHS, EDGES, weights=_life(f, l50, dome)[1])[0]
        columns += [(fish * catch / catch.sum()).round()] * months
        dates += [f"{year}-{month + 1:02}-15" for month in range(months)]
    counts = np.array(columns).T
    return fw.LengthFrequency(EDGES[:-1] + 1, dates, counts, unit="cm", name="Simulated stock")


def history(linf=0.05, m_over_k=0.2, lm=0.07):
    """The true life history, with these CVs."""
    return fw.life_history(linf=(LINF, linf), m_over_k=(M / K, m_over_k), lm=(LM, lm))


def exact_history():
    return history(0.002, 0.005, 0.002)

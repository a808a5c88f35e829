"""The traits of a life history, whose logarithms have one normal distribution."""

import math
from typing import NamedTuple

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.fishlife import TRAITS

AXES = tuple(TRAITS)
# Lengths that are held as a multiple of an axis, and follow it.
MULTIPLES = {"linf_male": "linf", "lm95": "lm"}
LENGTHS = ("linf", "lm", *MULTIPLES)
SYMBOLS = {"linf": "L∞", "k": "K", "m": "M", "m_over_k": "M/K", "lm": "Lm", "tmax": "Oldest age"}
SYMBOLS |= {"linf_male": "L∞ of males", "lm95": "Lm95"}
# What a local value's CV is taken to be, where none is given.
USUAL_CV = {"linf": 0.1, "k": 0.2, "m": 0.3, "m_over_k": 0.2, "lm": 0.07, "tmax": 0.2}
USUAL_CV |= {"linf_male": 0.1, "lm95": 0.0}
# Each trait's logarithm as a sum over the axes.
WEIGHTS: dict[str, Floats] = dict(zip(AXES, np.eye(len(AXES)), strict=True))
WEIGHTS["m_over_k"] = WEIGHTS["m"] - WEIGHTS["k"]
SIZE = WEIGHTS["linf"] + WEIGHTS["lm"]
# A value more standard deviations than this from what was expected is a surprise.
SURPRISE = 2.6
_REDRAWS = 20


def unit_of(name: str, length_unit: str) -> str:
    rates = {"k": "per year", "m": "per year", "tmax": "years"}
    return length_unit if name in LENGTHS else rates.get(name, "")


def log_sd(cv: float) -> float:
    return math.sqrt(math.log1p(cv**2))


class Normal(NamedTuple):
    mean: Floats
    covariance: Floats

    def of(self, name: str) -> tuple[float, float]:
        """The mean and the standard deviation of one trait's logarithm."""
        weights = WEIGHTS[name]
        variance = float(weights @ self.covariance @ weights)
        return float(weights @ self.mean), math.sqrt(max(variance, 0))

    def distance(self, name: str, value: float, sd: float) -> float:
        """How far a measured value lies above what is expected, in standard deviations."""
        mean, own_sd = self.of(name)
        return (math.log(value) - mean) / math.hypot(own_sd, sd, 1e-6)

    def given(self, name: str, value: float, sd: float) -> "Normal":
        """After measuring one trait. A surprise counts against the expectation, not the value."""
        weights, (mean, own_sd) = WEIGHTS[name], self.of(name)
        gap, variance, error = math.log(value) - mean, max(own_sd**2, 1e-12), max(sd**2, 1e-10)
        slopes = self.covariance @ weights / variance
        widened = max(variance, (gap / SURPRISE) ** 2 - error)
        gain = widened / (widened + error)
        change = (gain * error - variance) * np.outer(slopes, slopes)
        return Normal(self.mean + gain * gap * slopes, self.covariance + change)

    def bounded(self, name: str, limit: float, sd: float, side: int) -> "Normal":
        """The nearest normal, once a trait lies above (1) or below (-1) a rough limit."""
        mean, own_sd = self.of(name)
        spread = math.hypot(own_sd, sd)
        inside = max(side * (mean - math.log(limit)) / spread, -30)
        push = math.sqrt(2 / math.pi) * math.exp(-(inside**2) / 2) / math.erfc(-inside / 2**0.5)
        slopes = self.covariance @ WEIGHTS[name] / spread
        change = push * (push + inside) * np.outer(slopes, slopes)
        return Normal(self.mean + side * push * slopes, self.covariance - change)

    def rescaled(self, factor: float, sd: float = 0) -> "Normal":
        """With every length multiplied by a factor, which may be uncertain."""
        spread = sd**2 * np.outer(SIZE, SIZE)
        return Normal(self.mean + math.log(factor) * SIZE, self.covariance + spread)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Logarithms, a row for each draw."""
        return _scattered(np.tile(self.mean, (count, 1)), self.covariance, rng)

    def completed(self, log_linf: Floats, log_k: Floats, rng: np.random.Generator) -> Floats:
        """Draws of all the traits, to go with these of ln L∞ and ln K."""
        slopes, rest = self._on_growth()
        gaps = np.column_stack([log_linf, log_k]) - self.mean[:2]
        return _scattered(self.mean + gaps @ slopes.T, rest, rng)

    def with_growth(self, growth: "Normal") -> "Normal":
        """With another distribution of ln L∞ and ln K, which the other traits follow."""
        slopes, rest = self._on_growth()
        mean = self.mean + slopes @ (growth.mean - self.mean[:2])
        return Normal(mean, rest + slopes @ growth.covariance @ slopes.T)

    def _on_growth(self) -> tuple[Floats, Floats]:
        """Each trait's regression on ln L∞ and ln K, and the covariance that is left."""
        slopes = self.covariance[:, :2] @ np.linalg.pinv(self.covariance[:2, :2])
        slopes[:2] = np.eye(2)
        return slopes, self.covariance - slopes @ self.covariance[:2]


def _scattered(means: Floats, covariance: Floats, rng: np.random.Generator) -> Floats:
    """A draw about each row, in which Lm is below L∞."""
    values, vectors = np.linalg.eigh(covariance)
    # The symmetric root is unique, so a seed gives the same draws on every computer.
    root = vectors * np.sqrt(values.clip(min=0)) @ vectors.T
    logs, late, lm = means.copy(), np.ones(len(means), bool), AXES.index("lm")
    for _ in range(_REDRAWS):
        logs[late] = means[late] + rng.standard_normal((late.sum(), len(root))) @ root
        late = logs[:, lm] >= logs[:, 0]
    logs[late, lm] = logs[late, 0] - 0.01
    return logs


def any_fish() -> Normal:
    """General rules, in cm. L∞ and K are left so wide that any evidence outweighs them.

    Lm follows L∞ as in Froese & Binohlan (2000), and the oldest age is 5.4/M (Hamel & Cope 2022).
    M/K is about 1.5, and often half or twice that.
    """
    linf, k, m_over_k, ten = math.log(30), math.log(0.5), math.log(1.5), math.log(10)
    mean = [linf, k, k + m_over_k, 0.8979 * linf - 0.0782 * ten, math.log(5.4) - k - m_over_k]
    # A row for each independent cause of variation: size, pace, M/K, maturity and longevity.
    causes = np.array(
        [
            3.0 * np.array([1, -0.5, -0.5, 0.8979, 0.5]),
            1.2 * np.array([0, 1, 1, 0, -1]),
            0.5 * np.array([0, 0, 1, 0, -1]),
            0.127 * ten * WEIGHTS["lm"],
            0.31 * WEIGHTS["tmax"],
        ]
    )
    return Normal(np.array(mean), causes.T @ causes)


def any_animal() -> Normal:
    """No trait tells of another, but that M is about 4.3 over the oldest age.

    That is Hoenig's (1983) line through molluscs, fishes and whales together.
    """
    causes = 3.0 * np.eye(len(AXES))
    causes[AXES.index("m")] -= 3.0 * WEIGHTS["tmax"]
    causes[AXES.index("tmax")] = 0.5 * WEIGHTS["tmax"]
    return Normal(np.log([10, 0.7, 1, 5, 4.3]), causes.T @ causes)

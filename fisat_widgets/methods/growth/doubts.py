"""The doubts that the fits from lengths and their diagnosis share, each under one code."""

import math
from collections.abc import Iterable

from fisat_widgets.warning import GradedWarning, caution, stop

NO_GROWTH, K_NOT_FIXED = "no_growth_seen", "k_not_fixed"
# K has rivals, moves with the settings, differs between methods, or rests on weak movement.
K_DOUBTFUL = "k_doubtful"

_WAYS_ON = "Name the species, or enter a published growth curve. Aged or tagged fish also fix it."
_UNCONFIRMED = caution(
    "curve_unconfirmed",
    "These samples do not show growth clearly, so they cannot confirm this curve. It is only as "
    "good as its source.",
)


def no_growth(reason: str) -> GradedWarning:
    text = f"From these samples alone, growth cannot be estimated: {reason} {_WAYS_ON}"
    return stop(NO_GROWTH, text, "life_history")


def k_not_fixed(reason: str) -> GradedWarning:
    return stop(K_NOT_FIXED, f"These samples cannot fix K: {reason} {_WAYS_ON}", "life_history")


def k_doubtful(text: str) -> GradedWarning:
    return caution(K_DOUBTFUL, text, "life_history")


def for_given_k(warnings: Iterable[GradedWarning]) -> list[GradedWarning]:
    """A K from elsewhere does not rest on the samples, so their weakness does not stop it."""
    return [
        _UNCONFIRMED if each.level == "stop" else each
        for each in warnings
        if each.code != K_DOUBTFUL
    ]


def limit_warnings(
    symbol: str, value: float, limits: tuple[float, float], margin: float = 1e-9
) -> list[GradedWarning]:
    """Says if a search ended on a limit, or within this share of its range, in logarithms."""
    low, high = limits
    return [
        caution(
            "linf_on_bound" if symbol == "L∞" else K_DOUBTFUL,
            f"The search ended at the edge of the values tried, on its {side} bound for {symbol} "
            f"({limit:.3g}), so the bound chose this value and the data did not. Widen the range, "
            "or fix it from other knowledge.",
            "life_history",
        )
        for side, limit in (("lower", low), ("upper", high))
        if abs(math.log(value / limit)) < margin * math.log(high / low)
    ]

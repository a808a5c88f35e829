"""Settings for ELEFAN, proposed from the data. tests/benchmarks/elefan_defaults.py measures them.

Left free, Rn drifts to a low K and a high L∞: many slow cohorts touch every peak by chance.
"""

import numpy as np

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.movement import Movement, movement

Span = tuple[float, float]

ANY_K = (0.1, 10.0)
# The lowest, the likely and the highest L∞, as multiples of the longest fish but for a few. Below
# those fish, Rn gains by parking old cohorts in one peak, so only crowding there can lower them.
_USUAL, _CROWDED, _HIGHEST_WITH_PLUS_GROUP = (1, 1.1, 1.3), (0.88, 0.93, 1.1), 1.62
# The 90th percentile of length over the longest fish, from no crowding to full.
_CROWDING = 0.75, 0.9
# Where the movement is likely but not clear, its pace is less sure too.
_K_BELOW, _K_BELOW_UNSURE, _K_ABOVE = 1.55, 2.0, 2.0


def propose_bounds(data: LengthFrequency, linf: Span | None = None) -> dict[str, Span]:
    """Ranges of `linf` and `k` to search.

    L∞ is sought from the longest fish up, and K around the pace at which the modes move. Where
    they are not seen to move, K may be anything from 0.1 to 10.

    linf: a range that is settled already, for the range of K to suit.
    """
    seen = movement(checks.instance("data", data, LengthFrequency))
    lowest, likely, highest = _linfs(seen)
    lengths = linf or (lowest, highest)
    if not seen.is_likely:
        return {"linf": lengths, "k": ANY_K}
    # At another L∞, K changes so that a fish of middling length grows as fast as before.
    middling = min(seen.length_at(0.5), 0.8 * likely)
    to_grow = (np.array(linf or (likely, likely)) - middling) / (seen.linf - middling)
    fast, slow = (seen.k / to_grow.clip(0.2, 5)).tolist()
    below = _K_BELOW if seen.is_clear else _K_BELOW_UNSURE
    return {"linf": lengths, "k": (slow / below, fast * _K_ABOVE)}


def _linfs(seen: Movement) -> list[float]:
    """A gear can crowd fish near the longest. Only modes that are seen to arrive there show L∞."""
    if seen.is_cut_off:
        return [seen.longest, seen.linf, _HIGHEST_WITH_PLUS_GROUP * seen.longest]
    crowding = seen.length_at(0.9) / seen.longest if seen.is_clear else 0
    return [
        seen.longest * float(np.interp(crowding, _CROWDING, ends))
        for ends in zip(_USUAL, _CROWDED, strict=True)
    ]


def propose_window(data: LengthFrequency) -> int:
    """An odd number of classes for ELEFAN's running mean: about a sixth of the longest fish.

    It is at least 7, or 5 where the fish fill fewer than 12 classes.

    Parameters
    ----------
    data
        The samples.
    """
    seen = movement(checks.instance("data", data, LengthFrequency))
    filled = (data.counts.any(axis=1) & (data.edges[:-1] < seen.longest)).sum()
    half = min(seen.longest / data.class_width / 12, filled / 4)
    return 2 * int(max(3 if filled >= 12 else 2, half + 1e-6)) + 1

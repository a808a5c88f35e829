"""Settings for ELEFAN, proposed from the data. tests/benchmarks/elefan_defaults.py measures them.

Left free, Rn drifts to a low K and a high L∞: many slow cohorts touch every peak by chance.
"""

import numpy as np

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.movement import Movement, movement

Span = tuple[float, float]

ANY_K = (0.1, 10.0)
# Times the longest fish but for a few. Below them, Rn gains by parking old cohorts in one peak.
_HIGHEST_LINF, _HIGHEST_WITH_PLUS_GROUP = 1.25, 1.62
_CROWDING, _LOWEST_CROWDED_LINF = (0.85, 0.9), 0.88
# Where the movement is likely but not clear, its pace is less sure too.
_K_BELOW, _K_BELOW_UNSURE, _K_ABOVE = 1.4, 2.0, 2.0


def propose_bounds(data: LengthFrequency, linf: Span | None = None) -> dict[str, Span]:
    """Ranges of `linf` and `k` to search.

    L∞ is sought from the longest fish up, and K around the pace at which the modes move. Where
    they are not seen to move, K may be anything from 0.1 to 10.

    linf: a range that is settled already, for the range of K to suit.
    """
    seen = movement(checks.instance("data", data, LengthFrequency))
    above = _HIGHEST_WITH_PLUS_GROUP if seen.is_cut_off else _HIGHEST_LINF
    lengths = linf or (seen.longest * _lowest_linf(seen), seen.longest * above)
    if not seen.is_likely:
        return {"linf": lengths, "k": ANY_K}
    # At another L∞, K changes so that a fish of middling length grows as fast as before.
    middling = min(seen.length_at(0.5), 0.8 * seen.linf)
    to_grow = (np.array(linf or (seen.linf, seen.linf)) - middling) / (seen.linf - middling)
    fast, slow = (seen.k / to_grow.clip(0.2, 5)).tolist()
    below = _K_BELOW if seen.is_clear else _K_BELOW_UNSURE
    return {"linf": lengths, "k": (slow / below, fast * _K_ABOVE)}


def _lowest_linf(seen: Movement) -> float:
    """A gear can crowd fish near the longest. Only modes that are seen to arrive there show L∞."""
    crowding = seen.length_at(0.9) / seen.longest
    if crowding < _CROWDING[0] or seen.is_cut_off or not seen.is_clear:
        return 1
    return float(np.interp(crowding, _CROWDING, [1, _LOWEST_CROWDED_LINF]))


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

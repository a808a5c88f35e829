"""The samples' dates and sizes, in a form that the year and the scale of the counts cannot change.

ELEFAN's score often has near-equal maxima, so a leap day, or a slightly different weight in the
proposal of its bounds, would be enough to move K by a third.
"""

import numpy as np

from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency

_LEAP_DAY, _MOST_FISH = 60, 1000


def seasons(data: LengthFrequency) -> Floats:
    """Each sample's time of year, in a year without a leap day."""
    day = data.dates.day_of_year.to_numpy()
    return (day - 1 - (data.dates.is_leap_year & (day >= _LEAP_DAY))) / 365


def sizes(data: LengthFrequency) -> Floats:
    """The fish in each sample, if its rarest class holds one, but no more than were measured."""
    rarest = np.where(data.counts > 0, data.counts, np.inf).min(axis=0)
    most = _MOST_FISH if data.measured is None else data.measured.clip(max=_MOST_FISH)
    return np.minimum(data.totals / rarest, most).round(6)

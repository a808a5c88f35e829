"""Whether the samples show growth at all. It takes a few milliseconds."""

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth import footing
from fisat_widgets.methods.growth.birthdays import K_VALUES
from fisat_widgets.methods.growth.doubts import k_doubtful, k_not_fixed, no_growth
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.result import Estimate, Result
from fisat_widgets.warning import GradedWarning, stops

# A trough this many standard errors below the humps on both sides parts two modes.
_TROUGH = 3.5
_FEW_DATES, _ONE_SEASON = 4, 0.7
# Of the bunching that is left without the changes in mean and spread.
_EVEN_ODDS, _FAINT = 0.5, 0.06

_NO_MODES = no_growth(
    "no modes are seen to move through them. Recruitment may be continuous, or the fish too few."
)
_BLIND = no_growth("they have no distinct modes, and too few seasons to show any moving.")
_STILL = k_not_fixed("they have modes, but too few seasons to show them moving.")
_ONE_DATE = k_not_fixed("a single sampling date cannot show how fast its modes move.")
_ONLY_THE_MEAN = no_growth(
    "their mean length changes with the season, but their modes move no more than by chance. "
    "Migration, a change of gear or the arrival of recruits can do that."
)
_UNPROVEN = k_doubtful(
    "The modes seem to move, but the samples are too few or too uneven to rule out chance, so K "
    "is doubtful. Check it against ages, tags or a published study."
)


class GrowthSignal(Result):
    """`bunching` has a value for each of `k`, at the likely `linf`.

    estimable: False if the samples alone cannot fix a curve. The warnings then hold a stop.
    progresses: the modes move with time, beyond reasonable doubt.
    chance: how often the samples look as much like growth when their dates are shuffled.
    """

    title = "Do the modes move?"
    assumes = "Recruits come in one or two seasons, which are the same each year."

    estimable: bool
    progresses: bool
    chance: float
    linf: float
    k: Floats
    bunching: Floats

    def estimates(self) -> list[Estimate]:
        return [
            Estimate("Strength of modal progression", float(self.bunching.max())),
            Estimate("p, with the dates shuffled", self.chance),
        ]

    def meaning(self) -> str:
        if self.progresses:
            return "The modes move with time, as growing cohorts do."
        return (
            "The modes may move, but it is not proved." if self.estimable else "No growth is seen."
        )

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"k": self.k, "bunching": self.bunching})


def growth_signal(data: LengthFrequency) -> GrowthSignal:
    """Test whether modes move through the samples as cohorts would.

    For each K, every fish is dated back to its birth. Where cohorts grow, the birthdays bunch in
    one or two seasons at some K, and more closely than when the samples' dates are shuffled.

    Parameters
    ----------
    data
        The samples.
    """
    seen = movement(checks.instance("data", data, LengthFrequency))
    if seen.is_clear:
        warnings: tuple[GradedWarning, ...] = ()
    elif seen.is_likely:
        is_faint = seen.modes.chance > _EVEN_ODDS or seen.modes.bunching.max() < _FAINT
        warnings = (_ONLY_THE_MEAN if is_faint and not _has_few_seasons(data) else _UNPROVEN,)
    elif _has_few_seasons(data):
        still = _ONE_DATE if data.dates[data.totals > 0].nunique() == 1 else _STILL
        warnings = (still if _has_modes(data) else _BLIND,)
    else:
        warnings = (_NO_MODES,)
    return GrowthSignal(
        estimable=not stops(warnings),
        progresses=bool(seen.is_clear),
        chance=seen.modes.chance,
        linf=seen.linf,
        k=K_VALUES,
        bunching=seen.birthdays.bunching,
        warnings=warnings,
        subject=data.name,
    )


def _has_few_seasons(data: LengthFrequency) -> bool:
    times = np.unique(data.times[data.totals > 0])
    return len(times) < _FEW_DATES or abs(np.exp(2j * np.pi * times).mean()) > _ONE_SEASON


def _has_modes(data: LengthFrequency) -> bool:
    """Whether the measured fish, pooled or in one sample, have a trough between two humps."""
    counts = data.counts * footing.sizes(data) / np.where(data.totals > 0, data.totals, 1)
    counts = np.column_stack([counts, counts.sum(axis=1)])[: len(counts) - data.plus_group]
    # Sums of neighbours hide a liking for even numbers. The root of a count has variance 1/4.
    width = max(2, round(movement(data).longest / data.class_width / 20))
    sums = np.pad(counts, ((width, 0), (0, 0))).cumsum(axis=0)
    roots = np.sqrt((sums[width:] - sums[:-width]).clip(min=0))
    humps = np.minimum(np.maximum.accumulate(roots), np.maximum.accumulate(roots[::-1])[::-1])
    # However many fish there are, a shallow dip is no trough.
    return bool((humps - roots > np.maximum(_TROUGH * np.sqrt(0.5), 0.1 * humps)).any())

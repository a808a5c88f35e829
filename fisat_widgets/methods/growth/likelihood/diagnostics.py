"""Whether the samples show growth at all, and what else makes a fit doubtful."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.growth.doubts import k_doubtful, k_not_fixed, limit_warnings, no_growth
from fisat_widgets.methods.growth.likelihood import model as at
from fisat_widgets.methods.growth.likelihood.model import Span
from fisat_widgets.methods.growth.likelihood.result import RivalFit
from fisat_widgets.methods.growth.likelihood.scoring import Trial, climb, deviance
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.warning import GradedWarning, caution, note

# The misfit that must be saved by pulses, and by the moving of modes. The search saves some by
# chance: up to about 30 on simulated stocks that recruit all year round.
_FOR_PULSES, _FOR_MOVING, _BEYOND_DOUBT = 35, 25, 200
_ALL_YEAR = math.log(0.5)
_WEAKEST_RHYTHM = 0.25
# Shares of the differences between samples.
_LEAST_EXPLAINED, _MOSTLY_EXPLAINED, _WELL_EXPLAINED = 0.3, 0.5, 0.7
# Among fewer samples than this, a curve that is far too fast can find a path through any humps.
_FEW_SAMPLES = 6
_WIDEST_FIXED_K, _WIDEST_USABLE_K, _OTHER_K = 3, 4, 1.3


@dataclass(frozen=True)
class Evidence:
    """Whether the samples have modes that move as the fit says, and whether they could show it."""

    has_modes: bool
    modes_move: bool
    one_season: bool
    explained: float | None

    @classmethod
    def of(cls, best: Trial) -> "Evidence":
        samples = best.model.samples
        standing = samples.sizes * best.expected.sum(axis=0) / samples.sizes.sum()
        saved = (deviance(samples.counts, standing) - best.deviance) / best.dispersion
        beyond_chance = best.deviance * (1 - 1 / best.dispersion) / best.dispersion
        explained = saved / (saved + beyond_chance) if saved > _FOR_MOVING else None
        phases, rhythm = np.sort(samples.times % 1), _rhythm(best)
        plain_to_see = saved > _BEYOND_DOUBT and rhythm > 2 * _WEAKEST_RHYTHM
        needed = _WELL_EXPLAINED if len(phases) < _FEW_SAMPLES else _LEAST_EXPLAINED
        return cls(
            has_modes=plain_to_see or (rhythm > _WEAKEST_RHYTHM and _needs_pulses(best)),
            modes_move=explained is not None and explained > needed,
            one_season=bool(np.diff(phases, append=phases[0] + 1).max() > 0.85),
            explained=explained,
        )

    @property
    def estimable(self) -> bool:
        return self.has_modes and (self.modes_move or self.one_season)

    def is_plain(self, data: LengthFrequency) -> bool:
        """Whether growth explains most differences, and the test without a model sees it too."""
        return (self.explained or 0) >= _MOSTLY_EXPLAINED and movement(data).is_likely

    def warnings(self) -> list[GradedWarning]:
        if not self.has_modes:
            return [
                no_growth(
                    "they show no clear modes, as when recruits come all year round or too few "
                    "fish were measured."
                )
            ]
        if not self.estimable:
            return [
                no_growth(
                    "their modes do not move on steadily from one date to the next. Check the "
                    "dates, and whether the gear or schooling makes the modes."
                )
            ]
        if self.one_season:
            return [
                k_doubtful(
                    "The samples all come from one time of year, so K rests on taking neighbouring "
                    "modes to be a year apart. If recruits come twice a year, the true K is double."
                )
            ]
        return []


def _rhythm(best: Trial) -> float:
    """The yearly or half-yearly beat of recruitment, from 0 (even) to 1 (on set days)."""
    beats, values = 2 * np.pi * np.array([1, 2]), best.values
    second = (best.model.pulses - 1) * math.exp(values[at.SECOND])
    together = np.abs(1 + second * np.exp(1j * beats * values[at.DELAY])) / (1 + second)
    return float((together * np.exp(-0.5 * (beats * math.exp(values[at.PULSE_SD])) ** 2)).max())


def _needs_pulses(best: Trial) -> bool:
    step = np.zeros(len(best.values))
    step[at.PULSE_SD] = _ALL_YEAR - best.values[at.PULSE_SD]
    even = climb(best.moved(step), 15, hold=[at.PULSE_SD], tolerance=0.1)
    return even.misfit - best.misfit > _FOR_PULSES


def season_warnings(fitted: Growth) -> list[GradedWarning]:
    """For a fit that needed seasons, though nobody asked for them."""
    text = (
        f"Growth looks seasonal, with C about {fitted.c:.1f}. L∞ and K allow for that, but the "
        "curve is the year's average. Fit again with seasonal growth to get C and WP."
    )
    return [note("seasons_ignored", text)]


def pulse_warnings(double: Trial | None, best: Trial) -> list[GradedWarning]:
    """For a second pulse that fits better, but is not believed."""
    if double is None or abs(math.log(double.k / best.k)) < math.log(_OTHER_K):
        return []
    text = (
        f"Two pulses of recruits a year would fit better, with K {double.k:.2g}. They leave much "
        "unexplained, and unlike year classes look the same, so one pulse was kept. If this stock "
        "is known to spawn twice a year, fit again with two pulses."
    )
    return [k_doubtful(text)]


def interval_warnings(k_interval: Span, allowed: Span, is_plain: bool) -> list[GradedWarning]:
    """Empty if the samples fix K. `is_plain`: the modes are plainly seen to move."""
    low, high = k_interval
    cut_short = allowed[0] < allowed[1] and (low == allowed[0] or high == allowed[1])
    reach = f"anything from {low:.2g} to {high:.2g} fits"
    if cut_short:
        return [k_not_fixed(f"{reach}, and the search went no further.")]
    if high <= _WIDEST_FIXED_K * low:
        return []
    if high <= _WIDEST_USABLE_K * low and is_plain:
        return [k_doubtful(f"The modes move, but K is rough: {reach}.")]
    return [k_not_fixed(f"{reach}.")]


def rival_warnings(rivals: Sequence[RivalFit]) -> list[GradedWarning]:
    listed = "; ".join(
        f"L∞ {rival.growth.linf:.3g}, K {rival.growth.k:.2g} with "
        f"{'one pulse' if rival.pulses == 1 else 'two pulses'}"
        for rival in rivals[:3]
    )
    text = f"The likelihood has other maxima that are nearly as high: {listed}."
    return [k_doubtful(text)] if rivals else []


def edge_warnings(best: Trial) -> list[GradedWarning]:
    model, growth = best.model, best.model.growth(best.values)
    of_linf = limit_warnings("L∞", growth.linf, model.linf, 1e-3)
    return of_linf + limit_warnings("K", growth.k, model.k, 1e-3)


def length_warnings(data: LengthFrequency, linf: float) -> list[GradedWarning]:
    """Here L∞ is the mean of fish that differ, so that some are expected to be longer."""
    longer = data.counts[data.edges[:-1] >= linf].sum() / data.counts.sum()
    return [] if 0 < longer < 0.1 else linf_warnings(data, linf)


def misfit_warnings(best: Trial, evidence: Evidence) -> list[GradedWarning]:
    found: list[GradedWarning] = []
    if evidence.explained is not None and evidence.explained < _WELL_EXPLAINED:
        found.append(
            caution(
                "poor_fit",
                f"Growth explains only {evidence.explained:.0%} of the differences between "
                "samples. Fish may school by size, or the samples may come from different places "
                "or gears, and the curve may be further off than its intervals say.",
            )
        )
    if best.mixture.strays > 0.02:
        found.append(
            note(
                "stray_fish",
                f"{best.mixture.strays:.0%} of the fish fit no cohort. Look at the residuals for "
                "slips of typing, another species or a missed pulse.",
            )
        )
    return found

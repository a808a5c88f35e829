"""How sure a fit is: its intervals and rivals, and whether the samples show growth at all."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from fisat_widgets.checks import Floats, Span
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth, linf_warnings
from fisat_widgets.methods.growth.likelihood import model as at
from fisat_widgets.methods.growth.likelihood.search import (
    Tick,
    Trial,
    climb,
    deviance,
    total_misfit,
)
from fisat_widgets.methods.growth.movement import (
    k_doubtful,
    k_not_fixed,
    limit_warnings,
    movement,
    no_growth,
)
from fisat_widgets.warning import GradedWarning, caution, note

_FEWEST_TO_JACKKNIFE = 4
_MOST_STEPS, _LONGEST_STEP = 14, 0.3
_RIVAL_K_RATIO = 1.3
_WIDEST = 10  # in logarithms
# On simulated samples without any noise, the model's approximations still err by about this much.
# It is added to every margin, or very large samples would promise more than they can give.
_MODEL_ERROR = {at.LINF: 0.02, at.K: 0.04}


@dataclass(frozen=True)
class Precision:
    """Covariances of the parameters: from the information, and from leaving out each sample.

    The first trusts the model and the dispersion. The second does not, but is itself rough, so
    whichever gives the wider interval is used.
    """

    modelled: Floats
    jackknifed: Floats
    samples: int

    @classmethod
    def of(cls, best: Trial) -> "Precision":
        _, _, low, high = best.model.priors
        free, size = np.flatnonzero(low < high), len(low)
        information = best.information[np.ix_(free, free)]
        modelled, jackknifed = np.zeros((2, size, size))
        modelled[np.ix_(free, free)] = np.linalg.inv(information)
        residuals, slopes = best.standardised
        count = len(residuals)
        if count >= _FEWEST_TO_JACKKNIFE:
            own = slopes[..., free].transpose(0, 2, 1)
            without = information - own @ slopes[..., free]
            shifts = np.linalg.solve(without, own @ residuals[..., None])[..., 0]
            jackknifed[np.ix_(free, free)] = (count - 1) * np.cov(shifts.T, bias=True)
        return cls(modelled, jackknifed, count)

    def margin(self, weights: dict[int, float]) -> float:
        """Half of the 95% interval of a weighted sum of parameters."""
        places, by = np.ix_(list(weights), list(weights)), np.array(list(weights.values()))
        t = scipy.special.stdtrit(max(self.samples - 1, 1), 0.975)
        variances = 1.96**2 * self.modelled[places], t**2 * self.jackknifed[places]
        return math.sqrt(max(0, *(by @ each @ by for each in variances)))

    @property
    def cutoff(self) -> float:
        """The rise in misfit at the ends of K's interval: 3.84, or more by the jackknife."""
        variance = self.modelled[at.K, at.K]
        return self.margin({at.K: 1}) ** 2 / variance if variance else 1.96**2


def profile_of(maxima: Sequence[Trial], precision: Precision, tick: Tick) -> list[Trial]:
    """The best fit at each of a row of Ks, which reaches well past the interval's ends."""
    best, found = maxima[0], list(maxima)
    ceiling = total_misfit(best) + 3 * precision.cutoff
    step = min(0.5 * precision.margin({at.K: 1}), _LONGEST_STEP)
    for peak in maxima:
        if step and total_misfit(peak) < ceiling and (peak is best or _stands_out(peak, found)):
            for direction in (-1, 1):
                found += _walk(peak, direction * step, ceiling, tick)
    return _envelope(found, step)


def _stands_out(peak: Trial, found: Sequence[Trial]) -> bool:
    """Whether no other fit with nearly this K is as good."""
    close = (each for each in found if each is not peak and abs(math.log(each.k / peak.k)) < 0.1)
    return all(total_misfit(each) > total_misfit(peak) for each in close)


def _walk(trial: Trial, step: float, ceiling: float, tick: Tick) -> list[Trial]:
    _, _, low, high = trial.model.priors
    path: list[Trial] = []
    while len(path) < _MOST_STEPS and total_misfit(trial) < ceiling:
        move = np.clip(trial.values[at.K] + step, low[at.K], high[at.K]) - trial.values[at.K]
        if abs(move) < 1e-9:
            break
        tick()
        # The other parameters follow K along the ridge, unless that overshoots.
        ridge, alone = np.zeros((2, len(low)))
        free, alone[at.K] = np.flatnonzero(low < high), 1
        ridge[free] = np.linalg.solve(trial.curvature[1][np.ix_(free, free)], alone[free])
        guesses = trial.moved(move * ridge / ridge[at.K]), trial.moved(move * alone)
        trial = climb(min(guesses, key=total_misfit), 10, hold=[at.K], tolerance=0.05)
        path.append(trial)
        step = math.copysign(min(1.15 * abs(step), _LONGEST_STEP), step)
    return path


def _envelope(trials: Sequence[Trial], step: float) -> list[Trial]:
    """In order of K, without fits that are worse than another at about the same K."""
    kept: list[Trial] = []
    for trial in sorted(trials, key=total_misfit):
        if all(abs(math.log(trial.k / other.k)) > 0.7 * step + 1e-9 for other in kept):
            kept.append(trial)
    return sorted(kept, key=lambda trial: trial.k)


@dataclass(frozen=True)
class RivalFit:
    """Another maximum. `drop` is twice the log-likelihood that it loses against the best."""

    growth: Growth
    pulses: int
    drop: float


def rivals_of(maxima: Sequence[Trial], profile: Sequence[Trial], cutoff: float) -> list[Trial]:
    """The other maxima that are nearly as high, each with a K of its own."""

    def apart(trial: Trial, better: Trial) -> bool:
        low, high = sorted([trial.k, better.k])
        valley = any(
            low < each.k < high and total_misfit(each) > total_misfit(trial) for each in profile
        )
        unlike = valley or not profile or trial.model.pulses != better.model.pulses
        return unlike and high > _RIVAL_K_RATIO * low

    best, *others = maxima
    kept = [best]
    for trial in others:
        if total_misfit(trial) - total_misfit(best) < 2 * cutoff and all(
            apart(trial, k) for k in kept
        ):
            kept.append(trial)
    return kept[1:]


def intervals(
    best: Trial, precision: Precision, profile: Sequence[Trial], maxima: Sequence[Trial]
) -> dict[str, Span]:
    """Each is the estimate's own margin, widened to take in every other fit within the cutoff."""
    model, growth = best.model, best.model.growth(best.values)
    within = [
        each.values[: at.SHAPING]
        for each in maxima
        if total_misfit(each) - total_misfit(best) <= precision.cutoff
    ]
    offsets = np.array([*within, *_within_cutoff(profile, best, precision.cutoff)]) - within[0]

    def reach(weights: dict[int, float]) -> Floats:
        margin = min(precision.margin(weights), _WIDEST)
        reached = offsets[:, list(weights)] @ list(weights.values())
        floor = max(
            _MODEL_ERROR.get(place, 0) * (precision.modelled[place, place] > 0) for place in weights
        )
        return np.hypot([max(margin, -reached.min()), max(margin, reached.max())], floor) * [-1, 1]

    found = {
        "linf": (growth.linf * np.exp(reach({at.LINF: 1}))).clip(*model.linf),
        "k": (growth.k * np.exp(reach({at.K: 1}))).clip(*model.k),
        "phi_prime": growth.phi_prime + reach({at.K: 1, at.LINF: 2}) / math.log(10),
    }
    if model.seasonal:
        angle = math.atan2(best.values[at.COSINE], best.values[at.SINE])
        outward = {at.SINE: math.cos(angle), at.COSINE: math.sin(angle)}
        found["c"] = (growth.c + reach(outward)).clip(0, 1)
    return {name: (float(low), float(high)) for name, (low, high) in found.items()}


def _within_cutoff(profile: Sequence[Trial], best: Trial, cutoff: float) -> list[Floats]:
    """The parameters along the parts of the profile that fit, to their very ends."""
    # On this scale a profile is nearly straight on each side of a maximum.
    heights = [
        math.sqrt(max(total_misfit(each) - total_misfit(best), 0) / cutoff) for each in profile
    ]
    points = [
        (height, each.values[: at.SHAPING]) for height, each in zip(heights, profile, strict=True)
    ]
    found = [values for height, values in points if height <= 1]
    for (height, values), (next_height, next_values) in itertools.pairwise(points):
        if (height <= 1) != (next_height <= 1):
            found.append(values + (1 - height) / (next_height - height) * (next_values - values))
    return found


# The misfit that must be saved by pulses, and by the moving of modes. The search saves some by
# chance: up to about 30 on simulated stocks that recruit all year round.
_FOR_PULSES, _FOR_MOVING, _BEYOND_DOUBT = 35, 25, 200
_ALL_YEAR = math.log(0.5)
_WEAKEST_RHYTHM = 0.25
# Shares of the differences between samples that growth explains. Under the first, the modes do not
# follow the curve, and it is stopped. Under the last, the fit gets a caution.
_LEAST_EXPLAINED, _MOSTLY_EXPLAINED, _WELL_EXPLAINED = 0.3, 0.5, 0.7
# Among fewer samples than this, a curve that is far too fast can find a path through any humps.
_FEW_SAMPLES = 6
# The upper end of K's interval over its lower end. Beyond the first K is not fixed, and the curve
# is stopped. Where the modes plainly move, it is only cautioned as far as the second.
_WIDEST_FIXED_K, _WIDEST_USABLE_K = 3, 4
# Values of K that differ by this factor are different answers.
_OTHER_K = 1.3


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
            text = (
                "they show no clear modes, as when recruits come all year round or too few "
                "fish were measured."
            )
            return [no_growth(text)]
        if not self.estimable:
            text = (
                "their modes do not move on steadily from one date to the next. Check the "
                "dates, and whether the gear or schooling makes the modes."
            )
            return [no_growth(text)]
        if self.one_season:
            text = (
                "The samples all come from one time of year, so K rests on taking neighbouring "
                "modes to be a year apart. If recruits come twice a year, the true K is double."
            )
            return [k_doubtful(text)]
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
    of_linf = limit_warnings("linf", growth.linf, model.linf, 1e-3)
    return of_linf + limit_warnings("k", growth.k, model.k, 1e-3)


def length_warnings(data: LengthFrequency, linf: float) -> list[GradedWarning]:
    """Here L∞ is the mean of fish that differ, so that some are expected to be longer."""
    longer = data.counts[data.edges[:-1] >= linf].sum() / data.counts.sum()
    return [] if 0 < longer < 0.1 else linf_warnings(data, linf)


def misfit_warnings(best: Trial, evidence: Evidence) -> list[GradedWarning]:
    found: list[GradedWarning] = []
    if evidence.explained is not None and evidence.explained < _WELL_EXPLAINED:
        text = (
            f"Growth explains only {evidence.explained:.0%} of the differences between "
            "samples. Fish may school by size, or the samples may come from different places "
            "or gears, and the curve may be further off than its intervals say."
        )
        found.append(caution("poor_fit", text))
    if best.mixture.strays > 0.02:
        text = (
            f"{best.mixture.strays:.0%} of the fish fit no cohort. Look at the residuals for "
            "slips of typing, another species or a missed pulse."
        )
        found.append(note("stray_fish", text))
    return found

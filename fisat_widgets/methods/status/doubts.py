"""Samples that cannot stand for the catch."""

import numpy as np

from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.counts import is_guessed, length_at, sample_sizes
from fisat_widgets.methods.handling.editing import corrected_warnings
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.result import rounded
from fisat_widgets.methods.selection.curves import MOST_MISSED, Selection, share_missed
from fisat_widgets.methods.status.composition import pooled
from fisat_widgets.warning import GradedWarning, caution, stop, stops

NEEDS_HISTORY = stop(
    "needs_life_history",
    "The status compares the catch with the sizes of an unfished stock, so it needs to know how "
    "large this fish grows. Name the species, or enter its L∞ and its length at maturity.",
    "life_history",
)
GEAR_NOT_NAMED = caution(
    "dome_gear",
    "The gear is not named. A gill net misses the large fish, and can make even a lightly fished "
    "stock look fished too hard. Say which kind of gear caught the samples.",
    "gear",
)
_FEWEST_FISH, _FEW_FISH, _FEWEST_CLASSES = 50, 200, 5
_MOST_IN_PLUS_GROUP = 0.25


def sample_warnings(data: LengthFrequency) -> list[GradedWarning]:
    """What is wrong with the samples, whatever the life history."""
    warnings = [*stops(data.notes), *corrected_warnings(data)]
    warnings += [
        stop(
            "counts_are_weights",
            "The counts seem to be weights, and the status needs numbers of fish. Turn them into "
            "numbers first.",
            "prepare",
        )
        for text in data.notes
        if text.code == "counts_are_weights"
    ]
    shares, fish = pooled(data), sample_sizes(data).sum()
    if fish < _FEWEST_FISH and not is_guessed(data):
        text = f"{fish:.0f} fish cannot stand for a catch. Measure at least {_FEW_FISH}."
        warnings.append(stop("too_few_fish", text, "data"))
    elif fish < _FEW_FISH and not is_guessed(data):
        text = f"Only {fish:.0f} fish were measured, so the largest of the catch may be missing."
        warnings.append(caution("too_few_fish", text, "data"))
    if (classes := np.count_nonzero(shares)) < _FEWEST_CLASSES:
        text = (
            f"The fish fall in only {classes} length classes, which show no size distribution. "
            "Use narrower classes, and fish of all the sizes that are caught."
        )
        warnings.append(stop("too_few_classes", text, "data"))
    return warnings


def plus_group(data: LengthFrequency) -> list[GradedWarning]:
    share = pooled(data)[-1] if data.plus_group else 0
    text = (
        f"{share:.0%} of the fish are in the plus group, and the status is read from the large "
        "fish. Use samples in which they were measured."
    )
    return [stop("large_plus_group", text, "data")] * bool(share > _MOST_IN_PLUS_GROUP)


def young_only(data: LengthFrequency, history: LifeHistory) -> list[GradedWarning]:
    """A catch without adults is no evidence of how many adults there are."""
    longest, span = length_at(data.edges, pooled(data), 0.99), history.interval("lm")
    if not span or not history.lm or longest >= history.lm or data.plus_group:
        return []
    text = (
        f"Nearly all the fish are shorter than {rounded(longest)} {history.unit}, and this fish "
        f"matures at about {rounded(history.lm)}. Either the adults are gone, or they live where "
        "the samples were not taken. Add samples from the gears that catch adults, and check Lm."
    )
    if longest < span[0]:
        return [stop("young_fish_only", text, "data")]
    return [caution("young_fish_only", text, "data")]


def unlike_curve(data: LengthFrequency, curve: Selection) -> list[GradedWarning]:
    """Fish that a gear cannot catch would be read as a huge unfished stock."""
    missed = share_missed(curve, data.midlengths, pooled(data))
    text = (
        f"{missed:.0%} of the fish have lengths that the gear's curve would hardly catch, so the "
        "status cannot use it. Check that it is of this gear and mesh, and in the samples' unit."
    )
    return [stop("curve_unlike_samples", text, "selection")] * (missed > MOST_MISSED)

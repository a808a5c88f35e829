"""Where the sources of a combined fit disagree, or leave growth unknown."""

import math
from itertools import combinations

from fisat_widgets.methods.life_history.combined.marked import Marked
from fisat_widgets.methods.life_history.combined.result import (
    AGES,
    HISTORY,
    MODES,
    TAGS,
    CombinedGrowth,
    Conflict,
    Says,
    Source,
)
from fisat_widgets.methods.life_history.history import LOCAL, LifeHistory
from fisat_widgets.methods.result import rounded
from fisat_widgets.warning import GradedWarning, caution, note, stop

# A conflict is beyond chance, in standard deviations, and also large enough to matter.
_BEYOND_CHANCE, _MATTERS = 2.3, {"rate": 1.4, "linf": 1.15}
# The upper end of the rate's interval over its lower end.
_ROUGH, _UNKNOWN = 4.5, 25
# Times in months make growth twelve times too slow.
_TOO_SLOW, _TOO_OLD, _LEAST_USUAL_K = 4, 3, 0.04


def vagueness(fit: CombinedGrowth) -> list[GradedWarning]:
    low, high = fit.interval("rate")
    says_rate = [name for name, source in fit.sources.items() if source.rate]
    # Where half of the fish have stopped growing, their rate may be zero though K is known.
    k_low, k_high = fit.interval("k")
    width = min(high / max(low, 1e-12), k_high / k_low)
    span = f"from {rounded(low, 2)} to {rounded(high, 2)} {fit.history.unit} a year"
    if says_rate and width > _UNKNOWN:
        text = (
            f"Growth is too uncertain to use: {span} at the median length. Add aged or tagged "
            "fish, or enter a K and an L∞ that were published for a stock like this one."
        )
        return [stop("growth_unknown", text, "ages")]
    if not says_rate:
        text = (
            "Growth is not known: no modes are seen to move, and nothing else fixes how fast these "
            "fish grow. Name the species or its genus, enter a published K, or add aged or tagged "
            "fish."
        )
        return [stop("growth_unknown", text, "life_history")]
    if width > _ROUGH:
        text = (
            f"Growth is known only roughly: {span} at the median length. Z, M and F are as "
            "rough. About 30 aged fish would narrow it most."
        )
        return [caution("growth_rough", text, "ages")]
    if says_rate == [HISTORY]:
        text = "No modes are seen to move, so the pace of growth rests on the life history alone."
        return [note("growth_borrowed", text, "ages")]
    return []


def conflicting(sources: dict[str, Source], history: LifeHistory) -> tuple[Conflict, ...]:
    """About the rate, and about L∞ between a local value, the ages and the tags."""
    on_size = (HISTORY, AGES, TAGS) if history.basis("linf") == LOCAL else ()
    found = []
    for quantity, names in (("rate", sources), ("linf", on_size)):
        said = {name: getattr(sources[name], quantity) for name in names if name in sources}
        for (one, first), (other, second) in combinations(said.items(), 2):
            if first and second and _conflict(first, second, _MATTERS[quantity]):
                found.append(Conflict(quantity, one, other))
    return tuple(found)


def disagreements(fit: CombinedGrowth) -> list[GradedWarning]:
    sources, found = fit.sources, []
    for quantity, one, other in fit.conflicts:
        first, second = (rounded(getattr(sources[name], quantity).value) for name in (one, other))
        unit = fit.history.unit + " a year" * (quantity == "rate")
        found.append(
            f"{'Growth at the median length' if quantity == 'rate' else 'L∞'} is {first} {unit} "
            f"by the {one.lower()}, but {second} by the {other.lower()}."
        )
    if not found:
        return []
    if {AGES, TAGS} & set(sources):
        check = "the units of the lengths and times, and that all the fish are of one stock"
    else:
        check = "the species and any local values, or add aged fish"
    text = (
        f"The sources disagree. {' '.join(found[:2])} The curve leans to the surer. Check {check}."
    )
    return [caution("growth_sources_disagree", text, "ages")]


def _conflict(first: Says, second: Says, matters: float) -> bool:
    lower, upper = sorted((first, second))
    gap = math.log(upper.value / lower.value)
    sd = math.hypot(math.log(lower.high / lower.value), math.log(upper.value / upper.low)) / 1.96
    return gap > max(_BEYOND_CHANCE * sd, math.log(matters))


def times_in_months(
    name: str, table: Marked, sources: dict[str, Source], history: LifeHistory
) -> list[GradedWarning]:
    """Growth that is far too slow, in fish that are far too old, tells of months or days."""
    own, oldest = sources[name], float(table.times.max())
    assert own.rate and own.linf
    others = [each.rate.value for n, each in sources.items() if n in (HISTORY, MODES) and each.rate]
    is_slow = bool(others) and min(others) > _TOO_SLOW * own.rate.value
    what = "ages" if name == AGES else "times at large"
    facts = f"The {what} reach {rounded(oldest)} years, and make growth very slow"
    remedy = "They seem to be in months or days: give them in years."
    if is_slow and history.tmax and oldest > (_TOO_OLD if name == AGES else 1) * history.tmax:
        usual = f"though such fish live for about {rounded(history.tmax, 2)}"
        return [stop("ages_not_in_years", f"{facts}, {usual}. {remedy}", "ages")]
    unchecked = not others and own.rate.value < _LEAST_USUAL_K * own.linf.value
    if (is_slow or unchecked) and oldest > 10:
        text = f"{facts}. If they are in months or days, give them in years."
        return [caution("ages_not_in_years", text, "ages")]
    return []

"""What is known of a stock's growth, maturity and natural mortality, with its uncertainty."""

import math
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.taxa import RANKS
from fisat_widgets.data.units import CENTIMETRES_IN, LENGTH_TYPES, unit_factor
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history.maturity import MaturityOgive
from fisat_widgets.methods.life_history.traits import (
    AXES,
    LENGTHS,
    MULTIPLES,
    SURPRISE,
    SYMBOLS,
    USUAL_CV,
    Normal,
    log_sd,
    unit_of,
)
from fisat_widgets.methods.mortality.natural import NOT_OF_FISH
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, caution, has_code, note, stop

LOCAL, FITTED, LONGEST = "local", "combined growth", "longest fish"
RULE, UNKNOWN = "general rule", "unknown"
# L∞ over the longest fish but a few, and the SD of its logarithm.
LINF_OVER_LONGEST, LONGEST_SD = 1.12, 0.2
# Rough shares of the total length. Fishes differ in shape, hence the SD of a conversion.
SHARE_OF_TOTAL, _SHARE_SD = {"total": 1.0, "fork": 0.93, "standard": 0.83}, 0.05
# Without an ogive, Lm95 is about this share above Lm, with this SD in its logarithm.
_MATURING, _MATURING_SD = 0.15, 0.3
_MOST_BETWEEN_SEXES = 5

_FISHLIFE = literature.THORSON_2017, literature.FISHBASE
_RULES = literature.FROESE_BINOHLAN_2000, literature.HAMEL_COPE_2022


class LifeHistory(Result):
    """Made by `life_history`. It holds all its numbers, so it needs no table once it is made.

    `linf`, `lm` and `lm95` are in `unit`; `k` and `m` per year; `tmax` in years. Each is a median,
    or None where nothing is known of it.

    species: the name that was given.
    taxon: the name whose values were taken from FishLife, if any were.
    mean, covariance: of the logarithms of linf, k, m, lm and tmax.
    bases: what each of those chiefly rests on; see `basis`.
    local: the local values, each as (name, value, CV, source).
    lm95_over_lm: from a maturity ogive, or a local Lm95.
    males: their L∞ over the females', and the CV that was given for theirs. All else is then of
        the females.
    looked_up: the taxon's own history, so that local values can be changed without the table.
    """

    title = "Life history"
    assumes = (
        "The stock differs from its species no more than published studies of one species differ "
        "from each other. Local values are of this stock, with the uncertainty that was given."
    )

    mean: tuple[float, ...]
    covariance: tuple[tuple[float, ...], ...]
    bases: tuple[str, ...]
    unit: str = "cm"
    length_type: str | None = None
    species: str = ""
    taxon: str = ""
    local: tuple[tuple[str, float, float, str], ...] = ()
    lm95_over_lm: float | None = None
    males: tuple[float, float] | None = None
    looked_up: "LifeHistory | None" = None

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.one_of("unit", self.unit, CENTIMETRES_IN)
        checks.one_of("length_type", self.length_type, (*LENGTH_TYPES, None))
        rows = [checks.numbers("mean", self.mean)]
        rows += [checks.numbers("covariance", row) for row in self.covariance]
        if {len(rows) - 1, len(self.bases), *map(len, rows)} != {len(AXES)}:
            raise InputError(f"A life history has a mean, a covariance and a basis for {AXES}.")

    @property
    def linf(self) -> float | None:
        return self._median("linf")

    @property
    def linf_male(self) -> float | None:
        return self.males and self.linf and self.linf * self.males[0]

    @property
    def k(self) -> float | None:
        return self._median("k")

    @property
    def m(self) -> float | None:
        return self._median("m")

    @property
    def m_over_k(self) -> float | None:
        return self._median("m_over_k")

    @property
    def lm(self) -> float | None:
        return self._median("lm")

    @property
    def lm95(self) -> float | None:
        return self.lm and self.lm * (self.lm95_over_lm or 1 + _MATURING)

    @property
    def tmax(self) -> float | None:
        return self._median("tmax")

    @property
    def has_ogive(self) -> bool:
        """Whether Lm and Lm95 come from a maturity ogive."""
        return bool(self.lm95_over_lm) and "lm95" not in self._typed

    @property
    def is_fish(self) -> bool:
        """False for an invertebrate, also if only the type of its length shows that."""
        return self.length_type not in NOT_OF_FISH

    @property
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        cited: dict[str, list[str]] = {}
        for name, _, _, source in self.local:
            cited.setdefault(source, []).append(SYMBOLS[name])
        own = (f"{', '.join(names)}: {source}" for source, names in cited.items() if source)
        return (*(_FISHLIFE if self.taxon else _RULES), *own)

    def basis(self, name: str) -> str:
        """What "linf", "k", "m", "m_over_k", "lm", "tmax", "linf_male" or "lm95" chiefly rests on.

        One of "local", "combined growth", "species", "genus", "family", "order", "class",
        "longest fish", "general rule" (it follows from the other values) and "unknown".
        """
        bases = dict(zip(AXES, self.bases, strict=True))
        has_ratio = "m_over_k" in self._typed
        if checks.one_of("name", name, SYMBOLS) == "linf_male":
            return LOCAL if self.males else UNKNOWN
        if name == "lm95":
            return LOCAL if self.lm95_over_lm else RULE if self.lm else UNKNOWN
        if name == "m_over_k":
            if has_ratio or (bases["m"] == LOCAL and bases["k"] in (LOCAL, FITTED)):
                return LOCAL
            return next((each for each in reversed(self.bases) if each in RANKS), RULE)
        if name == "m" and has_ratio and bases["k"] in (LOCAL, FITTED):
            return LOCAL
        kin = ("linf", "lm") if name in LENGTHS else ("k", "m", "tmax")
        follows = bases[name] == UNKNOWN and any(bases[each] != UNKNOWN for each in kin)
        return RULE if follows else bases[name]

    def interval(self, name: str) -> tuple[float, float] | None:
        """The 95% interval for this stock; None where nothing is known."""
        if self.basis(name) == UNKNOWN:
            return None
        median, sd = getattr(self, name), self._normal.of(MULTIPLES.get(name, name))[1]
        sd = log_sd(self.males[1]) if self.males and name == "linf_male" else sd
        return median * math.exp(-1.96 * sd), median * math.exp(1.96 * sd)

    def draw(
        self, count: int, rng: np.random.Generator | int = 0, unit: str | None = None
    ) -> pd.DataFrame:
        """Random life histories: linf, k, m, lm, lm95 and tmax, with Lm below L∞.

        rng: a generator or a seed.
        unit: that of the lengths drawn; this history's own if None.
        """
        count, rng = checks.whole("count", count, 1), np.random.default_rng(rng)
        return self._frame(self._in_unit(unit or self.unit)._normal.draw(count, rng), rng)

    def given(self, *, unit: str | None = None, source: str = "", **values: Any) -> Self:
        """The same history, with further local values as `life_history` takes them.

        unit: that of these lengths; this history's own if None.

        >>> import fisat_widgets as fw
        >>> fw.life_history(linf=20).given(lm=(11, 0.02)).basis("lm")
        'local'
        """
        unit = checks.one_of("unit", unit or self.unit, CENTIMETRES_IN)
        added, lm95_over_lm, warnings = local_values(values, unit, self.unit)
        checks.instance("source", source, str)
        local = (*self.local, *((*each, source.strip()) for each in added))
        require_lm_below_linf({name: value for name, value, *_ in local}, self.unit)
        history = self
        for name, value, cv in (each for each in added if each[0] not in MULTIPLES):
            distance = history._normal.distance(name, value, log_sd(cv))
            if name == "lm" and history.linf and value >= history.linf:
                warnings += late_maturity(value, history.linf, "the expected L∞", self.unit)
            elif abs(distance) > SURPRISE and (expected := history._median(name)):
                like = self.taxon or "a fish"
                warnings.append(far_value(name, value, expected, self.unit, like))
            history = history._with(history._normal.given(name, value, log_sd(cv)), {name: LOCAL})
        history = replace(history, local=local, lm95_over_lm=lm95_over_lm or self.lm95_over_lm)
        for name, value, cv in added:
            if name == "lm95":
                history = replace(history, lm95_over_lm=history._over_lm(value))
            elif name == "linf_male":
                history = replace(history, males=(history._over_linf(value), cv))
        return replace(history, warnings=(*self.warnings, *warnings))

    def for_samples(self, data: LengthFrequency, *, longest_fish: bool = True) -> Self:
        """This history in the unit and type of the samples' lengths, and checked against them.

        longest_fish: also learn L∞ from the longest fish, unless it is known for the species or
            the stock.
        """
        checks.instance("data", data, LengthFrequency)
        history = self._measured_as(data)
        seen, warnings = movement(data), []
        if self.basis("linf") != UNKNOWN:
            warnings = against_samples(history, data)
        is_said = has_code(
            [*history.warnings, *warnings], "lm_above_linf", "history_unlike_samples"
        )
        if history.lm and self.basis("lm") == LOCAL and not (is_said or seen.is_cut_off):
            warnings += late_maturity(history.lm, seen.longest, "the longest fish", history.unit)
        if longest_fish and self.basis("linf") not in (LOCAL, FITTED, "species", LONGEST):
            # A plus group hides the longest fish.
            over, sd = (1.3, 0.3) if seen.is_cut_off else (LINF_OVER_LONGEST, LONGEST_SD)
            normal = history._normal.given("linf", over * seen.longest, sd)
            history = history._with(normal, {"linf": LONGEST})
        return replace(history, warnings=(*history.warnings, *warnings))

    def estimates(self) -> list[Estimate]:
        return [
            Estimate(SYMBOLS[n], getattr(self, n), unit_of(n, self.unit), self.interval(n))
            for n in self._listed
        ]

    def meaning(self) -> str:
        by_basis: dict[str, list[str]] = {}
        for name in AXES:
            symbol = "the oldest age" if name == "tmax" else SYMBOLS[name]
            by_basis.setdefault(self.basis(name), []).append(symbol)
        words = {
            LOCAL: "From local values",
            FITTED: "From combined growth",
            LONGEST: "From the longest fish",
            RULE: "From general rules for fishes",
            UNKNOWN: "Not known",
            **{rank: f"From FishLife, for the {rank} {self.taxon}" for rank in RANKS},
        }
        return " ".join(f"{words[each]}: {', '.join(names)}." for each, names in by_basis.items())

    def to_frame(self) -> pd.DataFrame:
        sources = {name: source for name, _, _, source in self.local}
        return self.summary().assign(
            basis=[self.basis(name) for name in self._listed],
            source=[sources.get(name, "") for name in self._listed],
        )

    @property
    def _listed(self) -> list[str]:
        return [name for name in SYMBOLS if name not in MULTIPLES or self.basis(name) == LOCAL]

    @property
    def _typed(self) -> dict[str, float]:
        return {name: value for name, value, *_ in self.local}

    def _over_lm(self, lm95: float) -> float:
        if (lm := self._typed.get("lm")) is None:
            text = "Lm95 needs the length at which half are mature, Lm. Enter that too."
            raise InputError(stop("lm95_without_lm", text, "life_history"))
        if lm95 <= lm:
            text = (
                f"Lm95 ({lm95:g} {self.unit}) is not above Lm ({lm:g} {self.unit}). It is the "
                "length at which 95% are mature, and Lm that at which half are."
            )
            raise InputError(stop("lm95_below_lm", text, "life_history"))
        return lm95 / lm

    def _over_linf(self, linf_male: float) -> float:
        if (linf := self._typed.get("linf", self.linf)) is None:
            text = "The L∞ of males needs that of the females. Enter it as L∞, or name the species."
            raise InputError(stop("males_without_linf", text, "life_history"))
        if not 1 / _MOST_BETWEEN_SEXES < linf_male / linf < _MOST_BETWEEN_SEXES:
            text = (
                f"The L∞ of males ({linf_male:g} {self.unit}) is too far from that of the females "
                f"({rounded(linf)} {self.unit}). Check that both are lengths in the same unit."
            )
            raise InputError(stop("sexes_too_unlike", text, "life_history"))
        return linf_male / linf

    @property
    def _normal(self) -> Normal:
        return Normal(np.array(self.mean), np.array(self.covariance))

    def _median(self, name: str) -> float | None:
        return None if self.basis(name) == UNKNOWN else math.exp(self._normal.of(name)[0])

    def _with(self, normal: Normal, bases: dict[str, str], **changes: Any) -> Self:
        return replace(
            self,
            **plain(normal),
            bases=tuple(bases.get(name, old) for name, old in zip(AXES, self.bases, strict=True)),
            **changes,
        )

    def _frame(self, logs: Floats, rng: np.random.Generator) -> pd.DataFrame:
        frame = pd.DataFrame(np.exp(logs), columns=list(AXES))
        usual = 1 + _MATURING * np.exp(_MATURING_SD * rng.standard_normal(len(frame)))
        frame.insert(4, "lm95", frame["lm"] * (self.lm95_over_lm or usual))
        return frame

    def _rescaled(self, factor: float, sd: float = 0, **changes: Any) -> Self:
        local = tuple(
            (name, value * factor if name in LENGTHS else value, cv, source)
            for name, value, cv, source in self.local
        )
        return self._with(self._normal.rescaled(factor, sd), {}, local=local, **changes)

    def _measured_as(self, data: LengthFrequency) -> Self:
        return self._in_unit(data.unit or self.unit)._of_type(data.length_type)

    def _in_unit(self, unit: str) -> Self:
        wanted = CENTIMETRES_IN[checks.one_of("unit", unit, CENTIMETRES_IN)]
        return self._rescaled(CENTIMETRES_IN[self.unit] / wanted, unit=unit)

    def _of_type(self, wanted: str | None) -> Self:
        """Local lengths of no stated type are taken to be of the samples' type."""
        has_local = any(name in LENGTHS for name, *_ in self.local)
        own = self.length_type or ("total" if self.taxon and not has_local else wanted)
        if wanted is None or own == wanted:
            return replace(self, length_type=wanted or self.length_type)
        if own not in SHARE_OF_TOTAL or wanted not in SHARE_OF_TOTAL:
            return replace(self, warnings=(*self.warnings, unlike_types(own, wanted)))
        factor = SHARE_OF_TOTAL[wanted] / SHARE_OF_TOTAL[own]
        warnings = (*self.warnings, converted_type(own, wanted, factor, has_local))
        return self._rescaled(factor, _SHARE_SD, length_type=wanted, warnings=warnings)


def plain(normal: Normal) -> dict[str, Any]:
    """The fields `mean` and `covariance`."""
    rows = normal.covariance.tolist()
    return {"mean": tuple(normal.mean.tolist()), "covariance": tuple(map(tuple, rows))}


# Staging gonads is a matter of judgement, so no ogive fixes Lm more closely than this.
_LEAST_OGIVE_CV = 0.03


def local_values(
    given: dict[str, Any], unit: str, wanted: str
) -> tuple[list[tuple[str, float, float]], float | None, list[GradedWarning]]:
    """Each as (name, value, CV) in the `wanted` unit; an ogive's Lm95/Lm50; and its warnings."""
    for name in given:
        checks.one_of("The name of a local value", name, USUAL_CV)
    values, lm95_over_lm, warnings = [], None, list[GradedWarning]()
    for name in USUAL_CV:
        entered, own_unit = given.get(name), unit
        if entered is None:
            continue
        if name == "lm" and isinstance(entered, MaturityOgive):
            lm95_over_lm, own_unit = entered.lm95 / entered.lm50, entered.unit or unit
            warnings += entered.warnings
            entered = entered.lm50, min(max(entered.se["lm50"] / entered.lm50, _LEAST_OGIVE_CV), 1)
        value, cv = _with_cv(name, entered)
        factor = unit_factor(own_unit, wanted) if name in LENGTHS else 1
        values.append((name, value * factor, cv))
    return values, lm95_over_lm, warnings


def _with_cv(name: str, entered: Any) -> tuple[float, float]:
    pair = entered if isinstance(entered, tuple | list) else (entered, None)
    if len(pair) != 2:
        raise InputError(
            f"{name} must be a number or a pair (number, CV), but is {entered!r}.",
            code="not_a_pair",
        )
    value = checks.number(name, checks.positive(name, pair[0]), 1e-4, 1e5)
    cv = USUAL_CV[name] if pair[1] is None else checks.number(f"The CV of {name}", pair[1], 0)
    if cv > 1:
        raise InputError(
            f"The CV of {name} is {cv:g}, but must be a fraction from 0 to 1: write 0.1 for 10%. "
            "It is the standard error over the value, and not the end of a range.",
            code="cv_not_a_share",
        )
    return value, cv


# Fish vary, so the longest are often a little above L∞. Heavy fishing leaves none near it.
_USUAL_LONGEST = 0.5, 1.25
# Beyond these, a slip of ten between millimetres and centimetres is the likely cause.
_POSSIBLE_LONGEST = 0.11, 4.0
# In 24 assessed stocks, no year's longest fish were over 1.41 times the larger sex's L∞.
_MOST_OVER_LOCAL = 1.5


def require_lm_below_linf(values: dict[str, float], unit: str) -> None:
    if values.get("lm", 0) >= values.get("linf", math.inf):
        text = (
            f"Lm ({values['lm']:g} {unit}) is not below L∞ ({values['linf']:g} {unit}), so most "
            "fish would never mature. Check that they are in the same unit, and not swapped."
        )
        raise InputError(stop("lm_above_linf", text, "life_history"))


def far_value(name: str, value: float, expected: float, unit: str, like: str) -> GradedWarning:
    own_unit = unit_of(name, unit)
    given, usual = (f"{rounded(each)} {own_unit}".strip() for each in (value, expected))
    check = "its unit and the species" if name in LENGTHS else "that times are in years"
    return caution(
        f"local_{name}_far",
        f"{SYMBOLS[name]} is given as {given}, far from the {usual} or so that is expected of "
        f"{like} with the other values given. Check {check}. Your value weighs more.",
        "life_history",
    )


def late_maturity(lm: float, limit: float, what: str, unit: str) -> list[GradedWarning]:
    if lm < limit:
        return []
    text = (
        f"Lm ({rounded(lm)} {unit}) is above {what} ({rounded(limit)} {unit}), so hardly any of "
        "these fish would be mature. Check Lm, its unit and the species."
    )
    return [caution("lm_above_linf", text, "life_history")]


def against_samples(history: LifeHistory, data: LengthFrequency) -> list[GradedWarning]:
    """The longest fish are set against the L∞ of the larger sex."""
    name = "linf_male" if history.males and history.males[0] > 1 else "linf"
    linf, span, basis = getattr(history, name), history.interval(name), history.basis(name)
    assert span
    sd, seen, unit = math.log(span[1] / linf) / 1.96, movement(data), history.unit
    warnings = []
    if data.unit is None:
        text = f"The samples have no unit, and are taken to be in {unit} like the life history."
        warnings.append(
            caution("unit_assumed", f"{text} If they are not, give their unit.", "unit")
        )
    ratio, doubt = seen.longest / linf, math.exp(1.5 * sd)
    facts = (
        f"The longest fish are about {rounded(seen.longest)} {unit}, but the life history "
        f"({basis}) has L∞ near {rounded(linf)} {unit}."
    )
    low, high = (ratio * doubt, ratio / doubt) if sd > 0.35 else (ratio, ratio)
    if low < _POSSIBLE_LONGEST[0] or high > _POSSIBLE_LONGEST[1]:
        text = f"{facts} Both cannot be right: check the species, and the unit of each."
        remedy = "life_history" if basis == "local" else "unit"
        warnings.append(stop("history_unlike_samples", text, remedy))
    elif basis == LOCAL and ratio / doubt > _MOST_OVER_LOCAL:
        text = (
            f"{facts} Fish do not grow so far beyond their L∞. Check it, its unit and its type of "
            "length. If the males are the larger sex, enter their L∞ too."
        )
        warnings.append(stop("history_unlike_samples", text, "life_history"))
    elif ratio / doubt > _USUAL_LONGEST[1]:
        text = f"{facts} So that L∞ is too low: check it, the species and the units."
        warnings.append(caution("history_unlike_samples", text, "life_history"))
    elif ratio * doubt < _USUAL_LONGEST[0] and not seen.is_cut_off:
        text = (
            f"{facts} The samples may hold young fish only, or this stock stays small. If large "
            "fish live elsewhere, Z comes out too high. Check the species and the units too."
        )
        warnings.append(caution("history_unlike_samples", text, "life_history"))
    return warnings


def unlike_types(own: str | None, wanted: str) -> GradedWarning:
    return caution(
        "length_types_differ",
        f"The life history is in {own} length and the samples are in {wanted} length, which "
        f"cannot be converted. Enter L∞ and Lm as {wanted} lengths.",
        "life_history",
    )


def converted_type(own: str | None, wanted: str, factor: float, has_local: bool) -> GradedWarning:
    """The species' values are so uncertain already that a rough factor adds little."""
    return (caution if has_local else note)(
        "length_types_differ",
        f"L∞ and Lm were converted from {own} to {wanted} length by a rough factor of "
        f"{factor:.2f}. For a better answer, enter them as {wanted} lengths.",
        "life_history",
    )

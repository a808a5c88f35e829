"""What is known of a stock's growth, maturity and natural mortality, with its uncertainty."""

import math
from dataclasses import field, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.data.taxa import RANKS
from fisat_widgets.data.units import (
    CENTIMETRES_IN,
    LENGTH_TYPES,
    LOOSE_TYPES,
    NOT_OF_FISH,
    SHARE_OF_TOTAL,
    unit_factor,
)
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.movement import movement
from fisat_widgets.methods.life_history import doubts
from fisat_widgets.methods.life_history.maturity import MaturityOgive
from fisat_widgets.methods.life_history.traits import (
    AXES,
    LENGTHS,
    MULTIPLES,
    SURPRISE,
    SYMBOLS,
    USUAL_CV,
    Normal,
    any_animal,
    log_sd,
    unit_of,
)
from fisat_widgets.methods.result import Estimate, Result, rounded
from fisat_widgets.warning import GradedWarning, Level, has_code, stop

LOCAL, FITTED, LONGEST = "local", "combined growth", "longest fish"
AGED, RULE, UNKNOWN = "aged fish", "general rule", "unknown"
# L∞ over the longest fish but a few, and the SD of its logarithm.
LINF_OVER_LONGEST, LONGEST_SD = 1.12, 0.2
# The SD of a read age's logarithm; and M times an age that one unfished fish in 1,000 reaches.
_AGEING_SD, _M_TIMES_AGE, _M_TIMES_AGE_SD = 0.1, math.log(1000), 0.3
# Without an ogive, Lm95 is about this share above Lm, with this SD in its logarithm.
_MATURING, _MATURING_SD = 0.15, 0.3
_MOST_BETWEEN_SEXES = 5
# Marks a field that a project file leaves out while it has its default.
ADDED = {"added": True}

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
    records: how many FishLife has of each of the five, for the species or taxon that is its basis.
    is_fish: False for another animal, known by its name or its type of length. It gets no rule
        that was made for fishes.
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
    males: tuple[float, float] | None = field(default=None, metadata=ADDED)
    records: tuple[int, ...] = field(default=(), metadata=ADDED)
    is_fish: bool = field(default=True, metadata=ADDED)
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
    def references(self) -> tuple[str, ...]:  # type: ignore[override]
        cited: dict[str, list[str]] = {}
        for name, _, _, source in self.local:
            cited.setdefault(source, []).append(SYMBOLS[name])
        own = (f"{', '.join(names)}: {source}" for source, names in cited.items() if source)
        rules = _RULES if self.is_fish else (literature.HOENIG_1983,)
        return (*(_FISHLIFE if self.taxon else rules), *own)

    def basis(self, name: str) -> str:
        """What "linf", "k", "m", "m_over_k", "lm", "tmax", "linf_male" or "lm95" chiefly rests on.

        One of "local", "combined growth", "aged fish", "longest fish", "general rule" (it follows
        from the other values) and "unknown"; or the nearest of "species", "genus", "family",
        "order" and "class" for which FishLife has a record of it.
        """
        bases = dict(zip(AXES, self.bases, strict=True))
        has_ratio = "m_over_k" in self._typed
        if checks.one_of("name", name, SYMBOLS) == "linf_male":
            return LOCAL if self.males else UNKNOWN
        if name == "lm95":
            return LOCAL if self.lm95_over_lm else RULE if self.lm else UNKNOWN
        known = {each for each in AXES if bases[each] != UNKNOWN}
        has_m = bool(known & {"m", "tmax"}) or (has_ratio and "k" in known)
        if name == "m_over_k":
            if has_ratio or (bases["m"] == LOCAL and bases["k"] in (LOCAL, FITTED)):
                return LOCAL
            rule = RULE if self.is_fish or (has_m and "k" in known) else UNKNOWN
            ranks = [each for each in RANKS if each in (bases["m"], bases["k"])]
            return AGED if bases["m"] == AGED else next(iter(ranks), rule)
        if name == "m" and has_ratio and bases["k"] in (LOCAL, FITTED):
            return LOCAL
        if name in LENGTHS:
            follows = self.is_fish and bool(known & {"linf", "lm"})
        elif self.is_fish:
            follows = has_m or "k" in known
        else:
            follows = has_m and (has_ratio or name != "k")
        return RULE if follows and name not in known else bases[name]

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

    def given(
        self,
        *,
        unit: str | None = None,
        length_type: str | None = None,
        source: str = "",
        **values: Any,
    ) -> Self:
        """The same history, with further local values as `life_history` takes them.

        unit, length_type: those of these lengths; this history's own if None.

        >>> import fisat_widgets as fw
        >>> fw.life_history(linf=20).given(lm=(11, 0.02)).basis("lm")
        'local'
        """
        if checks.one_of("length_type", length_type, (*LENGTH_TYPES, None)):
            return self._of_type(length_type).given(unit=unit, source=source, **values)
        unit = checks.one_of("unit", unit or self.unit, CENTIMETRES_IN)
        added, lm95_over_lm, warnings = local_values(values, unit, self.unit)
        checks.instance("source", source, str)
        local = (*self.local, *((*each, source.strip()) for each in added))
        doubts.require_lm_below_linf({name: value for name, value, *_ in local}, self.unit)
        history = self
        for name, value, cv in (each for each in added if each[0] not in MULTIPLES):
            distance = history._normal.distance(name, value, log_sd(cv))
            if name == "lm" and history.linf and value >= history.linf:
                warnings += doubts.late_maturity(value, history.linf, "the expected L∞", self.unit)
            elif abs(distance) > SURPRISE and (expected := history._median(name)):
                like = self.taxon or ("a fish" if self.is_fish else "an animal")
                warnings.append(doubts.far_value(name, value, expected, self.unit, like))
            history = history._with(history._normal.given(name, value, log_sd(cv)), {name: LOCAL})
        history = replace(history, local=local, lm95_over_lm=lm95_over_lm or self.lm95_over_lm)
        # The females' first local L∞ is a better measure for the males' than the species' was.
        earlier = [each[:3] for each in self.local if each[0] == "linf_male"]
        is_first = "linf" in history._typed and "linf" not in self._typed
        for name, value, cv in (*earlier * is_first, *added):
            if name == "lm95":
                history = replace(history, lm95_over_lm=history._over_lm(value))
            elif name == "linf_male":
                history = replace(history, males=(history._over_linf(value), cv))
        return replace(history, warnings=(*self.warnings, *warnings))._asking("caution")

    def for_samples(self, data: LengthFrequency, *, longest_fish: bool = True) -> Self:
        """This history in the unit and type of the samples' lengths, and checked against them.

        longest_fish: also learn L∞ from the longest fish, unless it is known for the species or
            the stock.
        """
        checks.instance("data", data, LengthFrequency)
        history = self._measured_as(data)
        seen, warnings = movement(data), []
        larger = "linf_male" if history.males and history.males[0] > 1 else "linf"
        if span := history.interval(larger):
            linf, basis = getattr(history, larger), history.basis(larger)
            sd = math.log(span[1] / linf) / 1.96
            warnings = [doubts.no_unit(history.taxon, history.unit)] * (data.unit is None)
            warnings += doubts.against_samples(linf, sd, basis, data, history.unit)
        is_said = has_code(
            [*history.warnings, *warnings], "lm_above_linf", "history_unlike_samples"
        )
        if history.lm and self.basis("lm") == LOCAL and not (is_said or seen.is_cut_off):
            warnings += doubts.late_maturity(
                history.lm, seen.longest, "the longest fish", history.unit
            )
        settled = (LOCAL, FITTED, LONGEST, *["species"] * (data.length_type not in LOOSE_TYPES))
        if longest_fish and history.basis("linf") not in settled:
            # A plus group hides the longest fish.
            over, sd = (1.3, 0.3) if seen.is_cut_off else (LINF_OVER_LONGEST, LONGEST_SD)
            normal = history._normal.given("linf", over * seen.longest, sd)
            history = history._with(normal, {"linf": LONGEST})
        return replace(history, warnings=(*history.warnings, *warnings))._asking("stop")

    def estimates(self) -> list[Estimate]:
        return [
            Estimate(SYMBOLS[n], getattr(self, n), unit_of(n, self.unit), self.interval(n))
            for n in self._listed
        ]

    def meaning(self) -> str:
        by_basis: dict[str, list[str]] = {}
        for name in AXES:
            symbol = "the oldest age" if name == "tmax" else SYMBOLS[name]
            count = self._records(name)
            counted = f"{symbol} ({count:,} record{'s' * (count != 1)})" if count else symbol
            by_basis.setdefault(self.basis(name), []).append(counted)
        words = {
            LOCAL: "From local values",
            FITTED: "From combined growth",
            LONGEST: "From the longest fish",
            AGED: "From the oldest of the aged fish",
            RULE: "From general rules for fishes" if self.is_fish else "From the other values",
            UNKNOWN: "Not known",
            **{rank: f"From FishLife, by way of its {rank}" for rank in RANKS},
        }
        if rank := next((each for each in reversed(RANKS) if each in by_basis), None):
            words[rank] = f"From FishLife, for {self.taxon}, by the records of the {rank}"
        return " ".join(f"{words[each]}: {', '.join(names)}." for each, names in by_basis.items())

    def to_frame(self) -> pd.DataFrame:
        sources = {name: source for name, _, _, source in self.local}
        return self.summary().assign(
            basis=[self.basis(name) for name in self._listed],
            records=pd.array([self._records(name) for name in self._listed], "Int64"),
            source=[sources.get(name, "") for name in self._listed],
        )

    def _records(self, name: str) -> int | None:
        return (
            dict(zip(AXES, self.records, strict=False)).get(name)
            if self.basis(name) in RANKS
            else None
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
        history = self._as_no_fish() if {self.length_type, wanted} & set(NOT_OF_FISH) else self
        has_local = not self._typed.keys().isdisjoint(LENGTHS)
        own = self.length_type or ("total" if self.taxon and not has_local else None)
        if wanted in (None, own) or (own is None and (wanted == "total" or not has_local)):
            return replace(history, length_type=wanted or self.length_type)
        assert wanted
        if own is None and not (self.taxon and wanted in NOT_OF_FISH):
            # They may be total lengths, which the interval must allow for.
            share = SHARE_OF_TOTAL[wanted][0] if history.is_fish else 1
            factor, sd = 1.0, -math.log(share) / 2
            doubt = doubts.type_not_given(wanted, history.is_fish)
        elif not (own in SHARE_OF_TOTAL and wanted in SHARE_OF_TOTAL and history.is_fish):
            doubt = doubts.unlike_types(own or "total", wanted, self.taxon)
            return replace(history, warnings=(*history.warnings, doubt))
        else:
            (old, old_sd), (new, new_sd) = SHARE_OF_TOTAL[own], SHARE_OF_TOTAL[wanted]
            factor, sd = new / old, max(old_sd, new_sd)
            doubt = doubts.converted_type(own, wanted, factor, has_local)
        return history._rescaled(
            factor, sd, length_type=wanted, warnings=(*history.warnings, doubt)
        )

    def _as_no_fish(self) -> Self:
        """The local values alone, without the rules for fishes. A fish's name outweighs this."""
        if self.taxon or not self.is_fish:
            return self
        normal = any_animal().rescaled(1 / CENTIMETRES_IN[self.unit])
        for name, value, cv, _ in self.local:
            normal = normal if name in MULTIPLES else normal.given(name, value, log_sd(cv))
        bases = {name: LOCAL if name in self._typed else UNKNOWN for name in AXES}
        far = [f"local_{name}_far" for name in SYMBOLS]
        warnings = tuple(each for each in self.warnings if each.code not in far)
        return self._with(normal, bases, is_fish=False, warnings=warnings)

    def _asking(self, level: Level | None) -> Self:
        """With a warning of what the status lacks and no rule can fill in; with none, for None."""
        if self.is_fish:
            return self
        names = [
            name for name in ("linf", "lm", "m", "k") if self.basis(name) in (UNKNOWN, LONGEST)
        ]
        # The samples may yet give K, and with M/K the status needs neither.
        if self.m_over_k or (names == ["k"] and level != "stop"):
            names = [name for name in names if name in LENGTHS]
        warnings = [each for each in self.warnings if each.code != doubts.NOT_A_FISH]
        if names and level:
            warnings.append(doubts.lacking(self.species, names).at(level))
        return replace(self, warnings=tuple(warnings))

    def _outliving(self, age: float) -> Self:
        """Once a fish of this age is known. Fishing removes the old, so it is only a limit."""
        if not (self.m and self.tmax and (span := self.interval("tmax"))):
            return self
        normal = self._normal.bounded("tmax", age, _AGEING_SD, 1)
        normal = normal.bounded("m", _M_TIMES_AGE / age, _M_TIMES_AGE_SD, -1)
        m, tmax = (math.exp(normal.of(name)[0]) for name in ("m", "tmax"))
        doubt = doubts.oldest_fish(age, (self.tmax, tmax), (self.m, m), is_far=age > span[1])
        bases = {n: AGED for n in ("m", "tmax") if age > self.tmax and self.basis(n) != LOCAL}
        is_told = bool(age > self.tmax or m < 0.9 * self.m)
        return self._with(normal, bases, warnings=(*self.warnings, *[doubt] * is_told))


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

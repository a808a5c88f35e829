"""The landings by year and fleet: their gaps, and the years that look wrong."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from fisat_widgets.methods.counts import listed
from fisat_widgets.warning import GradedWarning, caution, note

# A fleet with less of the catch than this cannot change the conclusion.
SMALL_FLEET = 0.2
# A year is odd if its catch is this many times above or below that of the year before.
_ODD, _ODD_IF_LAST, _ODD_FLEET = 4, 2.5, 100
# A year with less than this share of the usual number of rows may be incomplete.
_FEWER = 0.9
# Fleets without samples may land this share of the catch of so many years, without a caution.
_MOST_UNSAMPLED, _LAST_YEARS = 0.3, 10


def whole_years(catches: pd.DataFrame) -> tuple[pd.DataFrame, list[GradedWarning]]:
    """Landings by month or by place, without the years that have fewer months than most."""
    warnings = []
    if (
        "months" in catches
        and (is_short := catches["months"] < catches["months"].median() - 1).any()
    ):
        years = listed(catches["year"][is_short].unique())
        text = f"These years of the landings lack some months, so they are not used: {years}."
        warnings.append(note("part_of_a_year", text, "landings"))
        catches = catches[~is_short]
    if (
        "rows" in catches
        and (is_thin := catches["rows"] < _FEWER * catches["rows"].quantile(0.75)).any()
    ):
        text = (
            "These years of the landings have fewer months, places or fleets than the others: "
            f"{listed(catches['year'][is_thin].unique())}. If records are missing there, the "
            "trend takes that for lighter fishing. Fill them in, or leave out those years."
        )
        warnings.append(caution("landings_incomplete", text, "landings"))
    return catches, warnings


def landings_of(
    catches: pd.DataFrame | None, sampled: Mapping[str, np.ndarray]
) -> tuple[pd.DataFrame, list[GradedWarning]]:
    """A fleet lands nothing before it is first seen, there or in its `sampled` years, nor after."""
    if catches is None or catches["catch"].isna().all():
        return pd.DataFrame(), []
    table = catches.dropna(subset="catch").pivot(index="year", columns="name", values="catch")
    inside = table.interpolate("index", limit_area="inside")
    filled = inside.copy()
    for name in table.columns.intersection(list(sampled)):
        seen = table.index.to_series().between(*sampled[name][[0, -1]])
        filled[name] = inside[name].mask(seen, inside[name].ffill().bfill())
    is_large = table.mean() > SMALL_FLEET * table.sum(axis=1).mean()
    doubts = {
        note(
            "landings_filled",
            "The landings of {} have gaps, which are filled from the nearest years: {}.",
            "landings",
        ): table.isna() & (filled > 0),
        caution(
            "landings_carried",
            "The landings have no row for {} in {}, though there are samples, so the nearest catch "
            "is taken. If that fleet is also there under another name, it counts twice.",
            "landings",
        ): inside.isna() & (filled > 0) & is_large,
        caution(
            "landings_absent",
            "The landings have no row for {} in {}, so no catch is counted there. If it had "
            "another name, use one name. If it did not fish, enter 0. Else leave out those years.",
            "landings",
        ): filled.isna() & is_large,
    }
    warnings = [
        text.reworded(
            text.format(listed(table.columns[cells.any()]), listed(table.index[cells.any(axis=1)]))
        )
        for text, cells in doubts.items()
        if cells.any(axis=None)
    ]
    filled = filled.fillna(0)
    return filled, warnings + _odd_years(filled) + _unsampled(filled, sampled)


def _unsampled(landings: pd.DataFrame, sampled: Collection[str]) -> list[GradedWarning]:
    totals = landings.iloc[-_LAST_YEARS:].sum()
    others = totals[~totals.index.isin(list(sampled))].sort_values(ascending=False)
    if len(others) == len(totals) or others.sum() <= _MOST_UNSAMPLED * totals.sum():
        return []
    text = (
        f"Fleets without samples land {others.sum() / totals.sum():.0%} of the catch: "
        f"{listed(others.index, most=3)}. They are taken to catch the same sizes as the others. If "
        "they catch younger fish, the SPR is lower than is shown. Sample them."
    )
    return [caution("fleets_not_sampled", text)]


def _odd_years(landings: pd.DataFrame) -> list[GradedWarning]:
    """A closed fishery, a year that is not complete and a slip of the unit all look alike."""
    totals = landings.sum(axis=1)
    factors = np.where(totals.index == totals.index[-1], _ODD_IF_LAST, _ODD)
    is_odd = pd.Series(False, totals.index)
    for own, factor in [(totals, factors), *((each, _ODD_FLEET) for _, each in landings.items())]:
        low, high = np.minimum(own, own.shift()), np.maximum(own, own.shift())
        is_large = high > SMALL_FLEET * totals.median()
        is_odd |= (high > factor * low) & is_large & ((low > 0) | (own is totals))
    text = (
        f"The landings leap up or down in {listed(totals.index[is_odd])}. The trend takes that for "
        "a true change in fishing. If a year is in another unit or is not complete, correct it or "
        "leave it out."
    )
    return [caution("odd_landings", text, "landings")] * bool(is_odd.any())

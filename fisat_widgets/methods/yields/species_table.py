"""Checked columns of a table that has rows for species."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fisat_widgets.checks import Flags, Floats
from fisat_widgets.errors import InputError
from fisat_widgets.methods.vpa.inputs import some
from fisat_widgets.methods.yields.life import UNIT_SLIP
from fisat_widgets.warning import GradedWarning, caution

# A data frame, or its columns by name.
Tabular: TypeAlias = pd.DataFrame | Mapping[str, Any]


class SpeciesTable:
    """Its errors name the table, the row and its species, and the column."""

    def __init__(self, name: str, table: Tabular) -> None:
        if not isinstance(table, pd.DataFrame | Mapping):
            raise InputError(f"{name} must be a table, not a {type(table).__name__}.")
        self.name, self.columns = name, {str(column): table[column] for column in table}
        self.species = np.asarray(self._column("species"), dtype=object)
        if self.species.ndim != 1 or not self.species.size:
            raise InputError(f"{name} has no rows.")
        self.refuse(pd.isna(self.species), "the species has no name")

    def _column(self, column: str) -> Any:
        if column not in self.columns:
            raise InputError(f"{self.name} needs a column named {column!r}.")
        return self.columns[column]

    def names(self) -> tuple[str, ...]:
        """The species of a table that must have one row for each."""
        self.refuse(pd.Index(self.species).duplicated(), "this species has a row already")
        return tuple(map(str, self.species))

    def numbers(self, column: str, blank: Any = None, *, low: float | None = None) -> Floats:
        """Numbers above zero, or from `low` up. `blank` stands in for missing ones, if given."""
        if blank is not None and column not in self.columns:
            return np.zeros(len(self.species)) + blank
        given = self._column(column)
        try:
            values = np.asarray(given, dtype=float)
        except (TypeError, ValueError):
            values = np.asarray(pd.to_numeric(pd.Series(given), errors="coerce"), dtype=float)
            self.refuse(np.isnan(values) & np.asarray(pd.notna(given)), f"{column} is not a number")
        if values.shape != self.species.shape:
            raise InputError(f"{self.name}: {column} must have a value for each row.")
        absent = np.isnan(values)
        self.refuse(np.isinf(values) | absent & (blank is None), f"{column} needs a number")
        if low is None:
            self.refuse(values <= 0, f"{column} must be above zero")
        else:
            self.refuse(values < low, f"{column} must be at least {low:g}")
        return values if blank is None else np.where(absent, blank, values)

    def exponents(self) -> Floats:
        b = self.numbers("b", 3.0)
        self.refuse((b < 1) | (b > 5), "b, the exponent of weight, must be from 1 to 5")
        return b

    def prices(self, blank: Any = np.nan) -> Floats | None:
        """Prices per kg for every row, or None if no row has one."""
        prices = self.numbers("price", blank, low=0)
        if np.isnan(prices).all():
            return None
        self.refuse(np.isnan(prices), "price is blank, though others are given; 0 means worthless")
        return prices

    def unit_warnings(self, *columns: str) -> list[GradedWarning]:
        """Names the species with one of these lengths far below their L∞."""
        least = UNIT_SLIP * self.numbers("linf")
        return [
            caution(
                "unit_slip",
                f"{column} is under a tenth of L∞ for {some(map(str, short))}. Check that both are "
                "in the same unit.",
            )
            for column in columns
            if (short := self.species[self.numbers(column, np.nan) < least]).size
        ]

    def refuse(self, wrong: Flags, cause: str) -> None:
        if wrong.any():
            row = int(wrong.argmax())
            raise InputError(f"{self.name}, row {row + 1} ({self.species[row]}): {cause}.")


def ogive(lengths: Floats, l50: Floats, l75: Floats) -> Floats:
    """Logistic probabilities of capture, for many curves at once."""
    logit = (lengths - l50) * (np.log(3) / (l75 - l50))
    return 1 / (1 + np.exp(-logit.clip(-400, 40)))

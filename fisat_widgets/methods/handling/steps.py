"""What the steps that prepare samples have in common."""

from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.checks import Floats
from fisat_widgets.data.dates import as_dates
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.measured import fish_measured
from fisat_widgets.warning import GradedWarning, has_code, note, stop


def noted(data: LengthFrequency, code: str, text: str, **changes: Any) -> LengthFrequency:
    return data.replace(notes=(*data.notes, note(code, text)), **changes)


def counts_as_measured(data: LengthFrequency) -> Floats:
    """The counts, scaled back so that each sample adds up to the fish measured in it."""
    return data.counts * fish_measured(data) / np.where(data.totals > 0, data.totals, 1)


def is_corrected(data: LengthFrequency) -> bool:
    return has_code(data.notes, "corrected_for_selection")


def corrected_warnings(data: LengthFrequency, remedy: str = "prepare") -> list[GradedWarning]:
    """For the methods that need the fish as they were caught."""
    text = (
        "These samples are corrected for selection, but this method needs the fish as they were "
        "caught, so its result is wrong. Go back to the uncorrected samples"
    )
    text += ", or enter the curve that you corrected them by." if remedy == "selection" else "."
    return [stop("needs_uncorrected", text, remedy)] * is_corrected(data)


def sample_labels(data: LengthFrequency) -> list[str]:
    """Each sample's date, with "#1", "#2" after it where several samples share that date."""
    days = pd.Series(data.dates.strftime("%Y-%m-%d"))
    turns = days.groupby(days).cumcount() + 1
    return days.where(~days.duplicated(keep=False), days + " #" + turns.astype(str)).tolist()


def sample_columns(data: LengthFrequency, name: str, samples: list[Any]) -> list[int]:
    """Where the samples with these dates or labels stand."""
    columns = {label: column for column, label in enumerate(sample_labels(data))}

    def column_of(sample: Any) -> int:
        numbered = isinstance(sample, str) and (sample in columns or "#" in sample)
        label = sample if numbered else as_dates([sample], name)[0].date().isoformat()
        if f"{label} #1" in columns:
            raise InputError(f"{name}: several samples are dated {label}. Say which: '{label} #1'.")
        if label not in columns:
            raise InputError(f"{name}: no sample is dated {label}. See the data's dates.")
        return columns[label]

    return [column_of(sample) for sample in samples]


def per_sample(data: LengthFrequency, name: str, values: Any) -> Floats:
    """One number for each sample. A Series or dict is matched by date, and a list by order."""
    if isinstance(values, dict) or isinstance(getattr(values, "index", None), pd.DatetimeIndex):
        columns = sample_columns(data, name, list(values.keys()))
        if len(set(columns)) < len(columns):
            raise InputError(f"{name} holds a date twice. Give each sample one value.")
        values = pd.Series(values).to_numpy()[np.argsort(columns)]
    given = 0 if values is None else np.array(values, object).size
    if given != len(data.dates):
        raise InputError(
            f"{name} needs a value for each of the {len(data.dates)} samples, in the order of "
            f"their dates, but has {given}."
        )
    return checks.numbers(name, values, low=0)

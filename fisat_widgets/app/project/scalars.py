"""Single numbers, texts and dates as JSON."""

import math
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.app.project.format_1 import present_code
from fisat_widgets.errors import InputError
from fisat_widgets.warning import REMEDIES, GradedWarning


def encoded_scalar(value: Any) -> Any:
    match value:
        case GradedWarning():
            return {"type": "warning", **value.to_dict()}
        case np.datetime64() | date():
            return {"type": "date", "value": pd.Timestamp(value).isoformat()}
        case np.generic():
            return encoded_scalar(value.item())
        case float() if not math.isfinite(value):
            return {"type": "float", "value": repr(value)}
        case None | bool() | int() | float() | str():
            return value
    raise InputError(f"A project cannot hold a {type(value).__name__}.")


def decoded_scalar(stored: Any) -> Any:
    match stored:
        case None | bool() | int() | float() | str():
            return stored
        case {"type": "float", "value": "nan" | "inf" | "-inf" as text}:
            return float(text)
        case {"type": "date", "value": str(text)}:
            return pd.Timestamp(text)
        case {"type": "warning", "text": str(text), "code": str(code), "remedy": str(remedy)}:
            code = present_code(code, text)
            # A remedy that this release lacks costs only its button.
            return GradedWarning(text, code, stored["level"], remedy if remedy in REMEDIES else "")
    raise InputError("It holds something else where only a number, a date or text may stand.")

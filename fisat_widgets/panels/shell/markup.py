"""HTML for panels. Everything that is not our own markup is escaped here."""

from collections.abc import Callable, Iterable
from html import escape
from importlib.resources import files
from typing import Any

import ipywidgets
import pandas as pd

from fisat_widgets.charts import bare
from fisat_widgets.methods.result import Estimate, cell_text
from fisat_widgets.warning import LEVELS, GradedWarning, gravest_first

_ROWS_SHOWN = 200


def style_sheet() -> bare.HTML:
    css = files(__package__).joinpath("style.css").read_text(encoding="utf-8")
    return bare.HTML(f"<style>{css}</style>", _dom_classes=["fw-hidden"])


def box(css_class: str, *children: ipywidgets.Widget) -> ipywidgets.Box:
    return bare.Box(children, _dom_classes=css_class.split())


def button(label: str, action: Callable[[], Any], *, primary: bool = False) -> bare.Button:
    made = bare.Button(description=label, button_style="primary" if primary else "")
    made.on_click(lambda _: action())
    return made


def mark(widget: ipywidgets.DOMWidget, css_class: str, applies: Any) -> None:
    (widget.add_class if applies else widget.remove_class)(css_class)


def show(widget: ipywidgets.DOMWidget, shown: Any) -> None:
    mark(widget, "fw-hidden", not shown)


def paragraphs(css_class: str, texts: Iterable[str]) -> str:
    role = " role='alert'" if css_class == "fw-error" else ""
    return "".join(f"<p class='{css_class}'{role}>{escape(text)}</p>" for text in texts if text)


def folded(summary: str, inner_html: str) -> str:
    return inner_html and f"<details><summary>{escape(summary)}</summary>{inner_html}</details>"


def warnings(texts: Iterable[GradedWarning]) -> str:
    """Stops and cautions in the open, and notes folded."""
    ordered = gravest_first(texts)
    by_level = {level: [each for each in ordered if each.level == level] for level in LEVELS}
    shown = {level: paragraphs(f"fw-{level}", found) for level, found in by_level.items()}
    return (
        shown["stop"] + shown["caution"] + folded(f"Notes ({len(by_level['note'])})", shown["note"])
    )


def estimate_line(estimates: Iterable[Estimate]) -> str:
    items = (f"<span><b>{escape(each.name)}</b> {escape(str(each))}</span> " for each in estimates)
    return f"<div class='fw-estimates'>{''.join(items)}</div>"


def table(frame: pd.DataFrame) -> str:
    cells = frame.head(_ROWS_SHOWN).astype(object).map(cell_text)
    shown = cells.rename(columns=lambda name: str(name).replace("_", " ")).to_html(
        index=False, border=0
    )
    more = f"The first {_ROWS_SHOWN} of {len(frame):,} rows. Download the table for all."
    return f"<div class='fw-table'>{shown}</div>" + paragraphs(
        "fw-help", [more] * (len(frame) > _ROWS_SHOWN)
    )

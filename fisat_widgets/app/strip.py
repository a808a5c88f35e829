"""The strip of adopted estimates that stays in view."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from html import escape
from typing import Any

from fisat_widgets.chain import findings
from fisat_widgets.chain.definition import KNOWN
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts import bare
from fisat_widgets.methods.result import rounded
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.jobs import Follower, running_loop
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import REMEDIES, GradedWarning, labelled, stops

# How long, in seconds, the user must pause before the status is worked out.
_PAUSE = 0.16
# One status at a time, so that a halting drag does not pile them up.
_WORKER = ThreadPoolExecutor(1)
_MARKS = {"stop": " ✖\ufe0e", "caution": " ▲", "note": ""}
# What a missing estimate needs, by the remedy of its stop.
_NEEDS = {"temperature": "needs temperature", "life_history": "needs life history"}


class Strip(bare.Box):
    """The estimates, and a button to the remedy of the first stop.

    The status is slow, so it follows in a thread once the user pauses.
    """

    def __init__(self, stock: Stock) -> None:
        self._stock, self._remedy = stock, ""
        self._cells, self._button = bare.HTML(), bare.Button(button_style="primary")
        self._button.on_click(lambda _: stock.on_remedy and stock.on_remedy(self._remedy))
        self._pause: asyncio.Handle | asyncio.Future[Any] | None = None
        self._following = Follower(self.refresh)
        super().__init__([self._cells, self._button], _dom_classes=["fw-row"])
        self.refresh()
        stock.observe(self._follow, "sheet")

    @property
    def value(self) -> str:
        return self._cells.value

    def _follow(self, _change: Any) -> None:
        if self._pause:
            self._pause.cancel()
        self._following.soon()

    def refresh(self) -> None:
        sheet, loop = self._stock.sheet, running_loop()
        if self._pause:
            self._pause.cancel()
        waits = loop is not None and not sheet.is_ready("status")
        if loop and waits:
            self._pause = loop.call_later(_PAUSE, self._work_out, sheet, loop)
        self._cells.value = strip_html(self._stock, with_status=not waits)
        found = stops(findings.chain_warnings(sheet, with_status=not waits))
        first = next((each for each in found if each.remedy and self._stock.on_remedy), None)
        markup.show(self._button, first)
        if first:
            self._remedy = first.remedy
            self._button.description, self._button.tooltip = REMEDIES[first.remedy], labelled(first)

    def _work_out(self, sheet: Sheet, loop: asyncio.AbstractEventLoop) -> None:
        if findings.gap(sheet, KNOWN.name) or sheet.stops("status", own=False):
            return self.refresh()
        bound = sheet.bound(sheet.entries["status"].recipe)

        def give_way(_done: float) -> None:
            if sheet is not self._stock.sheet:
                raise _OvertakenError

        self._pause = loop.run_in_executor(_WORKER, partial(bound, progress=give_way))
        self._pause.add_done_callback(partial(self._arrived, sheet))

    def _arrived(self, sheet: Sheet, outcome: asyncio.Future[Any]) -> None:
        failure = outcome.cancelled() or outcome.exception()
        if outcome.cancelled() or sheet is not self._stock.sheet:
            return
        if not failure:
            sheet.remember("status", sheet.entries["status"].recipe, outcome.result())
        elif not isinstance(failure, _OvertakenError):
            # The sheet keeps a refusal only if it meets it itself.
            findings.gap(sheet, "status")
        self.refresh()


class _OvertakenError(Exception):
    pass


def strip_html(stock: Stock, *, with_status: bool = True) -> str:
    """Each estimate over its source. A missing or doubtful one says why when pointed at."""
    data, growth, sheet = stock.data, stock.growth, stock.sheet
    unit = data.unit or ""
    cells = [
        ("L∞", growth.linf, unit, "growth"),
        ("K", growth.k, "/yr", "growth"),
        ("φ′", growth.phi_prime, "", "growth"),
        ("Z", stock.z, "/yr", "z"),
        ("M", stock.m, "/yr", "m"),
        ("F", stock.f, "/yr", "exploitation"),
        ("E", stock.e, "", "exploitation"),
        ("Lc", stock.lc, unit, "selection"),
    ]
    doubts = {name: sheet.warnings([name]) for name in {cell[-1] for cell in cells}}
    shown = [_status(sheet) if with_status else _cell("Status", "…", "working it out", [])]
    for symbol, value, unit, name in cells:
        source = {"F": "Z − M", "E": "F/Z"}.get(symbol) or sheet.source(name)
        text = f"{rounded(value)} {unit}".strip()
        shown.append(
            _missing(sheet, symbol, name)
            if value is None
            else _cell(symbol, text, source, doubts[name])
        )
    size = f"{len(data.dates):,} sample{'s' * (len(data.dates) > 1)}, {data.amount}"
    name = escape(data.name or "Unnamed data")
    heading = f"<div title='{name}'><b class='fw-name'>{name}</b><small>{size}</small></div>"
    return f"<div class='fw-strip'>{heading}{''.join(shown)}</div>"


def _status(sheet: Sheet) -> str:
    if (status := findings.status(sheet)) is None:
        return _missing(sheet, "Status", "status")
    low, high = (rounded(end, 2) for end in status.interval("spr"))
    source = f"SPR {rounded(status.spr, 2)} ({low} to {high})"
    return _cell("Status", status.headline, source, sheet.warnings(["status"]))


def _missing(sheet: Sheet, symbol: str, name: str) -> str:
    gap = findings.gap(sheet, name)
    assert gap
    if gap.code == "m_above_z":
        return _cell(symbol, "—", "M is above Z", [gap])
    if gap.code in ("needs_life_history", "no_natural_mortality") and gap.remedy in _NEEDS:
        return _cell(symbol, "—", _NEEDS[gap.remedy], [gap.at("note")])
    return _cell(symbol, "—", "withheld", [gap])


def _cell(symbol: str, text: str, source: str, doubts: list[GradedWarning]) -> str:
    mark = _MARKS[doubts[0].level] if doubts else ""
    detail = "\n".join([source, *map(labelled, doubts)])
    return (
        f"<div data-estimate='{symbol}' title='{escape(detail)}'>{symbol} "
        f"<b>{escape(text)}{mark}</b><small>{escape(source)}</small></div>"
    )

"""The observable stock."""

from collections.abc import Callable
from functools import partial
from typing import Any

import traitlets

from fisat_widgets import checks
from fisat_widgets.assessment.assess import assessment_of
from fisat_widgets.assessment.plan import evidence_table, history_of
from fisat_widgets.assessment.planned import plan_of
from fisat_widgets.assessment.result import Assessment
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain import findings
from fisat_widgets.chain.definition import GIVEN
from fisat_widgets.chain.placeholder import settled
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.scenarios import check_adoptions
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.selection.curves import GEARS, Gear, Selection
from fisat_widgets.methods.simulation import examples
from fisat_widgets.stock.edits import Edits
from fisat_widgets.stock.loading import described, on_other_data
from fisat_widgets.warning import GradedWarning


def _estimate(ref: Ref, doc: str, check: Callable[[Any], Any] | None = None) -> Any:
    """A property that gives an estimate, or None. With a `check`, it can be set."""

    def set_estimate(stock: "Stock", value: Any) -> None:
        assert check
        stock.commit(f"set {ref.name}", stock.sheet.changed({ref.name: Entry(check(value), GIVEN)}))

    return property(lambda stock: stock.sheet.find(ref), set_estimate if check else None, doc=doc)


def _evidence(ref: Ref, name: str, doc: str) -> Any:
    """A property for a table that informs growth. Without a life history it starts an empty one."""

    def set_table(stock: "Stock", value: Any) -> None:
        entry = None if value is None else Entry(evidence_table(name, value), "Your table")
        entries = {ref.name: entry}
        if entry and stock.history is None:
            entries[chain.HISTORY.name] = Entry(history_of(None, None, has_evidence=True), GIVEN)
        stock.commit(f"set {name}", stock.sheet.changed(entries))

    return property(lambda stock: stock.sheet.find(ref), set_table, doc=doc)


class Stock(traitlets.HasTraits):
    """The data and the adopted estimates. Panels on one stock are linked through it.

    The estimates are those of `assess` until they are changed. One that cannot be had, or that
    rests on a stop, is None, and `why_missing` gives the reason. To follow changes, `observe` the
    trait "sheet". `sheet`, `edits`, `commit` and `on_remedy` are for the panels, and what they
    hold is not public.

    Parameters
    ----------
    data
        The samples; the simulated goatfish if left out.
    temperature
        The yearly mean of the water in °C, for Pauly's M.
    growth
        A curve to use in place of a fit.
    species, history, ages, tags, gear
        As for `assess`. Each can be set later.

    Examples
    --------
    >>> stock = fw.Stock()
    >>> stock.z, stock.m = 3, 1.8
    >>> round(stock.e, 2)
    0.4
    """

    sheet = traitlets.Instance(Sheet, ())

    temperature = _estimate(chain.TEMPERATURE, "In °C.", partial(checks.number, "temperature"))
    gear = _estimate(
        chain.GEAR, '"unknown", "flat" or "dome".', partial(checks.one_of, "gear", options=GEARS)
    )
    history = _estimate(
        chain.HISTORY,
        "The life history, or None. Setting the first makes combined growth the stock's.",
        lambda value: None if value is None else checks.instance("history", value, LifeHistory),
    )
    ages = _evidence(chain.AGES, "ages", "Aged fish, for combined growth.")
    tags = _evidence(chain.TAGS, "tags", "Tag returns, for combined growth.")
    z = _estimate(chain.Z, "Total mortality.", partial(checks.positive, "z"))
    m = _estimate(chain.M, "Natural mortality.", partial(checks.positive, "m"))
    f = _estimate(chain.F, "Fishing mortality, Z − M.")
    e = _estimate(chain.E, "The exploitation rate, F/Z.")
    lc = _estimate(chain.LC, "The length at first capture.")

    def __init__(
        self,
        data: LengthFrequency | None = None,
        *,
        temperature: float | None = None,
        growth: Growth | None = None,
        species: str | None = None,
        history: LifeHistory | None = None,
        ages: Any = None,
        tags: Any = None,
        gear: Gear = "unknown",
    ) -> None:
        super().__init__()
        self.edits = Edits()
        # Whatever shows the stock sets this, to be called with the name of a stop's remedy.
        self.on_remedy: Callable[[str], Any] | None = None
        self._assessed: tuple[Sheet, Assessment] | None = None
        if data is None:
            data = examples.example().data
            usual = examples.EXAMPLE_TEMPERATURES["goatfish"]
            temperature = usual if temperature is None else temperature
        tables = {
            ref.name: Entry(evidence_table(name, table), "Your table")
            for ref, name, table in ((chain.AGES, "ages", ages), (chain.TAGS, "tags", tags))
            if table is not None
        }
        known = {
            chain.HISTORY.name: Entry(history_of(species, history, bool(tables)), GIVEN),
            chain.GEAR.name: Entry(checks.one_of("gear", gear, GEARS), GIVEN),
        }
        self.sheet = settled(self._loaded(data, temperature, growth).changed(known | tables))

    @property
    def data(self) -> LengthFrequency:
        """The samples. Setting them is the same as `load`."""
        return self.sheet.get("data")

    @data.setter
    def data(self, data: LengthFrequency) -> None:
        self.load(data)

    @property
    def growth(self) -> Growth:
        """The curve. One that is set is the user's, and the chain goes on from it."""
        return self.sheet.get("growth")

    @growth.setter
    def growth(self, growth: Growth) -> None:
        entry = chain.own_growth(self.data, checks.instance("growth", growth, Growth))
        self.commit("set growth", self.sheet.changed({"growth": entry}))

    @property
    def selection(self) -> Selection | None:
        """The gear's curve. Setting a dome also sets `gear`."""
        return self.sheet.find(chain.SELECTION)

    @selection.setter
    def selection(self, curve: Selection) -> None:
        entry = Entry(checks.instance("selection", curve, Selection), GIVEN)
        self.commit("set selection", self.sheet.changed(chain.selection_entries(entry, curve)))

    @property
    def species(self) -> str | None:
        """The name in the life history. Setting it starts a new one, without local values."""
        return (self.history and self.history.species) or None

    @species.setter
    def species(self, species: str | None) -> None:
        self.history = history_of(species, None)

    @property
    def status(self) -> Any:
        """The result of `stock_status`, or None. It needs a species or a life history."""
        return findings.status(self.sheet)

    @property
    def assessment(self) -> Assessment:
        """The present estimates, in the form that `assess` returns."""
        if self._assessed is None or self._assessed[0].entries != self.sheet.entries:
            self._assessed = self.sheet, assessment_of(self.sheet, plan_of(self.sheet))
        return self._assessed[1]

    @property
    def is_example(self) -> bool:
        """Whether the samples came with the program."""
        return self.sheet.entries["data"].example

    def load(
        self,
        data: LengthFrequency,
        *,
        temperature: float | None = None,
        growth: Growth | None = None,
        same_stock: bool = False,
        example: bool = False,
    ) -> None:
        """Start on other data. Estimates and choices made on the old data are dropped.

        same_stock: keep the temperature, gear, life history, ages and tags.
        example: the data are an example, so example tables may be used with them.
        """
        self.commit("load data", self._loaded(data, temperature, growth, same_stock, example))

    def _loaded(
        self,
        data: LengthFrequency,
        temperature: float | None,
        growth: Growth | None,
        same_stock: bool = False,
        example: bool = False,
    ) -> Sheet:
        checks.instance("data", data, LengthFrequency)
        entries = {}
        if temperature is not None:
            entries["temperature"] = Entry(checks.number("temperature", temperature), GIVEN)
        if growth is not None:
            entries["growth"] = chain.own_growth(data, checks.instance("growth", growth, Growth))
        is_example = example or examples.is_example(data)
        return on_other_data(self.sheet, data, same_stock, is_example).changed(entries)

    def describe(self, **details: str | None) -> None:
        """Set the samples' `unit`, `length_type` or `name`. Every choice and result stays."""
        for name in details:
            checks.one_of("A detail", name, ("unit", "length_type", "name"))
        self.commit(f"set {', '.join(details)}", described(self.sheet, details))

    def source(self, name: str) -> str:
        """Where "growth", "z", "m" or "selection" came from."""
        return self.sheet.source(checks.one_of("name", name, chain.ADOPTABLE))

    def why_missing(self, name: str) -> str:
        """Why "growth", "z", "m", "f", "e", "lc" or "status" is None; empty if it is not."""
        return findings.gap(self.sheet, findings.RATES.get(name, Ref(name)).name) or ""

    @property
    def warnings(self) -> list[GradedWarning]:
        """The stops, cautions and notes on the adopted estimates, gravest first."""
        return [*findings.chain_warnings(self.sheet)]

    def undo(self) -> None:
        """Take back the last change, if there is one."""
        self.sheet = self.edits.undo(self.sheet)

    def redo(self) -> None:
        self.sheet = self.edits.redo(self.sheet)

    def commit(self, label: str, sheet: Sheet, *, gesture: bool = False) -> None:
        """For panels: make this the present sheet, as a change that can be undone."""
        check_adoptions(self.sheet, sheet)
        sheet = settled(sheet)
        self.edits.record(label, self.sheet, gesture)
        self.sheet = sheet

    def __repr__(self) -> str:
        return f"Stock({self.data!r})"

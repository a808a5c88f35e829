"""The observable stock, with undo and redo."""

import math
import time
from collections import deque
from collections.abc import Callable, Hashable, Mapping
from copy import deepcopy
from functools import partial
from typing import Any

import traitlets

from fisat_widgets import checks
from fisat_widgets.assessment.assess import assessment_of, resample_call
from fisat_widgets.assessment.options import TABLES, evidence_entries, gear_fields, history_of
from fisat_widgets.assessment.result import Assessment
from fisat_widgets.chain import definition as chain
from fisat_widgets.chain import findings
from fisat_widgets.chain.plan import ESTIMATES, Given, Plan
from fisat_widgets.chain.recipe import Ref, key_of
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.life_history.evidence import rows_in_use
from fisat_widgets.methods.life_history.history import LifeHistory
from fisat_widgets.methods.life_history.lookup import life_history
from fisat_widgets.methods.selection.curves import Gear, Selection
from fisat_widgets.methods.simulation import examples
from fisat_widgets.methods.simulation.examples import example
from fisat_widgets.methods.status.fleets import Samples, by_fleet
from fisat_widgets.methods.status.trend import trend_of
from fisat_widgets.stock.choosing import check_choices, chosen, edited, with_history
from fisat_widgets.stock.loading import READING, described, of_another_stock, of_the_same_stock
from fisat_widgets.warning import GradedWarning

_STEPS = 100
# Changes of one kind this close together, in seconds, are one drag and are undone as one.
_ONE_GESTURE = 1.0


class EditHistory:
    """The sheets before and after the present one, each with the label of the change between."""

    def __init__(self) -> None:
        self.past: deque[tuple[str, Sheet]] = deque(maxlen=_STEPS)
        self.undone: deque[tuple[str, Sheet]] = deque()
        self._changed_at = -math.inf

    def record(self, label: str, before: Sheet, gesture: bool) -> None:
        now = time.monotonic()
        recent = now - self._changed_at < _ONE_GESTURE
        if not (gesture and recent and self.past and self.past[-1][0] == label):
            self.past.append((label, before))
        self.undone.clear()
        self._changed_at = now

    def end_gesture(self) -> None:
        self._changed_at = -math.inf

    def undo(self, present: Sheet) -> Sheet:
        return self._step(present, self.past, self.undone)

    def redo(self, present: Sheet) -> Sheet:
        return self._step(present, self.undone, self.past)

    def _step(
        self, present: Sheet, source: deque[tuple[str, Sheet]], target: deque[tuple[str, Sheet]]
    ) -> Sheet:
        if not source:
            return present
        label, sheet = source.pop()
        target.append((label, present))
        self.end_gesture()
        return sheet


def _estimate(ref: Ref, doc: str, check: Callable[[str, Any], Any] | None = None) -> Any:
    """A property that gives an estimate, or None. With a `check`, it can be given."""

    def give(stock: "Stock", value: Any) -> None:
        assert check
        stock.commit(
            f"set {ref.name}", chosen(stock.sheet, ref.name, Given(check(ref.name, value)))
        )

    return property(lambda stock: stock.sheet.find(ref), give if check else None, doc=doc)


def _known(name: str, doc: str, check: Callable[[str, Any], Any]) -> Any:
    """A property for a field of the plan."""

    def tell(stock: "Stock", value: Any) -> None:
        stock.commit(f"set {name}", edited(stock.sheet, **{name: check(name, value)}))

    return property(lambda stock: stock.sheet.get(name), tell, doc=doc)


def _evidence(name: str, doc: str) -> Any:
    """A property for a table of the chain. Ages or tags start a life history, if there is none."""
    ref = TABLES[name]

    def set_table(stock: "Stock", value: Any) -> None:
        sheet = edited(stock.sheet, {ref.name: None} | evidence_entries(**{name: value}))
        if value is not None and stock.history is None and name in chain.EVIDENCE:
            sheet = with_history(sheet, history_of(None, None, has_evidence=True))
        stock.commit(f"set {name}", sheet)

    def get_table(stock: "Stock") -> Any:
        table = stock.sheet.find(ref)
        return None if table is None else rows_in_use(table)

    return property(get_table, set_table, doc=doc)


class Stock(traitlets.HasTraits):
    """The data and the adopted estimates. Panels on one stock are linked through it.

    The estimates are those of `assess` until they are changed. One that cannot be had, or that
    rests on a stop, is None, and `why_missing` gives the reason. To follow changes, `observe` the
    trait "sheet". `sheet`, `edits`, `commit` and `on_remedy` are for the panels, and what they
    hold is not public.

    Parameters
    ----------
    data
        The samples, or a dict of each fleet's; the simulated goatfish if left out.
    temperature
        The yearly mean of the water in °C, for Pauly's M.
    growth
        A curve to use in place of a fit.
    species, history, ages, tags, gear, catches, index
        As for `assess`. Each can be set later.

    Examples
    --------
    >>> stock = fw.Stock()
    >>> stock.z, stock.m = 3, 1.8
    >>> round(stock.e, 2)
    0.4
    """

    sheet = traitlets.Instance(Sheet, ())

    temperature = _known("temperature", "In °C.", checks.number)
    ages = _evidence("ages", "Aged fish, for combined growth.")
    tags = _evidence("tags", "Tag returns, for combined growth.")
    catches = _evidence("catches", "Landings or effort, for the status.")
    index = _evidence("index", "Catch rates or surveys, for the status.")
    growth = _estimate(
        chain.GROWTH,
        "The curve. One that is set is the user's, and the chain goes on from it.",
        partial(checks.instance, kind=Growth),
    )
    selection = _estimate(
        chain.SELECTION,
        "The gear's curve. While it is a dome, so is `gear`; to set another `gear` lets it go.",
        partial(checks.instance, kind=Selection),
    )
    z = _estimate(chain.Z, "Total mortality.", checks.positive)
    m = _estimate(chain.M, "Natural mortality.", checks.positive)
    f = _estimate(chain.F, "Fishing mortality, Z − M.")
    e = _estimate(chain.E, "The exploitation rate, F/Z.")
    lc = _estimate(chain.LC, "The length at first capture.")

    def __init__(
        self,
        data: Samples | None = None,
        *,
        temperature: float | None = None,
        growth: Growth | None = None,
        species: str | None = None,
        history: LifeHistory | None = None,
        ages: Any = None,
        tags: Any = None,
        gear: Gear | Mapping[str, Gear] = "unknown",
        catches: Any = None,
        index: Any = None,
    ) -> None:
        super().__init__()
        self.edits = EditHistory()
        # Whatever shows the stock sets this, to be called with the name of a stop's remedy.
        self.on_remedy: Callable[[str], Any] | None = None
        self._assessed: tuple[Hashable, Assessment] | None = None
        if data is None:
            data = examples.example().data
            usual = examples.EXAMPLE_TEMPERATURES["goatfish"]
            temperature = usual if temperature is None else temperature
        tables = evidence_entries(ages=ages, tags=tags)
        self.sheet = edited(
            self._on(data),
            tables | evidence_entries(catches=catches, index=index),
            **_told(temperature, growth),
            history=history_of(species, history, bool(tables)),
            **gear_fields(gear, by_fleet(data)),
        )

    @property
    def plan(self) -> Plan:
        """Every choice that has been made, to hand to `resample`. What it holds is not public."""
        return self.sheet.plan

    @property
    def data(self) -> LengthFrequency:
        """The samples, of all the fleets together. Setting them is the same as `load`."""
        return self.sheet.get("data")

    @data.setter
    def data(self, data: Samples) -> None:
        self.load(data)

    @property
    def fleets(self) -> dict[str, LengthFrequency] | None:
        """Each fleet's samples, if they are divided into fleets."""
        return self.sheet.find(chain.FLEETS)

    @property
    def gear(self) -> Any:
        """One of "unknown", "flat" and "dome". It can also be set to a dict of them by fleet."""
        return self.sheet.evaluate(chain.GEAR)

    @gear.setter
    def gear(self, gear: Gear | Mapping[str, Gear]) -> None:
        self.commit("set gear", edited(self.sheet, **gear_fields(gear, self.fleets or ())))

    @property
    def history(self) -> LifeHistory | None:
        """The life history, or None. Setting the first makes combined growth the stock's."""
        return self.plan.history

    @history.setter
    def history(self, history: LifeHistory | None) -> None:
        self.commit("set history", with_history(self.sheet, history_of(None, history)))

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
        return deepcopy(findings.status(self.sheet))

    @property
    def trend(self) -> Any:
        """The result of `status_trend`, or None. It needs a status, and data of several years."""
        return (status := self.status) and trend_of(status)

    @property
    def assessment(self) -> Assessment:
        """The present estimates, in the form that `assess` returns."""
        return deepcopy(self._assessment())

    def _assessment(self) -> Assessment:
        inputs = key_of((dict(self.sheet.observed), self.plan.of_the_chain()))
        if self._assessed is None or self._assessed[0] != inputs:
            self._assessed = inputs, assessment_of(self.sheet)
        return self._assessed[1]

    def resample(self, resamples: int = 200, **options: Any) -> Assessment:
        """The present estimates with intervals. The options are those of `fw.resample`."""
        return self.sheet.bound(resample_call(self.sheet))(resamples=resamples, **options)

    @property
    def is_example(self) -> bool:
        """Whether the samples came with the program."""
        return self.sheet.entries["data"].example

    def load(
        self,
        data: Samples,
        *,
        temperature: float | None = None,
        growth: Growth | None = None,
        same_stock: bool = False,
        example: bool = False,
    ) -> None:
        """Start on other data. The estimates, choices and tables of the old stock are dropped.

        same_stock: keep them, but for what was chosen among length classes that are now others.
        example: the data are an example, so example tables may be used with them.
        """
        sheet = self._on(data, same_stock, example)
        told = _told(temperature, growth)
        self.commit("load data", edited(sheet, settings={READING: None}, **told))

    def _on(self, data: Samples, same_stock: bool = False, example: bool = False) -> Sheet:
        example = example or (isinstance(data, LengthFrequency) and examples.is_example(data))
        samples = chain.observed_from(data, example).values()
        return (of_the_same_stock if same_stock else of_another_stock)(self.sheet, *samples)

    def describe(self, **details: str | None) -> None:
        """Set the samples' `unit`, `length_type` or `name`. Every choice and result stays."""
        for name in details:
            checks.one_of("A detail", name, ("unit", "length_type", "name"))
        self.commit(f"set {', '.join(details)}", described(self.sheet, details))

    def source(self, name: str) -> str:
        """Where "growth", "z", "m" or "selection" came from."""
        return self.sheet.source(checks.one_of("name", name, ESTIMATES))

    def why_missing(self, name: str) -> str:
        """Why "growth", "z", "m", "f", "e", "lc" or "status" is None; empty if it is not."""
        return findings.gap(self.sheet, findings.RATES.get(name, Ref(name)).name) or ""

    @property
    def warnings(self) -> list[GradedWarning]:
        """The stops, cautions and notes on the adopted estimates, gravest first."""
        return [*self._assessment().warnings]

    def undo(self) -> None:
        """Take back the last change, if there is one."""
        self.sheet = self.edits.undo(self.sheet)

    def redo(self) -> None:
        self.sheet = self.edits.redo(self.sheet)

    def commit(self, label: str, sheet: Sheet, *, gesture: bool = False) -> None:
        """For panels: take this sheet's data and plan, as a change that can be undone."""
        sheet = edited(sheet)
        check_choices(self.sheet, sheet)
        self.edits.record(label, self.sheet, gesture)
        self.sheet = sheet

    def __repr__(self) -> str:
        return f"Stock({self.data!r})"


def stock_on(sheet: Sheet) -> Stock:
    """A stock that starts from this sheet, with nothing to undo."""
    stock = Stock(sheet.get("data"), growth=sheet.get("growth"))
    stock.sheet = sheet
    return stock


def _told(temperature: float | None, growth: Growth | None) -> dict[str, Any]:
    told: dict[str, Any] = {}
    if temperature is not None:
        told["temperature"] = checks.number("temperature", temperature)
    if growth is not None:
        told["growth"] = Given(checks.instance("growth", growth, Growth))
    return told


def example_stock() -> Stock:
    """The simulated goatfish, with what a good local study would know, so that it has a status."""
    truth = example()
    history = life_history(
        linf=(truth.growth.linf, 0.03),
        k=(truth.growth.k, 0.05),
        m_over_k=(round(truth.m / truth.growth.k, 1), 0.1),
        lm=(12, 0.05),
        source="made up for this simulated example",
    )
    return Stock(history=history, gear="flat")

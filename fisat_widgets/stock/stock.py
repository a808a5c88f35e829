"""The observable stock."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import traitlets

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods.chain.recipe import Call, Ref
from fisat_widgets.methods.chain.sheet import Entry, Sheet
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.proposal import propose_window
from fisat_widgets.methods.growth.elefan.search import elefan
from fisat_widgets.methods.selection.curves import Selection
from fisat_widgets.methods.simulation.examples import EXAMPLE_TEMPERATURES, example
from fisat_widgets.stock import chain
from fisat_widgets.stock.history import History

GIVEN = "Given"
# In the attrs of a table that was worked out from the samples, and so goes with them.
OF_THE_SAMPLES = "of_the_samples"


def _estimate(ref: Ref, doc: str, check: Callable[[Any], Any] | None = None) -> Any:
    """A property that gives an estimate, or None. With a `check`, it can be set."""

    def set_estimate(stock: "Stock", value: Any) -> None:
        assert check
        stock.commit(f"set {ref.name}", stock.sheet.changed({ref.name: Entry(check(value), GIVEN)}))

    return property(lambda stock: stock.sheet.find(ref), set_estimate if check else None, doc=doc)


class Stock(traitlets.HasTraits):
    """The data and the adopted estimates. Panels on one stock are linked through it.

    Growth starts from ELEFAN's best fit unless it is given, and Z, M, F, E and Lc follow it. An
    estimate that cannot be had is None, and `why_missing` gives the reason. Without data, the
    stock opens on the simulated goatfish.

    To follow changes, `observe` the trait "sheet". `sheet`, `history` and `commit` are for the
    panels, and what they hold is not public.
    """

    sheet = traitlets.Instance(Sheet, ())

    growth = _estimate(chain.GROWTH, "The curve.", partial(checks.instance, "growth", kind=Growth))
    temperature = _estimate(chain.TEMPERATURE, "In °C.", partial(checks.number, "temperature"))
    z = _estimate(chain.Z, "Total mortality.", partial(checks.positive, "z"))
    m = _estimate(chain.M, "Natural mortality.", partial(checks.positive, "m"))
    f = _estimate(chain.F, "Fishing mortality, Z − M.")
    e = _estimate(chain.E, "The exploitation rate, F/Z.")
    selection = _estimate(
        chain.SELECTION, "The gear's curve.", partial(checks.instance, "selection", kind=Selection)
    )
    lc = _estimate(chain.LC, "The length at first capture.")

    def __init__(
        self,
        data: LengthFrequency | None = None,
        *,
        temperature: float | None = None,
        growth: Growth | None = None,
    ) -> None:
        super().__init__()
        self.history = self.edits = History()
        if data is None:
            data = example().data
            temperature = EXAMPLE_TEMPERATURES["goatfish"] if temperature is None else temperature
        self.load(data, temperature=temperature, growth=growth)
        self.edits.past.clear()

    @property
    def data(self) -> LengthFrequency:
        """The samples. Setting them is the same as `load`."""
        return self.sheet.get("data")

    @data.setter
    def data(self, data: LengthFrequency) -> None:
        self.load(data)

    def load(
        self,
        data: LengthFrequency,
        *,
        temperature: float | None = None,
        growth: Growth | None = None,
    ) -> None:
        """Start on other data. Estimates and choices made on the old data are dropped."""
        checks.instance("data", data, LengthFrequency)
        if temperature is not None:
            temperature = checks.number("temperature", temperature)
        given = {"data": Entry(data), "temperature": Entry(temperature, GIVEN)}
        sheet = without_estimates(self.sheet).changed(given | chain.default_chain())
        if growth is None:
            sheet = _with_first_fit(sheet, data)
        else:
            sheet = sheet.changed(
                {"growth": Entry(checks.instance("growth", growth, Growth), GIVEN)}
            )
        self.commit("load data", sheet)

    def source(self, name: str) -> str:
        """Where "growth", "z", "m" or "selection" came from."""
        return self.sheet.source(checks.one_of("name", name, chain.ADOPTABLE))

    def why_missing(self, name: str) -> str:
        """Why "growth", "z", "m", "f", "e" or "lc" is None; empty if it is not."""
        refs = {"f": chain.F, "e": chain.E, "lc": chain.LC}
        try:
            self.sheet.evaluate(refs.get(name, Ref(name)))
        except InputError as error:
            return str(error)
        return ""

    @property
    def warnings(self) -> list[str]:
        """The doubts about the adopted estimates."""
        return self.sheet.warnings(["growth", "exploitation", "selection"])

    def undo(self) -> None:
        """Take back the last change, if there is one."""
        self.sheet = self.edits.undo(self.sheet)

    def redo(self) -> None:
        self.sheet = self.edits.redo(self.sheet)

    def commit(self, label: str, sheet: Sheet, *, gesture: bool = False) -> None:
        """For panels: make this the present sheet, as a change that can be undone."""
        self.edits.record(label, self.sheet, gesture)
        self.sheet = sheet

    def __repr__(self) -> str:
        return f"Stock({self.data!r})"


def without_estimates(sheet: Sheet) -> Sheet:
    """Only the user's other tables outlive a change of data, with the work done on them alone."""
    tied = {"data", "temperature", *chain.ADOPTABLE}
    tables = {n for n, entry in sheet.entries.items() if isinstance(entry.recipe, pd.DataFrame)}
    tied |= {name for name in tables if sheet.get(name).attrs.get(OF_THE_SAMPLES)}
    needs = {name: set(sheet.needs([name])) for name in sheet.entries}
    kept = {name for name, needed in needs.items() if needed & tables and not needed & tied}
    return sheet.changed(
        dict.fromkeys(sheet.entries.keys() - kept), dict.fromkeys(sheet.settings.keys() - kept)
    )


def _with_first_fit(sheet: Sheet, data: LengthFrequency) -> Sheet:
    search = Call(elefan, data=chain.DATA, window=propose_window(data))
    bound = sheet.bound(search)
    try:
        fit = bound()
    except InputError as error:
        guess = Growth(linf=data.edges[-1] / 0.95, k=1)
        doubt = f"Growth is only a placeholder, and so is all that follows from it. {error}"
        return sheet.changed({"growth": Entry(guess, "Placeholder", warnings=(doubt,))})
    sheet.remember("elefan_fit", bound, fit)
    return sheet.changed(
        {
            "elefan_fit": Entry(search, slow=True),
            "growth": Entry(fit.growth, "ELEFAN I", warnings=fit.warnings),
        }
    )

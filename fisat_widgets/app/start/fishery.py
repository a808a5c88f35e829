"""The guide's questions about the fishery: its gears, its landings and its catch rates."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any, ClassVar

import ipywidgets
import pandas as pd

from fisat_widgets.app.start.questions import ChoicePage, Page
from fisat_widgets.chain.definition import RECORDS, records_in
from fisat_widgets.chain.recipe import Entry
from fisat_widgets.charts import bare
from fisat_widgets.data.kinds import CATCHES, INDEX, TableKind
from fisat_widgets.data.reading.tables import read_table
from fisat_widgets.errors import InputError
from fisat_widgets.methods.status.records import checked_records
from fisat_widgets.panels.data.data_panel import DataPanel
from fisat_widgets.panels.shell import markup
from fisat_widgets.panels.shell.common import GEAR_KIND
from fisat_widgets.panels.shell.controls import Choice, Table
from fisat_widgets.panels.shell.inputs import ChoiceInput
from fisat_widgets.panels.shell.table_input import TableInput
from fisat_widgets.stock.choosing import edited
from fisat_widgets.stock.loading import FIRST_READ
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import EXAMPLE_TABLE, has_code

_ONE_GEAR = {"All are from one gear": None}
_OF_A_FLEET = {"Not known": "unknown"} | {
    label: gear for label, gear in GEAR_KIND.options.items() if gear != "unknown"
}
_NO_COLUMN = (
    "If several gears caught them, open a file with a column that names the gear, as in the "
    "template “Fish by gear” under Samples. Each gear then has its own selection."
)
_PREPARED = (
    "If a column of your file names several gears, choose it before you prepare the samples. Under "
    "Data, Prepare, you can go back to the samples as first read."
)


class GearPage(ChoicePage):
    """The guide sets `data_panel`, which has the file that a gear column is read from."""

    name = "Gear"
    question = "Which gear caught the fish?"
    adds = (
        "Some gears miss the largest fish, and a healthy stock then looks overfished. If you name "
        "the gear, the status allows for that only where it must. A dredge or a diver keeps the "
        "large ones, as a trawl does."
    )
    options: ClassVar = GEAR_KIND.options
    data_panel: DataPanel

    @staticmethod
    def answer(stock: Stock) -> str:
        if stock.fleets:
            return f"{len(stock.fleets)} fleets"
        labels = {value: label for label, value in GearPage.options.items() if value != "unknown"}
        return labels.get(stock.gear, "").lower()

    def build(self) -> list[ipywidgets.Widget]:
        self.column = ChoiceInput(self._column([]), self.taking(self._take_column))
        self.fleets: dict[str, ChoiceInput] = {}
        (self._one,), self._each, self._how = super().build(), markup.box("fw-column"), bare.HTML()
        return [self.column, self._one, self._each, self._how]

    def refresh(self) -> None:
        super().refresh()
        columns, fleets, plan = self.data_panel.fleet_columns(), self.stock.fleets, self.stock.plan
        self.column.show(self._column(columns), self.data_panel.fleet_column if columns else None)
        markup.show(self.column, bool(columns))
        markup.show(self._one, not fleets)
        sheet = self.stock.sheet
        how = _PREPARED if FIRST_READ in sheet.observed else _NO_COLUMN
        self._how.value = markup.paragraphs("fw-help", [] if columns or fleets else [how])
        for name in fleets or ():
            control = Choice("gear", name, options=_OF_A_FLEET)
            if name not in self.fleets:
                self.fleets[name] = ChoiceInput(control, self.taking(partial(self._name, name)))
            self.fleets[name].show(control, plan.fleet_gears.get(name, plan.gear))
        self._each.children = [self.fleets[name] for name in fleets or ()]

    def chosen(self) -> Any:
        return self.stock.gear

    def take(self, value: Any) -> None:
        self.stock.gear = value

    def _column(self, columns: list[str]) -> Choice:
        help = "If a column of your file names the gear or fleet, each gets its own selection."
        options = _ONE_GEAR | {each: each for each in columns}
        return Choice("fleet", "Gear column", help, options=options)

    def _take_column(self, column: str | None) -> None:
        self.data_panel.fleet_column = column

    def _name(self, fleet: str, gear: str) -> None:
        gears: dict[str, Any] = {**self.stock.plan.fleet_gears, fleet: gear}
        self.stock.gear = gears


@cache
def _made_up(kind: TableKind) -> pd.DataFrame:
    return read_table(kind.template, kind)


class _RecordsPage(Page):
    """A yearly table. Until the user gives one, the grid shows its template."""

    kind: ClassVar[TableKind]
    columns: ClassVar[str]

    def build(self) -> list[ipywidgets.Widget]:
        example: Callable[[], pd.DataFrame] = partial(_made_up, self.kind)
        self._control = Table(
            RECORDS[self.kind.name].name,
            self.kind.title,
            self.columns,
            kind=self.kind,
            example=example,
            example_name="Made-up numbers, which are not used",
        )
        self.table = TableInput(self._control, self.taking(self._take))
        self.remove = markup.button("Remove this table", partial(self._take, None))
        self._fault = bare.HTML()
        return [self.table, markup.box("fw-actions", self.remove), self._fault]

    def refresh(self) -> None:
        sheet = self.stock.sheet
        self.table.show(self._control, self._control.entry_in(sheet))
        markup.show(self.remove, self.kind.name in records_in(sheet.observed))
        self._fault.value = markup.paragraphs("fw-error", [_fault(self.stock, self.kind.name)])

    def _take(self, table: Entry | None) -> None:
        if table and has_code(table.warnings, EXAMPLE_TABLE):
            raise InputError("These are made-up rows. Press Clear, and then enter your own.")
        sheet = edited(self.stock.sheet, {self._control.name: table})
        self.stock.commit(f"set {self.name.lower()}", sheet)


def _fault(stock: Stock, name: str) -> str:
    """Why the status cannot use this table; empty if it can."""
    try:
        checked_records(stock.fleets or {"": stock.data}, **{name: getattr(stock, name)})
    except InputError as error:
        return str(error)
    return ""


def _years(stock: Stock, name: str) -> str:
    if (table := getattr(stock, name)) is None or _fault(stock, name):
        return ""
    return f"{table['year'].min():.0f} to {table['year'].max():.0f}"


class LandingsPage(_RecordsPage):
    name = "Landings"
    question = "How much was landed in each year?"
    adds = (
        "Landings show whether fishing is getting heavier or lighter, which lengths hardly do. "
        "Ten years or more are best. Give all the fleets, also those that were not sampled."
    )
    kind = CATCHES
    columns = (
        "A row for each whole year, or for each year and fleet. Months and ports are added up. A "
        "column of effort may stand beside the catch, or in its place."
    )

    @staticmethod
    def answer(stock: Stock) -> str:
        return _years(stock, "catches")


class CatchRatesPage(_RecordsPage):
    name = "Catch rates"
    question = "Do you have catch rates, or a survey?"
    adds = (
        "The catch for a day of fishing, or a survey's index, follows the size of the stock. With "
        "it, a change is surer still."
    )
    kind = INDEX
    columns = (
        "A row for each year of each series, in any unit. A series with the name of a fleet is "
        "that fleet's catch rate. A column cv may give each value's error, such as 0.2."
    )

    @staticmethod
    def answer(stock: Stock) -> str:
        return _years(stock, "index")

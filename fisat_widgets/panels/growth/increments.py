"""Growth from the increments of tagged fish, or of linked modes."""

from dataclasses import replace
from typing import Any

from fisat_widgets.chain.recipe import Call, Entry
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.data.kinds import TAGS
from fisat_widgets.methods.growth.increments import appeldoorn, fabens, gulland_holt, munro
from fisat_widgets.panels.growth import examples
from fisat_widgets.panels.growth.tables import EXCLUDE, TableGrowthPanel, unit_choice
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Table, Toggle
from fisat_widgets.stock.choosing import edited
from fisat_widgets.stock.loading import LINKED_MODES

METHODS = {
    "Gulland–Holt": "gulland_holt",
    "Munro": "munro",
    "Fabens": "fabens",
    "Appeldoorn (seasonal)": "appeldoorn",
}
TABLE = Table(
    "tags",
    "Increments",
    "Both lengths, and the time between or both dates.",
    kind=TAGS,
    example=examples.tag_returns,
    example_name="Simulated goatfish tags",
    resets=("exclude", "source"),
    when={"source": "tags"},
)
_LINKED = replace(TABLE, name=LINKED_MODES, resets=("exclude",), when={"source": LINKED_MODES})


class IncrementsPanel(TableGrowthPanel):
    key = "increments"
    title = "Increments"
    introduction = "Growth from tagged fish, or from the links sent on by Modes."

    def controls(self, sheet: Sheet) -> list[Control]:
        has_links = LINKED_MODES in sheet.observed
        sources = {"Tagged fish": TABLE.name} | (
            {"Linked modes": LINKED_MODES} if has_links else {}
        )
        source = Choice(
            "source", "Increments of", options=sources, resets=("exclude",), always=True
        )
        return [
            source if has_links else replace(source, when={"source": ()}),
            TABLE,
            *[_LINKED] * has_links,
            unit_choice(self._table(sheet).frame(sheet).attrs.get("unit")),
            Choice("method", "Method", options=METHODS),
            Number(
                "linf",
                "Force L∞",
                "In the unit of the table. For data without large fish.",
                blank="estimated",
                when={"method": ("gulland_holt", "munro")},
            ),
            Toggle("seasonal", "C and WP from the residuals", when={"method": "gulland_holt"}),
            EXCLUDE,
        ]

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        """Every method has an entry, so that all can be compared with the other estimates."""
        table = self._table(sheet)
        given: dict[str, Any] = {name: table.column(name) for name in ("l1", "l2", "dt")}
        given |= {name: settings[name] for name in ("exclude", "unit")}
        released, linf = table.column("released"), settings["linf"]
        dates = released if settings["seasonal"] else None
        calls = {
            "gulland_holt": Call(gulland_holt, **given, linf=linf, released=dates),
            "munro": Call(munro, **given, linf=linf),
            "fabens": Call(fabens, **given),
            "appeldoorn": Call(appeldoorn, **given, released=released),
        }
        calls[self.key] = calls[settings["method"]]
        return {name: Entry(call) for name, call in calls.items()}

    def _table(self, sheet: Sheet) -> Table:
        is_chosen = sheet.settings.get(self.key, {}).get("source") == LINKED_MODES
        return _LINKED if is_chosen and LINKED_MODES in sheet.observed else TABLE

    def pick(self, name: str, key: Any) -> None:
        if name == "linf":
            self.set(linf=float(f"{key[0]:.4g}"))
        else:
            super().pick(name, key)


def with_links(sheet: Sheet, table: Entry) -> Sheet:
    """With the panel turned to these linked modes. The user's tags stay as they are."""
    kept = {n: v for n, v in sheet.settings.get(IncrementsPanel.key, {}).items() if n == "method"}
    settings = {IncrementsPanel.key: kept | {"source": LINKED_MODES}}
    return edited(sheet, {LINKED_MODES: table}, settings)

"""Growth from the increments of tagged fish, or of linked modes."""

from typing import Any

from fisat_widgets.chain.recipe import Call
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.data.kinds import TAGS
from fisat_widgets.methods.growth.increments import appeldoorn, fabens, gulland_holt, munro
from fisat_widgets.panels.growth import examples
from fisat_widgets.panels.growth.tables import EXCLUDE, TableGrowthPanel, unit_choice
from fisat_widgets.panels.shell.controls import Choice, Control, Number, Settings, Table, Toggle
from fisat_widgets.panels.shell.model import PanelModel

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
    resets=("exclude",),
)


class _Increments(PanelModel):
    """The declaration apart from the widgets, so that another panel can fill the table."""

    key = "increments"
    title = "Increments"
    introduction = "Growth from tagged fish, or from the links sent on by Modes."

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            TABLE,
            unit_choice(TABLE.frame(sheet).attrs.get("unit")),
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
        given: dict[str, Any] = {name: TABLE.column(name) for name in ("l1", "l2", "dt")}
        given |= {name: settings[name] for name in ("exclude", "unit")}
        released, linf = TABLE.column("released"), settings["linf"]
        dates = released if settings["seasonal"] else None
        calls = {
            "gulland_holt": Call(gulland_holt, **given, linf=linf, released=dates),
            "munro": Call(munro, **given, linf=linf),
            "fabens": Call(fabens, **given),
            "appeldoorn": Call(appeldoorn, **given, released=released),
        }
        calls[self.key] = calls[settings["method"]]
        return {name: Entry(call) for name, call in calls.items()}


class IncrementsPanel(TableGrowthPanel, _Increments):
    def pick(self, name: str, key: Any) -> None:
        if name == "linf":
            self.set(linf=float(f"{key[0]:.4g}"))
        else:
            super().pick(name, key)


def with_increments(sheet: Sheet, table: Entry) -> Sheet:
    """The sheet with a new table in the increments panel, and no choices left from the old one."""
    model = _Increments()
    kept = {n: v for n, v in sheet.settings.get(model.key, {}).items() if n == "method"}
    return model.completed(sheet.changed({TABLE.name: table}, {model.key: kept}))

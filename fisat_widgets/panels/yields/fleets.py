"""Thompson and Bell's prediction for several species and fleets."""

from dataclasses import replace

from fisat_widgets.chain.recipe import Call, Entry, Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.methods.yields.thompson_bell import (
    NOT_FLEETS,
    multispecies_thompson_bell,
    with_species,
)
from fisat_widgets.panels.shell.controls import Button, Control, Settings, Toggle
from fisat_widgets.panels.vpa.common import is_example, picked
from fisat_widgets.panels.vpa.length import LengthVPAPanel
from fisat_widgets.panels.yields.prediction import (
    BIOMASS_AGAINST,
    MESH,
    SeveralFleetsPanel,
    reading_doubts,
)
from fisat_widgets.panels.yields.tables import F_AT_LENGTH, SPECIES


class FleetsPanel(SeveralFleetsPanel):
    key = "fleets"
    title = "Species and fleets"
    introduction = (
        "Thompson–Bell for a mixed fishery. Each slider is a fleet's effort, times the present."
    )
    speaks_for = ("fleets",)

    def fleet_names(self, sheet: Sheet) -> list[str]:
        return [name for name in F_AT_LENGTH.frame(sheet) if name not in NOT_FLEETS]

    def controls(self, sheet: Sheet) -> list[Control]:
        return [
            *self.fleet_controls(sheet),
            replace(MESH, help=""),
            replace(SPECIES, resets=("mesh",)),
            F_AT_LENGTH,
            BIOMASS_AGAINST,
            Toggle("plus_group", "Each last class is a plus group", default=True, advanced=True),
            Button(
                "add_vpa",
                "Add the stock's VPA",
                "Puts the Length VPA's species into both tables, under the first fleet.",
                action=self.add_vpa,
                advanced=True,
            ),
        ]

    def call(self, settings: Settings, sheet: Sheet) -> Call:
        # Column by column, since the stock compares a whole table far more slowly.
        columns = {name: F_AT_LENGTH.column(name) for name in F_AT_LENGTH.frame(sheet)}
        return Call(
            multispecies_thompson_bell,
            species=SPECIES.ref,
            f_at_length=columns,
            effort=self.efforts(settings, sheet),
            **picked(settings, ("mesh", "fleet", "plus_group")),
        )

    def entries(self, settings: Settings, sheet: Sheet) -> dict[str, Entry]:
        warnings = reading_doubts(sheet, SPECIES, F_AT_LENGTH)
        return {self.key: Entry(self.call(settings, sheet), warnings=warnings)}

    def add_vpa(self) -> None:
        """Put the species of the stock's length VPA into both tables, in place of the example."""
        sheet = LengthVPAPanel.declared(self.stock).completed(self.completed(self.stock.sheet))
        tables = (SPECIES, F_AT_LENGTH)
        species, f = [None if is_example(table, sheet) else table.frame(sheet) for table in tables]
        vpa = sheet.get(LengthVPAPanel.key)
        frames = with_species(species, f, vpa, sheet.find(Ref("selection")))
        label = f"{vpa.subject or 'The VPA'}: "
        earlier = () if species is None else SPECIES.entry_in(sheet).warnings
        doubts = tuple(text for text in earlier if not text.startswith(label))
        doubts += tuple(text.reworded(label + text) for text in vpa.warnings)
        self.set(
            **{
                table.name: Entry(frame, "Your table", warnings=doubts)
                for table, frame in zip(tables, frames, strict=True)
            }
        )

"""A curve to go on with where none can be fitted, so that the panels still open."""

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.linking import linked
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.errors import InputError, as_stop
from fisat_widgets.methods.growth.curve import Growth

PLACEHOLDER = "Placeholder"


def settled(sheet: Sheet) -> Sheet:
    """The linked sheet, with a curve in any case. A fit that failed before is tried again."""
    growth = sheet.entries.get("growth", Entry(None))
    if growth.source == PLACEHOLDER and growth.origin:
        sheet = sheet.changed({"growth": chain.following(growth.origin)})
    sheet = linked(sheet)
    try:
        sheet.get("growth")
    except InputError as error:
        origin = sheet.entries["growth"].origin
        guess = Growth(linf=sheet.get("data").edges[-1] / 0.95, k=1)
        found = as_stop(error, "no_growth", "ages" if origin == chain.COMBINED else "growth")
        found = found.at("stop").reworded(f"{found} The curve is only a placeholder.")
        entry = Entry(guess, PLACEHOLDER, warnings=(found,), origin=origin)
        return linked(sheet.changed({"growth": entry}))
    return sheet

"""The chain of a format 1 project as today's, with the numbers that it had."""

from dataclasses import replace

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.scenarios import scenario_entry, scenario_name
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.methods.simulation.examples import is_example

# Format 1 told where a curve came from only in words.
_ORIGINS = {
    "ELEFAN I": chain.ELEFAN_FIT,
    "ELEFAN I, by hand": chain.USER,
    chain.GIVEN: chain.USER,
}
_YIELD, _WHAT_IFS = "relative_yield", {"e", "lc_over_linf", "m_over_k"}


def upgraded(sheet: Sheet) -> Sheet:
    old = sheet.entries
    entries = {
        "data": replace(old["data"], example=is_example(sheet.get("data"))),
        "growth": replace(old["growth"], origin=_ORIGINS.get(old["growth"].source, "")),
        chain.CAUGHT.name: Entry(chain.DATA),
        "gear": Entry("unknown", chain.GIVEN),
        "status": chain.status_entry(),
    }
    if chain.ELEFAN_FIT in old:
        entries[chain.ELEFAN_FIT] = replace(old[chain.ELEFAN_FIT], automatic=True)
    if _YIELD in old and _WHAT_IFS & sheet.settings.get(_YIELD, {}).keys():
        entries |= {_YIELD: chain.yield_entry(), scenario_name(_YIELD): scenario_entry(old[_YIELD])}
    return sheet.changed(entries)

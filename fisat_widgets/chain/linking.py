"""The links of the chain that depend on what the user knows."""

from dataclasses import replace

from fisat_widgets.chain import definition as chain
from fisat_widgets.chain.definition import COMBINED, ELEFAN_FIT, HISTORY, KNOWN
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import Entry, Sheet
from fisat_widgets.methods.growth.elefan.search import elefan
from fisat_widgets.methods.life_history.lookup import updated_history

Links = dict[str, Entry | None]

_THE_CURVE = {"data": chain.DATA, "growth": chain.GROWTH}


def linked(sheet: Sheet, growth: dict[str, Entry] | None = None) -> Sheet:
    """`growth`: the entries of a curve that was asked for, which a life history must not oust."""
    has_history = sheet.entries.get(HISTORY.name, Entry(None)).recipe is not None
    if growth or "growth" not in sheet.entries:
        sheet = sheet.changed({"growth": chain.COMBINED_GROWTH} | (growth or {}))
    links = _with_history(sheet, may_oust=not growth) if has_history else _without_history(sheet)
    curve = links.get("growth") or sheet.entries["growth"]
    if curve.origin not in chain.FITS.values():
        links[chain.GROWTH_CHECK] = None
    sheet = sheet.changed(links | _mortality(sheet, curve, has_history))
    return _with_gear_of_status(_with_knife_edge_doubts(sheet))


def _without_history(sheet: Sheet) -> Links:
    """Combined growth gives way to ELEFAN's."""
    entries, links = sheet.entries, Links.fromkeys((HISTORY.name, KNOWN.name, COMBINED))
    if entries["growth"].origin != COMBINED:
        return links
    fit = entries[ELEFAN_FIT].recipe if ELEFAN_FIT in entries else Call(elefan, data=chain.DATA)
    return links | chain.fitted_growth(ELEFAN_FIT, fit)


def _with_history(sheet: Sheet, may_oust: bool) -> Links:
    """A new life history brings combined growth, in place of ELEFAN's or of a stopped curve."""
    entries = sheet.entries
    choices = entries[COMBINED].recipe.arguments if COMBINED in entries else {}
    kept = {n: v for n, v in choices.items() if n not in ("data", "history", "ages", "tags")}
    links: Links = {COMBINED: chain.combined_entry(sheet, **kept), KNOWN.name: _known(sheet)}
    is_new = may_oust and KNOWN.name not in entries
    if is_new and (entries["growth"].origin in (ELEFAN_FIT, COMBINED) or sheet.stops("growth")):
        links["growth"] = chain.COMBINED_GROWTH
    return links


def _known(sheet: Sheet) -> Entry:
    """Status weighs the samples itself, so it takes combined growth only for ages and tags."""
    history = Ref(COMBINED, "history") if chain.own_evidence(sheet) else HISTORY
    own = dict(_THE_CURVE) if chain.is_own_growth(sheet) else {}
    if sheet.entries["m"].source == chain.GIVEN:
        own["m"] = chain.M
    return Entry(Call(updated_history, history=history, **own) if own else history)


def _mortality(sheet: Sheet, growth: Entry, has_history: bool) -> Links:
    """M goes with the curve, unless the user chose it."""
    m, for_the_curve = chain.COMBINED_M if has_history else chain.PAULYS_M, None
    if has_history and not chain.is_combined(growth):
        m = chain.CURVES_M
        for_the_curve = Entry(Call(updated_history, history=HISTORY, **_THE_CURVE))
    is_unasked = sheet.entries["m"] in (chain.PAULYS_M, chain.COMBINED_M, chain.CURVES_M)
    return {chain.FOR_THE_CURVE: for_the_curve, "m": m if is_unasked else sheet.entries["m"]}


def _with_knife_edge_doubts(sheet: Sheet) -> Sheet:
    yields = sheet.entries.get("relative_yield", Entry(None))
    if yields.recipe != chain.yield_entry().recipe or not (
        _is_own_selection(sheet) or yields.warnings
    ):
        return sheet
    doubted = replace(yields, warnings=chain.knife_edge_doubts(sheet))
    return sheet.changed({"relative_yield": doubted})


def _with_gear_of_status(sheet: Sheet) -> Sheet:
    """The status takes the user's own curve of a dome, for as long as the gear is named as one."""
    is_own_dome = _is_own_selection(sheet) and sheet.find(chain.GEAR) == "dome"
    curve = is_own_dome and sheet.find(chain.SELECTION)
    gear = chain.SELECTION if curve and curve.is_dome() else chain.GEAR
    given = sheet.entries[chain.STATUS.name].recipe.arguments
    if given.get("gear") == gear:
        return sheet
    return sheet.changed({chain.STATUS.name: chain.status_entry(**{**given, "gear": gear})})


def _is_own_selection(sheet: Sheet) -> bool:
    return bool(sheet.entries[chain.SELECTION.name].recipe != Ref("capture", "selection"))

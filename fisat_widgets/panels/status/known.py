"""The stock's life history, for the defaults of sliders."""

from fisat_widgets.chain.definition import DATA, KNOWN
from fisat_widgets.chain.sheet import Sheet


def known_values(sheet: Sheet) -> dict[str, float]:
    """Whichever of `linf`, `m_over_k`, `lm` and `lm95` are known, in the samples' unit."""
    if (history := sheet.find(KNOWN)) is None:
        return {}
    history = history.for_samples(sheet.evaluate(DATA), longest_fish=False)
    values = {name: getattr(history, name) for name in ("linf", "m_over_k", "lm", "lm95")}
    return {name: float(f"{value:.3g}") for name, value in values.items() if value}

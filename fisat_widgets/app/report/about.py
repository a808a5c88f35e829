"""What the user adds to a report in their own words."""

from dataclasses import asdict, dataclass, fields, replace
from typing import Self

from fisat_widgets import checks
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.stock.choosing import edited
from fisat_widgets.stock.loading import ABOUT


@dataclass(frozen=True)
class About:
    """stock: a name for the title, in place of that of the samples."""

    stock: str = ""
    place: str = ""
    author: str = ""
    remarks: str = ""

    @classmethod
    def of(cls, sheet: Sheet) -> Self:
        kept = sheet.settings.get(ABOUT, {})
        return cls(**{each.name: str(kept.get(each.name, "")) for each in fields(cls)})

    def given(self, **texts: str | None) -> Self:
        """With those of these texts that are not None."""
        known = {name: text for name, text in texts.items() if text is not None}
        return replace(self, **{n: checks.instance(n, t, str).strip() for n, t in known.items()})

    def kept_in(self, sheet: Sheet) -> Sheet:
        texts = {name: text for name, text in asdict(self).items() if text}
        return edited(sheet, settings={ABOUT: texts or None})

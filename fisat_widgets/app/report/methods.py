"""The methods paragraph of a report, and the references that it cites."""

from collections.abc import Iterable

import fisat_widgets as fw
from fisat_widgets.app.report.contents import Chapter
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.methods.chain.definition import GIVEN
from fisat_widgets.methods.measured import fish_measured, is_guessed

_FISAT = (
    "Gayanilo, F. C., Jr. and D. Pauly (eds), 1997. FAO-ICLARM stock assessment tools (FiSAT): "
    "reference manual. FAO Computerized Information Series (Fisheries) 8. FAO, Rome."
)
_QUANTITIES = {
    "growth": "The growth curve",
    "z": "Total mortality (Z)",
    "m": "Natural mortality (M)",
    "selection": "The length at first capture (Lc)",
    "length_weight": "The relation of weight to length",
}


class Bibliography:
    """References, numbered in the order in which they are first cited."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def cite(self, references: Iterable[str]) -> str:
        cited = {self.numbers.setdefault(each, len(self.numbers) + 1) for each in references}
        return f" [{', '.join(map(str, sorted(cited)))}]" if cited else ""


def methods_paragraph(chapter: Chapter, bibliography: Bibliography) -> str:
    seasonal = "seasonal " if chapter.growth.c else ""
    sentences = [
        data_sentence(chapter.data),
        f"Growth follows the {seasonal}von Bertalanffy curve.",
    ]
    used = [each for each in chapter.sections if each.name == "exploitation"]
    for name, source in chapter.sources.items():
        behind = [each for each in chapter.sections if name in each.gives] or [
            each for each in chapter.sections if _stem(each.title) == _stem(source)
        ]
        used += behind
        cited = bibliography.cite(text for each in behind for text in each.references)
        how = "was given, and not estimated here" if source == GIVEN else f"is from “{source}”"
        sentences.append(f"{_QUANTITIES[name]} {how}{cited}.")
    if {"z", "m"} <= chapter.sources.keys():
        sentences.append("Fishing mortality is F = Z − M, and the exploitation rate E = F/Z.")
    others = {
        each.title: each.references for each in chapter.sections if each.result and each not in used
    }
    if others:
        listed = "; ".join(title + bibliography.cite(cited) for title, cited in others.items())
        sentences.append(f"Further analyses: {listed}.")
    sentences.append(
        f"All were computed with fisat-widgets {fw.__version__}, an independent program for the "
        f"methods of FiSAT{bibliography.cite([_FISAT])}."
    )
    return " ".join(sentences)


def _stem(title: str) -> str:
    """A method's name without what follows it, as in "ELEFAN I, by hand"."""
    return title.split(",")[0].split(":")[0]


def data_sentence(data: LengthFrequency) -> str:
    first, last = (day.date().isoformat() for day in data.dates[[0, -1]])
    samples = f"{len(data.dates):,} samples from {first} to {last}"
    lengths = (
        f"{data.length_type} lengths" if data.length_type not in (None, "other") else "lengths"
    )
    name = f" ({data.name})" if data.name else ""
    total = f"{fish_measured(data).sum():,.0f}"
    fish = f"fish (frequencies totalling {total})" if is_guessed(data) else f"{total} fish"
    return (
        f"The data{name} are the {lengths} of {fish} in "
        f"{samples if len(data.dates) > 1 else 'one sample'}, in classes of "
        f"{data.class_width:g} {data.unit or '(unit not given)'}."
    )

"""Results and progress for a terminal."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from fisat_widgets.assessment.many import Assessments
from fisat_widgets.assessment.result import Assessment
from fisat_widgets.methods.result import Progress
from fisat_widgets.warning import GradedWarning, stops

_FOR_A_VERDICT = (
    "For surer growth, intervals and a verdict, pass --species, or local values such as --lm."
)


def summary(result: Assessment) -> str:
    estimates = result.estimates()
    width = max(len(each.name) for each in estimates)
    steps = (step.title for name, step in result.steps.items() if name != "diagnostics")
    return _blocks(
        _wrapped([repr(result.data)]) + _graded(_notes_of(result)),
        _graded(stops(result.warnings)),
        [f"  {each.name:<{width}}  {each}" for each in estimates],
        _wrapped([result.meaning(), f"Methods: {'; '.join(steps)}."]),
        _graded(each for each in result.warnings if each not in stops(result.warnings)),
        _wrapped([_FOR_A_VERDICT] * ("life_history" not in result.steps)),
    )


def _notes_of(result: Assessment) -> list[GradedWarning]:
    return [each for each in result.data.notes if each not in result.warnings]


def _graded(warnings: Iterable[GradedWarning], indent: str = "") -> list[str]:
    return [
        line
        for each in warnings
        for line in _wrapped([each], f"{indent}{each.level.capitalize()}: ")
    ]


def table(many: Assessments) -> str:
    remarks = (
        [
            each["name"],
            *_wrapped([each["error"]], "  Failed: "),
            *_graded(dict.fromkeys([*each["warnings"], *each["notes"]]), "  "),
        ]
        for each in many.to_dicts()
    )
    return _blocks([many.brief()], *remarks)


def _blocks(*blocks: list[str]) -> str:
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _wrapped(texts: Iterable[str | None], start: str = "") -> list[str]:
    """Lines are broken only on a screen, so that a search of piped output finds every phrase."""
    lines = [start + text for text in texts if text]
    if not sys.stdout.isatty():
        return lines
    width, indent = min(shutil.get_terminal_size().columns - 1, 100), " " * len(start)
    wrapper = textwrap.TextWrapper(
        width, "", indent, break_long_words=False, break_on_hyphens=False
    )
    return list(map(wrapper.fill, lines))


@contextmanager
def progress_on_stderr() -> Iterator[Progress]:
    """One line that counts up on a screen, and a line for each tenth in a log."""
    on_screen, shown = sys.stderr.isatty(), 0

    def progress(done: float) -> None:
        nonlocal shown
        step = 1 if on_screen else 10
        if (percent := int(100 * done + 1e-9) // step * step) > shown:
            shown, end = percent, "\r" if on_screen else "\n"
            print(f"Assessing: {percent}%", end=end, file=sys.stderr, flush=True)

    try:
        yield progress
    finally:
        if on_screen:
            print(" " * len("Assessing: 100%"), end="\r", file=sys.stderr, flush=True)

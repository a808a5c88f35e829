"""What there is to report of one stock: its assessment, and what the user added to it."""

from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Self

from fisat_widgets import checks
from fisat_widgets.app.analyses import added, left_out, title_of, with_analyses
from fisat_widgets.app.report import settings
from fisat_widgets.assessment.result import Assessment, ResampledAssessment
from fisat_widgets.chain.plan import Choice
from fisat_widgets.chain.recipe import Call, Ref
from fisat_widgets.chain.sheet import CONCLUSIONS, NotRunError, Sheet
from fisat_widgets.methods.result import Result
from fisat_widgets.methods.simulation import examples
from fisat_widgets.methods.status.options import StatusOptions
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.stock.choosing import SCENARIO, edited, is_scenario
from fisat_widgets.stock.loading import ABOUT
from fisat_widgets.stock.stock import Stock
from fisat_widgets.warning import EXAMPLE_TABLE, GradedWarning, has_code, said_once, stops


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


_UNCERTAINTY, _YIELD = "assessment", "relative_yield"
_NOT_RUN = "It has not been run with the present data and settings."
_SAID_BEFORE = "It rests on a stop on the first page."


@dataclass(frozen=True)
class Analysis:
    """A result that the user added. A scenario or an example is no estimate of the stock."""

    result: Result
    settings: str
    warnings: tuple[GradedWarning, ...]
    is_scenario: bool
    is_example: bool

    @property
    def title(self) -> str:
        kinds = ["scenario"] * self.is_scenario + ["example table"] * self.is_example
        return self.result.title + (f" ({', '.join(kinds)})" if kinds else "")


@dataclass(frozen=True)
class Chapter:
    """All that is reported of one stock.

    settings: those of each method behind the assessment, in words, by the method's title.
    choices: those of a stock's plan, which hold the credit for an estimate that is fixed.
    omitted: the title of each added analysis that has no numbers to show, and why.
    """

    assessment: Assessment
    name: str
    about: About
    settings: dict[str, str]
    is_example: bool
    choices: dict[str, Choice] = field(default_factory=dict)
    further: tuple[Analysis, ...] = ()
    omitted: dict[str, str] = field(default_factory=dict)

    def step(self, name: str) -> Any:
        """The result of a step of the assessment; None if it has none that may be used."""
        result = self.assessment.steps.get(name)
        is_stopped = name == "growth" and not self.assessment.estimable
        return None if result is None or is_stopped or stops(result.warnings) else result


def chapter_of(subject: Stock | Assessment) -> Chapter:
    if isinstance(subject, Assessment):
        name, is_example = subject.data.name or "Unnamed stock", examples.is_example(subject.data)
        words = {"All methods": settings.of_assess(subject)}
        return Chapter(subject, name, About(), words, is_example)
    sheet, assessment = with_analyses(subject), subject.assessment
    behind = sheet.needs(name for name in ("growth", *CONCLUSIONS) if name not in left_out(sheet))
    steps = _steps_among(behind, sheet, assessment)
    own = {
        step.title: settings.of_call(sheet, sheet.entries[n].recipe) for n, step in steps.items()
    }
    further, omitted, told = [], {}, _told(subject)
    for name, kind in added(sheet).items():
        found = _analysis(sheet, name, told)
        # The first page says why a step of the chain has no result.
        if name in steps or (name in behind and isinstance(found, str)):
            continue
        if isinstance(found, str):
            omitted[title_of(kind, name)] = found
        elif name != _UNCERTAINTY:
            further.append(found)
        else:
            assessment = _with_intervals(assessment, sheet.get(name))
            own[assessment.steps["uncertainty"].title] = found.settings
    about = About.of(sheet)
    plain = chapter_of(_without_yield(assessment) if _YIELD in left_out(sheet) else assessment)
    return replace(
        plain,
        name=about.stock or plain.name,
        about=about,
        settings=own,
        is_example=subject.is_example,
        choices=sheet.plan.choices,
        further=tuple(further),
        omitted=omitted,
    )


def _steps_among(names: list[str], sheet: Sheet, assessment: Assessment) -> dict[str, Any]:
    """The results of these entries that are steps of the assessment."""
    kinds = {type(step) for step in assessment.steps.values()}
    calls = (name for name in names if isinstance(sheet.entries[name].recipe, Call))
    results = {name: sheet.find(Ref(name)) for name in calls}
    return {name: result for name, result in results.items() if type(result) in kinds}


def _analysis(sheet: Sheet, name: str, told: set[str]) -> Analysis | str:
    """An added analysis, or the reason why it has no numbers to show."""
    try:
        result = sheet.result(name)
        warnings = sheet.warnings([name])
    # One method's fault must not cost the user the whole report.
    except Exception as error:
        reason = _NOT_RUN if isinstance(error, NotRunError) else explain(error)
        return _SAID_BEFORE if reason in told else reason
    if name != _UNCERTAINTY and (found := stops(warnings)):
        return _SAID_BEFORE if found[0] in told else found[0]
    entries = [sheet.entries[each] for each in sheet.needs([name])]
    return Analysis(
        result,
        settings.of_call(sheet, sheet.entries[name].recipe),
        tuple(w for w in warnings if w not in told and w.code != SCENARIO.code),
        is_scenario=isinstance(result, StatusOptions) or any(map(is_scenario, entries)),
        is_example=has_code(warnings, EXAMPLE_TABLE),
    )


def _told(stock: Stock) -> set[str]:
    """The chain's own doubts that the assessment tells, as they were before it joined them.

    The code alone would not do, since an added analysis may have a doubt of the same kind.
    """
    sheet, found = stock.sheet, stock.assessment
    raised = [w for name in sheet.used(["growth", *CONCLUSIONS]) for w in sheet.own_warnings(name)]
    raised += [*found.gaps.values(), *found.warnings]
    return {each for each in raised if has_code(found.warnings, each.code)}


def _with_intervals(assessment: Assessment, resampled: Assessment) -> Assessment:
    spread = resampled.steps["uncertainty"]
    changes: dict[str, Any] = {
        "uncertainty": spread,
        "steps": assessment.steps | {"uncertainty": spread},
        "warnings": tuple(said_once([assessment.warnings, spread.warnings])),
    }
    return ResampledAssessment(**vars(assessment) | changes)


def _without_yield(assessment: Assessment) -> Assessment:
    steps = {name: step for name, step in assessment.steps.items() if name != "yield"}
    return replace(assessment, steps=steps, e_max=None, e_01=None, e_05=None)

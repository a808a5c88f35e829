"""`fisat-widgets assess FILE...`"""

import glob
import json
import re
import shutil
import sys
import textwrap
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, get_args

import fisat_widgets as fw
from fisat_widgets.app.files import REPORT_ENDINGS, check_ending, is_own_output, write_atomically
from fisat_widgets.app.reading_flags import add_hints, hints_in, with_flags
from fisat_widgets.assessment.many import Assessments, unique_name
from fisat_widgets.assessment.options import TABLES, Method, evidence_table, requested
from fisat_widgets.assessment.per_stock import values_by_stock
from fisat_widgets.assessment.result import Assessment
from fisat_widgets.chain.definition import RECORDS
from fisat_widgets.checks import Span
from fisat_widgets.data.reading.sources import open_book
from fisat_widgets.data.units import LENGTH_TYPES
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import Pooling
from fisat_widgets.methods.result import Progress
from fisat_widgets.methods.selection.curves import GEARS
from fisat_widgets.panels.shell.exports import to_csv
from fisat_widgets.warning import GradedWarning, stops

_PASSED_ON = (
    "temperature",
    "resamples",
    "seed",
    "seasonal",
    "window",
    "lengths",
    "pooling",
    "m",
    "m_error",
    "species",
    "target",
    "limit",
    "year",
)
_ABOUT = ("place", "author", "remarks")
_TIMING = {"c": "strength of seasons", "wp": "winter point", "anchor": "anchor"}
_FOR_A_VERDICT = (
    "For surer growth, intervals and a verdict, pass --species, or local values such as --lm."
)


def _span(text: str) -> Span:
    try:
        low, high = map(float, text.split(":") if ":" in text else (text, text))
    except ValueError:
        raise ArgumentTypeError(f"write a number such as 0.9, or LOW:HIGH, not {text}") from None
    return low, high


def _local(text: str) -> float | tuple[float, float]:
    """A value such as 11.2, or with its CV, 11.2+-5%."""
    found = re.fullmatch(r"([^+±]+)(?:(?:\+/?-|±)(.+)%)?", text)
    try:
        assert found
        return (float(found[1]), float(found[2]) / 100) if found[2] else float(found[1])
    except (AssertionError, ValueError):
        raise ArgumentTypeError(
            f"write a number such as 11.2, or with its CV, 11.2+-5%, not {text}"
        ) from None


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ArgumentTypeError(f"write a number with a point, such as 1.2, not {text}") from None


def _number_or_range(text: str) -> float | str:
    """A range stays text, to be refused with the flag that does take one."""
    return text if re.search(r"\d\s*(:|-|\.\.|\+|±)", text) else _number(text)


def _number_or_name(text: str) -> float | str:
    return text if text[:1].isalpha() else _number(text)


def _gear(text: str) -> tuple[str, str]:
    fleet, _, kind = text.rpartition("=")
    if kind not in GEARS:
        raise ArgumentTypeError(f"write one of {', '.join(GEARS)}, or FLEET=KIND, not {text}")
    return fleet, kind


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "The exit code is 0 if every stock was assessed, and 1 if any failed."
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="length frequencies; wildcards are allowed")
    add("--temperature", type=_number, metavar="T", help="yearly mean of the water, in °C")
    add("--m", type=_number_or_name, help="natural mortality per year, or an equation's name")
    add("--by", metavar="COLUMN", help="assess each value of this column, such as each species")
    add = parser.add_argument_group(
        "life history and status",
        "Any of these gives combined growth, intervals and a verdict. Lengths are in the unit of "
        "the samples. A value may have its CV, as in 11.2+-5%.",
    ).add_argument
    add(
        "--species", metavar="NAME", help="scientific or English; run 'fisat-widgets download' once"
    )
    add("--family", metavar="NAME", help="for a species that the table lacks")
    add("--local-linf", type=_local, metavar="LENGTH", help="local L∞, to weigh with the samples")
    add("--local-k", type=_local, metavar="K", help="local K, likewise")
    add("--lm", type=_local, metavar="LENGTH", help="local length at maturity")
    add("--lm95", type=_number, metavar="LENGTH", help="local length at which 95%% are mature")
    add("--linf-male", type=_local, metavar="LENGTH", help="local L∞ of males, if the sexes differ")
    add("--local-length-type", choices=LENGTH_TYPES, help="how these local lengths were measured")
    add("--m-over-k", type=_local, metavar="RATIO", help="local M/K")
    add("--tmax", type=_local, metavar="YEARS", help="local oldest age")
    add("--source", metavar="TEXT", help="a citation for the local values")
    add("--ages", type=Path, metavar="FILE", help="aged fish: age and length")
    add("--tags", type=Path, metavar="FILE", help="tag returns")
    add("--per-stock", type=Path, metavar="FILE", help="a table of each stock's species and values")
    add = parser.add_argument_group("the fishery and reference points").add_argument
    add("--fleet", metavar="COLUMN", help="this column names the gears or fleets of one stock")
    add(
        "--gear",
        type=_gear,
        action="append",
        metavar="[FLEET=]KIND",
        help="flat: trawl, seine; dome: gill net, trap, hook; or unknown. Repeat it for each fleet",
    )
    add("--catches", type=Path, metavar="FILE", help="landings: year, catch, perhaps fleet, effort")
    add("--index", type=Path, metavar="FILE", help="catch rates: year, index, perhaps series, cv")
    add("--year", type=int, help="the last of the status's three years; the latest by default")
    add("--target", type=_number, metavar="SPR", help="0.4 by default")
    add("--limit", type=_number, metavar="SPR", help="0.2 by default")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON: an object, or a list for many stocks")
    add("--csv", type=Path, metavar="FILE", help="write a .csv with a row for each stock")
    add("--report", type=Path, metavar="FILE", help="write a report: .html, or .docx for Word")
    add("--overwrite", action="store_true", help="replace a file that is not an earlier output")
    for name in _ABOUT:
        add(f"--{name}", metavar="TEXT", help="for the report's first page")
    add = parser.add_argument_group("fitting growth").add_argument
    add("--growth", choices=get_args(Method), help="combined with a life history, else elefan")
    add("--linf-range", type=_span, metavar="LOW:HIGH", help="where to search; one number holds it")
    add("--k-range", type=_span, metavar="LOW:HIGH", help="the same, per year")
    add("--seasonal", action="store_true", help="also fit C and WP")
    add("--window", type=int, help="ELEFAN's running mean, in classes")
    add = parser.add_argument_group(
        "a given curve", "With --linf and --k, growth is not fitted."
    ).add_argument
    add("--linf", type=_number_or_range, metavar="LENGTH", help="in the unit of the samples")
    add("--k", type=_number_or_range, help="per year")
    for name, text in _TIMING.items():
        add(f"--{name}", type=_number, help=f"the {text}, from 0 to 1")
    add = parser.add_argument_group("catch curve").add_argument
    add("--lengths", type=_span, metavar="LOW:HIGH", help="the first and last mid-length to use")
    add("--pooling", choices=get_args(Pooling), default="sum", help="how samples are weighted")
    add = parser.add_argument_group("uncertainty").add_argument
    add("--resamples", type=int, default=0, metavar="N", help="for intervals; try 1000")
    add("--m-error", type=_number, metavar="SD", help="of log10 M: 0.245 for Pauly's, 0 with --m")
    add("--seed", type=int, default=0)
    add("--jobs", type=int, metavar="N", help="processes; by default up to 4 for long work")
    add_hints(parser)


def run(arguments: Namespace) -> int:
    local, files = _local_values(arguments), _expanded(arguments.files)
    options = _options(arguments, local)
    _check_outputs(arguments, [*files, *_given(arguments, *TABLES, "per_stock").values()])
    is_single = len(files) == 1 and files == arguments.files and arguments.by is None
    stocks, records = _read(files, arguments)
    own = values_by_stock(arguments.per_stock, stocks) if arguments.per_stock else {}
    with _progress_on_stderr() as progress:
        many = fw.assess_many(
            stocks,
            **options,
            per_stock={name: local | records[name] | dict(own.get(name, {})) for name in stocks},
            jobs=arguments.jobs,
            progress=progress if arguments.resamples or len(stocks) > 1 else None,
        )
    if is_single and many.errors:
        raise InputError(*many.errors.values())
    if arguments.json:
        found = many.to_dicts()
        print(json.dumps(found[0] if is_single else found, indent=2, allow_nan=False))
    else:
        print(_summary(*many.results.values()) if is_single else _table(many))
    _write(many, arguments)
    if many.errors:
        counts = f"{len(many.errors)} of {len(many.names)}"
        print(f"fisat-widgets: {counts} stocks could not be assessed.", file=sys.stderr)
    return int(bool(many.errors))


def _given(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _local_values(arguments: Namespace) -> dict[str, Any]:
    given = _given(arguments, "local_linf", "linf_male", "lm", "lm95")
    if arguments.local_length_type and not (given or arguments.per_stock):
        raise InputError(
            "--local-length-type says how --local-linf and --lm were measured, so pass one of "
            "them. The samples' own type is --length-type.",
            code="type_without_length",
        )
    given |= _given(arguments, "local_k", "m_over_k", "tmax", "family", "local_length_type")
    local = {name.removeprefix("local_"): value for name, value in given.items()}
    return local | (_given(arguments, "source") if local else {})


def _options(arguments: Namespace, local: dict[str, Any]) -> dict[str, Any]:
    has_history = bool(local or _given(arguments, "species", "ages", "tags"))
    options = _given(arguments, *_PASSED_ON) | _growth(arguments, has_history)
    gears = dict(arguments.gear or ())
    if "" in gears and len(gears) > 1:
        text = "Pass --gear with one kind for all the fleets, or as FLEET=KIND for each of them."
        raise InputError(text, code="gear_twice")
    options["gear"] = gears.get("", gears or None)
    for name, path in _given(arguments, "ages", "tags").items():
        options[name] = evidence_table(name, path)
    if not (has_history or _given(arguments, "temperature", "m", "per_stock")):
        raise InputError(
            "M needs the species or the mean water temperature. Pass --species, --temperature in "
            "°C, or --m.",
            code="no_m",
        )
    if not (local or arguments.per_stock):
        requested(**options)
    return options


def _growth(arguments: Namespace, has_history: bool) -> dict[str, Any]:
    if _given(arguments, "linf", "k", *_TIMING):
        return {"growth": _given_curve(arguments)}
    is_combined = arguments.growth == "combined" or (has_history and not arguments.growth)
    if is_combined and _given(arguments, "linf_range", "k_range"):
        raise InputError(
            "--linf-range and --k-range limit a search of the samples alone. With a life history, "
            "pass --local-linf and --local-k instead, or add --growth elefan.",
            code="range_without_search",
        )
    return {"growth": arguments.growth, "linf": arguments.linf_range, "k": arguments.k_range}


def _given_curve(arguments: Namespace) -> fw.Growth:
    curve, timing = _given(arguments, "linf", "k"), _given(arguments, *_TIMING)
    if not curve:
        raise InputError(
            "--c, --wp and --anchor belong to a given curve. Pass --linf and --k too.",
            code="half_a_curve",
        )
    for name, value in curve.items():
        if isinstance(value, str) or len(curve) == 1:
            raise InputError(
                "--linf and --k give the growth curve, so pass both, with one number for each. "
                f"To fit the curve instead, pass --{name}-range LOW:HIGH to limit the search, "
                f"--{name}-range NUMBER to hold this value, or --local-{name} NUMBER to weigh it "
                "with the samples and the species.",
                code="half_a_curve",
            )
    if arguments.seasonal or _given(arguments, "growth", "linf_range", "k_range"):
        raise InputError(
            "--linf and --k give the growth curve, so --growth, --seasonal and the ranges have "
            "nothing to fit. Leave them out. To hold L∞ and K while the rest is fitted, pass "
            f"--linf-range {curve['linf']:g} --k-range {curve['k']:g} in place of --linf and --k.",
            code="curve_and_fit",
        )
    if timing.get("c") and "wp" not in timing:
        raise InputError("--c needs --wp, the time of year when growth is slowest.", code="no_wp")
    return fw.Growth(**curve, **timing)


def _expanded(names: list[str]) -> list[str]:
    """Windows leaves wildcards to the program. A name that matches nothing fails when read."""
    return [
        path
        for name in names
        for path in ([name] if Path(name).exists() else sorted(glob.glob(name)) or [name])  # noqa: PTH207
    ]


def _check_outputs(arguments: Namespace, inputs: list[str | Path]) -> None:
    """Before the work, which may be long."""
    taken = {Path(name).resolve() for name in inputs}
    for path, endings in ((arguments.csv, (".csv",)), (arguments.report, REPORT_ENDINGS)):
        if path is None:
            continue
        check_ending(path, endings)
        target = path.expanduser().resolve()
        if target.is_dir() or not target.parent.is_dir():
            text = f"{path} cannot be written. Name a file in a folder that exists."
            raise InputError(text, code="no_folder")
        if target in taken:
            text = f"Writing {path} would replace a file that this run reads. Name another file."
            raise InputError(text, code="replaces_input")
        if target.exists() and not (arguments.overwrite or is_own_output(target)):
            raise InputError(
                f"{path} exists, and is not an earlier output of this command. Name another file "
                "to write, or pass --overwrite to replace this one.",
                code="would_replace",
            )


def _read(files: list[str], arguments: Namespace) -> tuple[dict[str, Any], dict[str, Any]]:
    """Each stock's samples, or the error that stands in for them; and its yearly tables."""
    hints, stocks, records = hints_in(arguments), dict[str, Any](), dict[str, Any]()
    paths = _given(arguments, *RECORDS)
    if paths and len(files) > 1:
        text = "--catches and --index need one file of lengths. For its stocks, pass --by."
        raise InputError(text, code="records_of_many")
    for file in files:
        for name, data, where in _stocks_in(file, arguments, hints, len(files) > 1):
            name = unique_name(name, stocks)
            try:
                records[name] = {
                    kind: _records(kind, paths[kind], where, arguments) for kind in paths
                }
            except InputError as error:
                data, records[name] = error, {}
            stocks[name] = with_flags(data) if isinstance(data, Exception) else data
    return stocks, records


def _stocks_in(
    file: str, arguments: Namespace, hints: dict[str, Any], is_one_of_many: bool
) -> Iterator[tuple[str, Any, dict[str, Any]]]:
    """Each with the values of the columns that chose its rows."""
    by, fleet, where = arguments.by, arguments.fleet, hints.get("where") or {}
    try:
        book = open_book(Path(file), encoding=hints.get("encoding"))
        if by is None:
            read = (
                partial(fw.split_length_frequency, by=fleet) if fleet else fw.read_length_frequency
            )
            yield file, _whole(read(book, **hints)), where
            return
        name = file if is_one_of_many else None
        for value, data in fw.split_length_frequency(book, by, name=name, **hints).items():
            title, own = f"{name}: {value}" if name else value, where | {by: value}
            if fleet and not isinstance(data, Exception):
                data = _whole(
                    fw.split_length_frequency(book, fleet, name=title, **hints | {"where": own})
                )
            yield title, data, own
    except (InputError, OSError) as error:
        yield file, error, where


def _whole(data: Any) -> Any:
    """A stock fails with any of its fleets."""
    fleets = data.values() if isinstance(data, dict) else ()
    return next((each for each in fleets if isinstance(each, Exception)), data)


def _records(kind: str, path: Path, where: dict[str, Any], arguments: Namespace) -> Any:
    """The rows of one stock. The table needs the column of --by, and may have those of --where."""
    own = {}
    for column, value in where.items():
        try:
            evidence_table(kind, path, where={column: value})
        except InputError as error:
            if error.code == "no_such_column" and column != arguments.by:
                continue
        own[column] = value
    try:
        return evidence_table(kind, path, where=own)
    except InputError as error:
        raise InputError(f"{path}: {getattr(error, 'cause', error)}", code=error.code) from None


def _write(many: Assessments, arguments: Namespace) -> None:
    if arguments.csv:
        write_atomically(arguments.csv, to_csv(many.to_frame()))
    if arguments.report and many.results:
        fw.write_report(many, arguments.report, **_given(arguments, *_ABOUT))


def _summary(result: Assessment) -> str:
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


def _table(many: Assessments) -> str:
    remarks = (
        [name, *_wrapped([many.errors[name]], "  Failed: ")]
        if (result := many.results.get(name)) is None
        else [name, *_graded([*result.warnings, *_notes_of(result)], "  ")]
        for name in many.names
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
def _progress_on_stderr() -> Iterator[Progress]:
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

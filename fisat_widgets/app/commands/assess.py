"""`fisat-widgets assess FILE...`"""

import glob
import json
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any, NamedTuple, get_args

import fisat_widgets as fw
from fisat_widgets.app.commands import printing
from fisat_widgets.app.commands.reading_flags import add_hints, hints_in, with_flags
from fisat_widgets.app.files import write_atomically
from fisat_widgets.assessment.many import Assessments, unique_name
from fisat_widgets.assessment.per_stock import values_by_stock
from fisat_widgets.assessment.plan import Method, Plan, Span, evidence_table
from fisat_widgets.errors import InputError
from fisat_widgets.methods.counts import Pooling
from fisat_widgets.methods.selection.curves import GEARS
from fisat_widgets.panels.shell.exports import to_csv

_PASSED_ON: tuple[str, ...] = (
    "temperature",
    "resamples",
    "seed",
    "seasonal",
    "window",
    "lengths",
    "pooling",
)
_PASSED_ON += ("m", "m_error", "species", "gear", "target", "limit")
_ABOUT = ("place", "author", "remarks")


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


def _span_or_local(text: str) -> Any:
    return _Local(_local(text)) if text.endswith("%") else _span(text)


class _Local(NamedTuple):
    value: Any


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "The exit code is 0 if every stock was assessed, and 1 if any failed."
    add = parser.add_argument
    add("files", nargs="+", metavar="FILE", help="length frequencies; wildcards are allowed")
    add("--temperature", type=float, metavar="T", help="yearly mean of the water, in °C")
    add("--m", type=float, help="natural mortality per year, in place of Pauly's")
    add("--by", metavar="COLUMN", help="assess each value of this column, such as each species")
    add = parser.add_argument_group(
        "life history and status",
        "Any of these gives combined growth, intervals and a verdict. Lengths are in the unit of "
        "the samples. A value may have its CV, as in 11.2+-5%.",
    ).add_argument
    add("--species", metavar="NAME", help="scientific name; run 'fisat-widgets download' once")
    add("--family", metavar="NAME", help="for a species that the table lacks")
    add("--lm", type=_local, metavar="LENGTH", help="local length at maturity")
    add("--m-over-k", type=_local, metavar="RATIO", help="local M/K")
    add("--tmax", type=_local, metavar="YEARS", help="local oldest age")
    add("--source", metavar="TEXT", help="a citation for the local values")
    add("--ages", type=Path, metavar="FILE", help="aged fish: age and length")
    add("--tags", type=Path, metavar="FILE", help="tag returns")
    add("--per-stock", type=Path, metavar="FILE", help="a table of each stock's species and values")
    add = parser.add_argument_group("gear and reference points").add_argument
    add("--gear", choices=GEARS, help="flat: trawl, seine; dome: gill net, trap, hook")
    add("--target", type=float, metavar="SPR", help="0.4 by default")
    add("--limit", type=float, metavar="SPR", help="0.2 by default")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON: an object, or a list for many stocks")
    add("--csv", type=Path, metavar="FILE", help="write the table, a row for each stock")
    add("--report", type=Path, metavar="FILE", help="write a report: HTML, or Word if .docx")
    for name in _ABOUT:
        add(f"--{name}", metavar="TEXT", help="for the report's first page")
    add = parser.add_argument_group(
        "growth",
        "With one number for each of --linf and --k, growth is given and not fitted. A value with "
        "a CV, or one of the two with a life history, is a local value.",
    ).add_argument
    add(
        "--growth",
        choices=get_args(Method),
        help="how to fit it; combined with a life history, else elefan",
    )
    add("--linf", type=_span_or_local, metavar="LOW:HIGH", help="a range to search, or one number")
    add("--k", type=_span_or_local, metavar="LOW:HIGH", help="the same, per year")
    add("--seasonal", action="store_true", help="also fit C and WP")
    add("--window", type=int, help="ELEFAN's running mean, in classes")
    for name, text in (("c", "strength of seasons"), ("wp", "winter point"), ("anchor", "anchor")):
        add(f"--{name}", type=float, help=f"the {text} of a given curve, from 0 to 1")
    add = parser.add_argument_group("catch curve").add_argument
    add("--lengths", type=_span, metavar="LOW:HIGH", help="the first and last mid-length to use")
    add("--pooling", choices=get_args(Pooling), default="sum", help="how samples are weighted")
    add = parser.add_argument_group("uncertainty").add_argument
    add("--resamples", type=int, default=0, metavar="N", help="for intervals; try 1000")
    add("--m-error", type=float, metavar="SD", help="of log10 M: 0.245 for Pauly's, 0 with --m")
    add("--seed", type=int, default=0)
    add("--jobs", type=int, metavar="N", help="processes; by default up to 4 for long work")
    add_hints(parser)


def run(arguments: Namespace) -> int:
    local, files = _local_values(arguments), _expanded(arguments.files)
    options = _options(arguments, local)
    tables = [str(each) for each in (arguments.ages, arguments.tags, arguments.per_stock) if each]
    _check_outputs([arguments.csv, arguments.report], files + tables)
    is_single = len(files) == 1 and files == arguments.files and arguments.by is None
    stocks = _read(files, arguments)
    own = values_by_stock(arguments.per_stock, stocks) if arguments.per_stock else {}
    with printing.progress_on_stderr() as progress:
        many = fw.assess_many(
            stocks,
            **options,
            per_stock={name: local | dict(own.get(name, {})) for name in stocks},
            jobs=arguments.jobs,
            progress=progress if arguments.resamples or len(stocks) > 1 else None,
        )
    if is_single and many.errors:
        raise InputError(*many.errors.values())
    if arguments.json:
        records = many.to_dicts()
        print(json.dumps(records[0] if is_single else records, indent=2, allow_nan=False))
    else:
        print(printing.summary(*many.results.values()) if is_single else printing.table(many))
    _write(many, arguments)
    if many.errors:
        counts = f"{len(many.errors)} of {len(many.names)}"
        print(f"fisat-widgets: {counts} stocks could not be assessed.", file=sys.stderr)
    return int(bool(many.errors))


def _local_values(arguments: Namespace) -> dict[str, Any]:
    named = ("lm", "m_over_k", "tmax", "family")
    local = {name: value for name in named if (value := getattr(arguments, name)) is not None}
    curve = {"linf": arguments.linf, "k": arguments.k}
    local |= {name: each.value for name, each in curve.items() if isinstance(each, _Local)}
    single = {name: each[0] for name, each in curve.items() if _is_one(each)}
    has_history = local or arguments.species or arguments.ages or arguments.tags
    if has_history and len(single) == 1 and arguments.growth in (None, "combined"):
        local |= single
    return local | ({"source": arguments.source} if local and arguments.source else {})


def _is_one(span: Any) -> bool:
    return span is not None and not isinstance(span, _Local) and span[0] == span[1]


def _options(arguments: Namespace, local: dict[str, Any]) -> dict[str, Any]:
    options = {name: getattr(arguments, name) for name in _PASSED_ON}
    for name in ("ages", "tags"):
        if path := getattr(arguments, name):
            options[name] = evidence_table(name, path)
    options |= _growth(arguments, local)
    if not (local or arguments.per_stock):
        if all(
            options.get(name) is None for name in ("temperature", "m", "species", "ages", "tags")
        ):
            raise InputError(
                "M needs the species or the mean water temperature. Pass --species, "
                "--temperature in °C, or --m."
            )
        Plan.checked(**options)
    return options


def _growth(arguments: Namespace, local: dict[str, Any]) -> dict[str, Any]:
    linf, k = (None if name in local else getattr(arguments, name) for name in ("linf", "k"))
    timing = {
        n: value for n in ("c", "wp", "anchor") if (value := getattr(arguments, n)) is not None
    }
    if linf and k and _is_one(linf) and _is_one(k) and not arguments.seasonal:
        if timing.get("c") and "wp" not in timing:
            raise InputError("--c needs --wp, the time of year when growth is slowest.")
        return {"growth": fw.Growth(linf[0], k[0], **timing)}
    if timing:
        raise InputError(
            "--c, --wp and --anchor belong to a given curve: pass one number for each of --linf "
            "and --k, without --seasonal."
        )
    return {"growth": arguments.growth, "linf": linf, "k": k}


def _expanded(names: list[str]) -> list[str]:
    """Windows leaves wildcards to the program. A name that matches nothing fails when read."""
    return [
        path
        for name in names
        for path in ([name] if Path(name).exists() else sorted(glob.glob(name)) or [name])  # noqa: PTH207
    ]


def _check_outputs(outputs: list[Path | None], files: list[str]) -> None:
    """Before the work, which may be long."""
    taken = {Path(name).resolve() for name in files}
    for path in filter(None, outputs):
        target = path.expanduser().resolve()
        if target in taken:
            raise InputError(f"Writing {path} would replace a file of this run. Name another.")
        if target.is_dir() or not target.parent.is_dir():
            raise InputError(f"{path} cannot be written. Name a file in a folder that exists.")
        taken.add(target)


def _read(files: list[str], arguments: Namespace) -> dict[str, Any]:
    """Each stock's data, or the error that stands in for them."""
    hints, stocks = hints_in(arguments), dict[str, Any]()
    for file in files:
        found: dict[str, Any]
        try:
            if arguments.by is None:
                found = {file: fw.read_length_frequency(Path(file), **hints)}
            else:
                name = file if len(files) > 1 else None
                parts = fw.split_length_frequency(Path(file), arguments.by, name=name, **hints)
                found = {f"{name}: {value}" if name else value: d for value, d in parts.items()}
        except (InputError, OSError) as error:
            found = {file: error}
        for name, data in found.items():
            failed = isinstance(data, Exception)
            stocks[unique_name(name, stocks)] = InputError(with_flags(data)) if failed else data
    return stocks


def _write(many: Assessments, arguments: Namespace) -> None:
    if arguments.csv:
        write_atomically(arguments.csv, to_csv(many.to_frame()))
    if arguments.report and many.results:
        fw.write_report(many, arguments.report, **{n: getattr(arguments, n) for n in _ABOUT})

"""A notebook that repeats a stock's whole analysis."""

import textwrap
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import fisat_widgets as fw
from fisat_widgets import checks
from fisat_widgets.app.analyses import (
    ENTRIES,
    NUMBERS,
    adopted_numbers,
    reported,
    title_of,
    with_analyses,
)
from fisat_widgets.app.files import PathLike, exporting, write_atomically
from fisat_widgets.chain.recipe import Ref
from fisat_widgets.chain.sheet import Sheet
from fisat_widgets.charts.views import view_names
from fisat_widgets.methods.result import Result
from fisat_widgets.panels.shell.jobs import explain
from fisat_widgets.stock.code import IMPORTS, expression, statement, used_entries
from fisat_widgets.stock.stock import Stock

_INTRODUCTION = f"""# Stock assessment

Written by fisat-widgets {fw.__version__}. It holds its own data: choose *Run All* to repeat the
analysis. Estimates that were set by hand, or copied from a search, stand as numbers, with their
source in a comment."""
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def write_notebook(stock: Stock, path: PathLike) -> Path:
    """Write a notebook that holds the data and makes the same calls as the panels did.

    Parameters
    ----------
    stock
        The stock.
    path
        The file to write.
    """
    return write_atomically(path, notebook_bytes(stock))


@exporting("notebook")
def notebook_bytes(stock: Stock) -> bytes:
    sheet = with_analyses(checks.instance("stock", stock, Stock))
    kinds = reported(sheet)
    main = used_entries(sheet, ["data", "growth", *ENTRIES])
    further = [name for name in used_entries(sheet, kinds) if name not in main]
    cells = [
        new_markdown_cell(_INTRODUCTION),
        new_code_cell(f"from IPython.display import display\n{IMPORTS}"),
        *(cell for name in main for cell in _cells(sheet, name, kinds.get(name))),
        new_markdown_cell("## Adopted estimates\n\nAs computed here, and as in the workbench."),
        new_code_cell(_comparison(sheet)),
        *(cell for name in further for cell in _cells(sheet, name, kinds.get(name))),
    ]
    if failures := [_failure(sheet, name) for name in kinds if name not in main + further]:
        cells += [new_markdown_cell("## Without a result"), new_code_cell(_comments(failures))]
    notebook = new_notebook(cells=cells, metadata={"kernelspec": _KERNEL})
    return nbformat.writes(notebook).encode("utf-8", "replace")


def _cells(sheet: Sheet, name: str, kind: type[Result] | None) -> list[Any]:
    """Headings are our own words. The user's text is only ever in literals and comments."""
    entry, value = sheet.entries[name], sheet.find(Ref(name))
    remarks = [f"Source: {entry.source}"] * bool(entry.source)
    remarks += [f"Warning: {text}" for text in entry.warnings]
    code = statement(sheet, name)
    if kind is None and name != "data":
        return [new_code_cell(f"{_comments(remarks)}\n{code}".strip())]
    code += f"\ndisplay({name})"
    if value is None:
        code = _attempt(code) if _is_needed_by_none(sheet, name) else code
        remarks.append("The workbench had no result of this slow method when this was written.")
    elif kind is None:
        code += "\ndisplay(data.plot())"
    else:
        code += "".join(f"\ndisplay({name}.plot({view!r}))" for view in view_names(value))
    title = "Data" if kind is None else title_of(kind, name)
    return [
        new_markdown_cell(f"## {title}"),
        new_code_cell(f"{_comments(remarks)}\n{code}".strip()),
    ]


def _is_needed_by_none(sheet: Sheet, name: str) -> bool:
    """If so, the notebook can go on when this entry fails."""
    return not any(name in sheet.needs([other]) for other in sheet.entries if other != name)


def _attempt(code: str) -> str:
    return (
        f"try:\n{textwrap.indent(code, '    ')}\nexcept fw.InputError as error:\n    display(error)"
    )


def _failure(sheet: Sheet, name: str) -> str:
    try:
        sheet.get(name)
    except Exception as error:
        return f"{name}: {explain(error)}"
    return ""


def _comments(texts: list[str]) -> str:
    printable = ("".join(c if c.isprintable() else " " for c in text) for text in texts)
    return "\n".join(f"# {line}" for text in printable for line in textwrap.wrap(text, 86))


def _comparison(sheet: Sheet) -> str:
    rows = "".join(
        f"        {name!r}: ({expression(sheet, NUMBERS[name].ref)}, {expression(sheet, value)}),\n"
        for name, value in adopted_numbers(sheet).items()
        if value is not None
    )
    return (
        f"adopted_estimates = pd.DataFrame(\n    {{\n{rows}    }},\n"
        "    index=['here', 'workbench'],\n)\nadopted_estimates"
    )

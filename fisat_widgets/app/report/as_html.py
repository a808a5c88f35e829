"""A document as HTML, with no script and no need of any other file."""

from base64 import b64encode
from collections.abc import Sequence
from functools import cache

import jinja2

from fisat_widgets.app.files import exporting
from fisat_widgets.app.report.document import WIDTH, Block, Document, Picture


@exporting("report")
def html_bytes(document: Document) -> bytes:
    page = _templates().get_template("report.html.j2").render(document=document)
    return page.encode("utf-8", "replace")


def preview(blocks: Sequence[Block]) -> str:
    """A piece for another page, whose own `data-` attributes it must not repeat."""
    return _templates().get_template("blocks.html.j2").render(blocks=blocks, is_preview=True)


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__, "."),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "address": _address}
    return environment


def _address(picture: Picture) -> str:
    from fisat_widgets.charts.files import to_bytes

    svg = to_bytes(picture.figure, "svg", (WIDTH, picture.height))
    return f"data:image/svg+xml;base64,{b64encode(svg).decode()}"

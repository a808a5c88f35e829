"""A document as a Word file, with Word's own styles, so that it is easy to edit."""

from datetime import UTC, datetime
from io import BytesIO
from typing import Any

import docx
import numpy as np
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor

from fisat_widgets.app.files import MAKER
from fisat_widgets.app.report.document import WIDTH, Document, Heading, Paragraph, Picture, Table
from fisat_widgets.charts.files import to_bytes
from fisat_widgets.printable import printable

_FONT, _INK, _BLUE = "Arial", "1A1A1A", "0B5C8F"
# Each style's name in Word, its size in points, and the colours of its bar and its ground.
_PARAGRAPHS = {
    "plain": ("Body Text", 9.5, None),
    "small": ("Small Text", 9, None),
    "reference": ("Reference", 9, None),
    "verdict": ("Verdict", 10.5, (_BLUE, "E8F2F9")),
    "stop": ("Stop", 9.5, ("D55E00", "FBE7D9")),
    "caution": ("Caution", 9.5, ("E69F00", "FDF5E3")),
    "note": ("Side Note", 9, ("858585", "F2F2F2")),
}
_HEADINGS = {1: (17, _INK), 2: (12, _BLUE), 3: (10.5, _INK)}
_CELL, _NUMBER = "Table Text", "Table Number"
_LONGEST_PROPERTY = 255
# In inches: a character in a table, and the margins of a cell.
_CHARACTER, _MARGINS = 0.068, 0.17
_KEPT_TOGETHER = 15


def word_file(document: Document) -> bytes:
    word = _blank(document)
    for block in document.blocks:
        match block:
            case Heading():
                heading = word.add_heading(_text(block.text), block.level)
                heading.paragraph_format.page_break_before = block.new_page or None
            case Paragraph():
                _add_paragraph(word, block)
            case Picture():
                _add_picture(word, block)
            case Table():
                _add_table(word, block)
    word.save(file := BytesIO())
    return file.getvalue()


def _text(text: str) -> str:
    return printable(text.replace("\r\n", "\n"))


def _element(tag: str, *children: Any, **attributes: str) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{n}"): value for n, value in attributes.items()})
    element.extend(children)
    return element


def _last(element: Any, tag: str) -> Any:
    """The XML of what was added last, to set what python-docx has no property for."""
    return element.findall(f".//{qn(tag)}")[-1]


def _blank(document: Document) -> Any:
    word: Any = docx.Document()
    about, page = word.core_properties, word.sections[0]
    about.title = _text(document.title)[:_LONGEST_PROPERTY]
    about.author = about.last_modified_by = _text(document.author)[:_LONGEST_PROPERTY]
    about.comments, about.created = "", datetime.now(UTC)
    about.modified, about.identifier = about.created, MAKER
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = (page.page_width - Inches(WIDTH)) // 2
    page.top_margin, page.bottom_margin, page.footer_distance = Mm(14), Mm(16), Mm(8)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    _last(footer.part.element, "w:p").append(_element("fldSimple", _element("r"), instr="PAGE"))
    _set_styles(word.styles)
    return word


def _set_styles(styles: Any) -> None:
    def styled(name: str, size: float, before: float, after: float, box: Any = None) -> Any:
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        if box:
            bar = _element("left", val="single", sz="24", space="4", color=box[0])
            ground = _element("shd", val="clear", color="auto", fill=box[1])
            style.element.get_or_add_pPr().extend([_element("pBdr", bar), ground])
            style.paragraph_format.keep_together = True
        style.font.size, form = Pt(size), style.paragraph_format
        form.space_before, form.space_after, form.line_spacing = Pt(before), Pt(after), 1
        return style

    styled("Normal", 10, 0, 0).font.name = _FONT
    for name, size, box in _PARAGRAPHS.values():
        styled(name, size, 4 if box else 2, 4, box)
    for level, (size, color) in _HEADINGS.items():
        font = styled(f"Heading {level}", size, 8 * (level > 1), 2).font
        # The theme's font would win over a named one.
        font.element.rPr.remove(font.element.rPr.rFonts)
        font.color.rgb = RGBColor.from_string(color)
    caption = styled("Caption", 9, 4, 4).font
    caption.bold, caption.color.rgb = False, RGBColor.from_string(_INK)
    hanging = styles["Reference"].paragraph_format
    hanging.left_indent, hanging.first_line_indent, hanging.space_after = Pt(16), Pt(-16), Pt(0)
    styled(_CELL, 8.5, 1, 1)
    styled(_NUMBER, 8.5, 1, 1).paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _add_paragraph(word: Any, block: Paragraph) -> None:
    paragraph = word.add_paragraph(style=_PARAGRAPHS[block.style][0])
    if block.lead:
        is_verdict = block.style == "verdict"
        lead = paragraph.add_run(_text(block.lead) + ("\n" if is_verdict else " "))
        lead.bold, lead.font.size = True, Pt(14) if is_verdict else None
    paragraph.add_run(_text(block.text))


def _add_picture(word: Any, block: Picture) -> None:
    png = to_bytes(block.figure, "png", (WIDTH, block.height))
    word.add_picture(BytesIO(png), width=Inches(WIDTH))
    _last(word.element, "wp:docPr").set("descr", _text(block.caption))
    word.paragraphs[-1].paragraph_format.keep_with_next = True
    word.add_paragraph(_text(block.caption), "Caption")


def _add_table(word: Any, block: Table) -> None:
    if block.caption:
        word.add_paragraph(_text(block.caption), "Caption").paragraph_format.keep_with_next = True
    lines = [block.head, *(row.cells for row in block.rows)]
    table = word.add_table(0, len(block.head))
    table.autofit = False
    rules = (_element(side, val="single", sz="4", color="BBBBBB") for side in ("bottom", "insideH"))
    grid = _last(word.element, "w:tbl")
    _last(grid, "w:tblLayout").addprevious(_element("tblBorders", *rules))
    for column, width in zip(table.columns, _widths(block), strict=True):
        column.width = Inches(width)
    # A style is looked up by a search of them all, which is too slow for each cell.
    styles = [word.styles[name].style_id for name in (_CELL, _NUMBER)]
    for number, line in enumerate(lines):
        row, is_head = table.add_row(), number == 0
        flags = ["cantSplit", *["tblHeader"] * is_head]
        grid[-1].get_or_add_trPr().extend(map(_element, flags))
        for place, element in enumerate(grid[-1].iter(qn("w:p"))):
            element.style = styles[place in block.numbers]
        is_kept = is_head or number < len(block.rows) <= _KEPT_TOGETHER
        for cell, text in zip(row.cells, line, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph.paragraph_format.keep_with_next = is_kept or None
            paragraph.add_run(_text(text)).bold = is_head or None


def _widths(table: Table) -> list[float]:
    """No word or number is broken if that can be helped. The rest goes to the longest texts."""
    columns = list(zip(table.head, *(row.cells for row in table.rows), strict=True))
    words = np.array([max(map(len, " ".join(each).split()), default=1) for each in columns])
    least = words * _CHARACTER + _MARGINS
    wanted = np.array([max(map(len, each)) for each in columns]) - words + 0.1
    widths = least + max(WIDTH - least.sum(), 0) * wanted / wanted.sum()
    return list(widths * WIDTH / widths.sum())

"""Text files and pasted blocks: their encoding, and what parts their cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets.data.reading import limits
from fisat_widgets.data.reading.cell_grid import CellGrid
from fisat_widgets.data.reading.cells import CellType, as_cell, reads_either_way, type_of
from fisat_widgets.data.reading.refusals import Advice, AmbiguousInput, Refusal
from fisat_widgets.data.reading.wording import quoted

# The text in a file's bytes, whatever its encoding.

_UNICODE = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp949": "Korean",
    "euc_jp": "Japanese, Unix",
    "koi8_r": "Cyrillic, Unix",
    "cp866": "Cyrillic, DOS",
    "iso8859_2": "Central European, Unix",
    "cp850": "Western European, DOS",
    "mac_roman": "Western European, old Mac",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_FOREIGN = re.compile(rb"[\x80-\xff]+")
_BYTES_JUDGED = 200_000
_CELLS_JUDGED = 200
# Before a code page, for UTF-8 to which an older program has added: "utf-8+cp1252".
_MIXED = "utf-8+"
_ADDED_TO_UTF8 = ("cp1252", "cp1250", "cp1251", "cp1254", "cp1256", "cp874", "mac_roman")
# In Chinese or Thai, up to one word in twenty is also sound UTF-8 by chance.
_SHARE_OF_UTF8 = 0.1


def decode(content: bytes, encoding: str, is_guess: bool) -> str:
    text = content.decode(encoding, "replace") if is_guess else _as_told(content, encoding)
    text = text.rstrip("\x1a").replace("\0", "")  # databases pad their fields with NUL
    if len(_CONTROL.findall(text, 0, 100_000)) > min(len(text), 100_000) / 20:
        raise Refusal(
            "This is not a table that can be read. Use CSV or other text, xlsx, xls, ods, rda or "
            "rds. FiSAT's own files cannot be opened: copy the grid in FiSAT and paste it.",
            code="not_a_table",
        )
    return text


def check_encoding(encoding: Any) -> None:
    try:
        b" ".decode("utf-8" if encoding is None else str.removeprefix(encoding, _MIXED), "ignore")
    except (LookupError, TypeError, ValueError):
        cause = f"{encoding!r} is not known. Give a name such as 'utf-8' or 'cp1252'."
        raise Refusal(cause, code="unknown_encoding", about="encoding") from None


def _as_told(content: bytes, encoding: str) -> str:
    if (older := encoding.removeprefix(_MIXED)) != encoding:
        content = _FOREIGN.sub(lambda run: _as_utf8(run[0], older), content)
        encoding = "utf-8"
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        cause = f"Line {line} is not text in {encoding}."
        raise Refusal(cause, Advice("Change {encoding}."), code="wrong_encoding") from None


def _as_utf8(letters: bytes, older: str) -> bytes:
    return letters if _is_utf8(letters) else letters.decode(older, "replace").encode()


def _is_utf8(content: bytes) -> bool:
    return content.decode(errors="ignore").encode() == content


def guessed_encoding(content: bytes) -> str:
    import chardet

    known = (*_UNICODE, *CODE_PAGES)
    found = chardet.detect(_words_in(content), include_encodings=known, prefer_superset=True)
    return (found["encoding"] or "utf-8").lower()


def _words_in(content: bytes) -> bytes:
    """Each word once. Figures would drown the words."""
    if re.search(rb"(\0{1,3}[^\0]){8}", content[:1000]):  # UTF-16, whose bytes go in pairs
        return content
    words = _pieces(content, rb"[\d,;\t\r\n\0/-]+")
    return b" ".join(word for word in words if len(word) > 1)  # the space in 1 200 is no word


def _pieces(content: bytes, between: bytes) -> list[bytes]:
    """The distinct pieces of the stretch that has the first foreign letter."""
    foreign = None if content.isascii() else _FOREIGN.search(content)
    start = max(foreign.start() - 1000, 0) if foreign else 0
    pieces = re.split(between, content[start : start + _BYTES_JUDGED])
    is_cut = start + _BYTES_JUDGED < len(content)
    return list(dict.fromkeys(pieces[:-1] if is_cut else pieces))


def encoding_question(content: bytes, guess: str, separator: str) -> AmbiguousInput | None:
    """Where a wrong guess could change the numbers, and not only the look of a word."""
    if guess.startswith(("utf-16", "utf-32")) or content.isascii() or _is_utf8(content):
        return None
    return _question_of_mixture(content, guess) or _question_of_signs(content, guess, separator)


def _question_of_mixture(content: bytes, guess: str) -> AmbiguousInput | None:
    """A name that is stored in two ways would be taken for two species."""
    runs = {run[0] for run in _FOREIGN.finditer(content)}
    if not guess.startswith("utf") and sum(map(_is_utf8, runs)) < _SHARE_OF_UTF8 * len(runs):
        return None
    start, end = next(run for run in _FOREIGN.finditer(content) if not _is_utf8(run[0])).span()
    line = content.count(b"\n", 0, start) + 1
    before = re.split(rb"\W", content[max(start - 10, 0) : start])[-1]
    word = before + content[start:end][:20] + re.split(rb"\W", content[end : end + 10])[0]
    choices = {_label(word, page): _MIXED + page for page in _ADDED_TO_UTF8}
    if not guess.startswith("utf"):
        choices[f"{word.decode(guess, 'replace')} (no part is UTF-8)"] = guess
    question = f"Part of this text is in UTF-8, but line {line} is not. What does it say there?"
    return AmbiguousInput(question, "encoding", choices)


def _question_of_signs(content: bytes, guess: str, separator: str) -> AmbiguousInput | None:
    """The guess goes by words, and a lone sign is none: a Mac's 10–12 is 10Ð12 to Windows."""
    cells = _pieces(content, rb'[\r\n"%s]+' % re.escape(separator.encode()))
    for cell in islice((cell for cell in cells if not cell.isascii()), _CELLS_JUDGED):
        if _is_word(guessed := cell.decode(guess, "replace").strip()):
            better = [page for page in CODE_PAGES if not _is_word(cell.decode(page, "replace"))]
            if choices := {_label(cell, page): page for page in better}:
                return AmbiguousInput(
                    f"The encoding of this text is in doubt. What should {quoted(guessed)} say?",
                    "encoding",
                    choices | {f"{guessed}, as it is": guess},
                )
    return None


def _is_word(text: str) -> bool:
    """Not a value, nor a numbered month such as 1月."""
    return type_of(as_cell(text)) is CellType.WORD and not re.search(r"\d[月월]", text)


def _label(cell: bytes, page: str) -> str:
    return f"{cell.decode(page, 'replace').strip()} ({CODE_PAGES[page]})"


# Text files and pasted blocks: what parts their cells.

_SAMPLE_LINES = 120
_COMMENT = re.compile(r"#(?!\d|\w+[/!?])")  # not #1978, nor #DIV/0!
_SPACED_CELL = re.compile(
    r""" "[^"]*"
      | \d[\d.,]*\ +[-–]\ +\d[\d.,]*(?=\s) (?#a range, tried only where the rows call for it)
      | \S+ (?:\ [(\[][^)\]]*[)\]])? """,
    re.VERBOSE,
)
_SPACED_WORD = re.compile(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?')


def text_grid(text: str) -> CellGrid:
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _check_width(text)
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text, re.IGNORECASE):
        text, separator = text[declared.end() - 1 :], declared[1]
    else:
        separator = separator_in(text)
    try:
        grid = _grid(text, separator)
    except csv.Error:
        cause = 'A cell of this text never ends. Look for a quotation mark (") that is not closed.'
        raise Refusal(cause, code="open_quote") from None
    if '"' in text:
        _check_quotes(grid)
    return _without_padding(grid) if separator == "\t" else grid


def _check_width(text: str) -> None:
    """Before any parser sees it: a line of millions of cells can crash one."""
    for start in range(0, len(text), limits.COLUMNS // 2):
        if text.find("\n", start, start + limits.COLUMNS // 2) < 0:
            end = text.find("\n", start)
            line = text[text.rfind("\n", 0, start) + 1 : end if end > 0 else None]
            spaces = len(line[: 40 * limits.COLUMNS].split())
            limits.check_cells(1, max(spaces - 1, *map(line.count, "\t;|,")) + 1)
            if len(line) > 40 * limits.COLUMNS:
                cause = "A line of this text is too long to be a row. Save it again."
                raise Refusal(cause, code="row_too_long")


def _grid(text: str, separator: str) -> CellGrid:
    if separator == " ":
        faults: list[str] = []
        grid = CellGrid.from_rows(_with_corner(_spaced_rows(text, faults)), separator)
        return replace(grid, fault="".join(faults[:1]))
    return CellGrid.from_rows(_with_corner(split_rows(text, separator)), separator)


def split_rows(text: str, separator: str) -> Iterator[list[str]]:
    # As bytes, since a StringIO takes four for each letter.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), "utf-8", newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def separator_in(text: str) -> str:
    """What parts the cells: a tab, a semicolon, a bar, a comma, or a space for any run of them."""
    filled = (line for line in text[:1_000_000].split("\n") if line.strip())
    lines = [line for line in islice(filled, _SAMPLE_LINES) if not _COMMENT.match(line)]
    with_digits = [line for line in lines if re.search(r"\d", line)] or lines
    scores = {}
    for separator in "\t;|,":
        rows = [next(csv.reader([line[:5000]], delimiter=separator)) for line in with_digits]
        if sum(len(row) > 1 for row in rows) >= max(1, len(rows) / 3):
            cells = (as_cell(cell) for row in rows for cell in row[:30])
            scores[separator] = sum(type_of(cell).is_value for cell in cells)
    best = max(scores, key=scores.__getitem__, default=" ")
    if best == "," and _commas_are_decimal(lines):
        best = next(iter(scores)) if len(scores) > 1 else " "
    aligned = (re.search(r"(^|\t) *[\d.,]+  +[\d.,]+( |\t|$)", line) for line in with_digits)
    if best == "\t" and any(aligned):
        best = " "  # typed by hand, with tabs and spaces mixed
    values = [as_cell(line) for line in with_digits]
    if best == " " and sum(type_of(line).is_value for line in values) > len(values) / 2:
        return "\t"  # one column, whose header may hold spaces
    return best


def _commas_are_decimal(lines: list[str]) -> bool:
    first = next((n for n, line in enumerate(lines) if re.match(r"\s*\d", line)), 0)
    words = [re.split(r"[\s;|]+", line.strip()) for line in lines[max(first - 1, 0) :]]
    with_commas = [word for line in words for word in line if "," in word]
    if not all(re.fullmatch(r"\d[\d.]*,\d+(-\d+,\d+|\+)?", word) for word in with_commas):
        return False
    if re.fullmatch(r"(19|20)\d\d,(19|20)\d\d", lines[first].strip()):
        return False
    ragged = len(with_commas) < len(words)
    return first > 0 or ragged or len(words[-1]) > 1


def _spaced_rows(text: str, faults: list[str]) -> Iterator[list[str]]:
    """Cells parted by spaces. A blank cell leaves no trace, so each row must be complete."""
    lines = text.split("\n")
    sample = [line for line in lines[:_SAMPLE_LINES] if re.search(r"\d", line)]
    ranged = sum(bool(re.match(r"\s*[\d.,]+ +[-–] +\d", line)) for line in sample)
    pattern = _SPACED_CELL if ranged > 0.8 * len(sample) else _SPACED_WORD

    def split(line: str) -> list[str]:
        if "#" in line and (comment := re.search(r"(?<=\d)\s+#", line)):
            return [*split(line[: comment.start()]), "#" + line[comment.end() :].strip()]
        if pattern is _SPACED_WORD and not re.search(r'["(\[]', line):
            return line.split()
        return [cell.strip('"') for cell in pattern.findall(line)]

    records = [cells for cells in map(split, sample) if cells[0] != "#"]
    width = Counter(map(len, records)).most_common(1)[0][0] if records else 0
    commented = bool(records) and records[len(records) // 2][-1].startswith("#")
    for number, line in enumerate(lines, 1):
        cells = split(line)
        if cells[:1] == ["#"] and len(cells) > 3 and type_of(cells[-1]) is not CellType.WORD:
            cells = [""] * (len(cells) == width and not commented) + cells[1:]  # a header
        if commented and len(cells) == width - 1 > 0 and not cells[-1].startswith("#"):
            cells.append("")
        if len(cells) != width and cells:
            refitted = _refitted(line, cells, width, is_first=line in sample[:1])
            if refitted is None and not faults:
                faults.append(
                    f"Row {number} has {len(cells)} values and most rows have {width}. With spaces "
                    "between cells there is no telling which are blank: type 0 (or NA) in the "
                    "empty cells, or save the table as CSV."
                )
            cells = refitted or cells
        yield cells


def _refitted(line: str, cells: list[str], width: int, is_first: bool) -> list[str] | None:
    """A row with another number of words than the rest: a header, a title, or else a fault."""
    widely_spaced = re.split(r"\s{2,}", line.strip())
    if len(widely_spaced) == width:
        return widely_spaced
    types = [type_of(as_cell(cell)) for cell in cells]
    if is_first and len(cells) == width - 1:
        return cells
    if types[0].is_value and types.count(CellType.WORD) < len(cells) / 2:
        return None
    extra = len(cells) - width
    if extra > 0 and types[extra + 1 :] and CellType.WORD not in types[extra + 1 :]:
        return [" ".join(cells[: extra + 1]), *cells[extra + 1 :]]
    return cells if extra == -1 and cells[0] != "#" else [line.strip()]


def _with_corner(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """R, and a block that lost its leading tab, give the first column no cell in the header."""
    head = list(islice(rows, 30))
    filled = [row for row in head if row]
    if len(filled) > 2 and all(len(row) == len(filled[0]) + 1 for row in filled[1:]):
        header, *body = filled
        numbered = all(row[0].isdigit() for row in body) and len({r[0] for r in body}) == len(body)
        of_values = type_of(as_cell(header[0])).is_value
        two_lengths = numbered and all(row[1].strip() for row in body) and body[0][0] == "1"
        if any(row[-1].strip() for row in body) and (of_values or two_lengths):
            header.insert(0, "")
    return chain(head, rows)


def _check_quotes(grid: CellGrid) -> None:
    """A quotation mark left open swallows the rows that follow it."""
    width = grid.codes.shape[1]
    for code, cell in enumerate(grid.values):
        if isinstance(cell, str) and "\n" in cell:
            rest = cell.partition("\n")[2]
            if rest.count(grid.separator) >= width - 1 and re.search(r"\d", rest):
                row = grid.rows[(grid.codes == code).any(axis=1)][0]
                cause = f'Row {row} opens a quotation mark (") and does not close it.'
                raise Refusal(cause, code="open_quote")


def _without_padding(grid: CellGrid) -> CellGrid:
    """Close up tabs typed to align columns: every row then has the same number of values."""
    filled = grid.codes != 0
    counts = filled.sum(axis=1)
    width = counts.max(initial=0)
    if not 1 < width < filled.shape[1] or not np.isin(counts, (1, width)).all():
        return grid
    if (counts[np.argmax(counts == width) : len(counts) - 1] != width).any():
        return grid
    order = np.argsort(~filled, axis=1, kind="stable")[:, :width]
    return replace(grid, codes=np.take_along_axis(grid.codes, order, 1), columns=np.arange(width))


# A table as text that `read_table` reads back to the very same numbers.


def table_text(frame: pd.DataFrame) -> str:
    """Cells parted by tabs, with the units in the headers and the sign of a plus group."""
    cells = frame.map(_written)
    if frame.attrs.get("plus_group"):
        first = frame.columns[0]
        cells.loc[frame[first] == frame[first].max(), first] += "+"
    units = frame.attrs.get("units", {})
    cells = cells.rename(columns={name: f"{name} ({unit})" for name, unit in units.items()})
    return cells.to_csv(sep="\t", index=False, lineterminator="\n")


def _written(value: Any) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return str(value.date())
    if not isinstance(value, float):
        return str(value)
    text = str(value).removesuffix(".0")
    return text + "0" if reads_either_way(text) else text  # 1.125 could be over a thousand

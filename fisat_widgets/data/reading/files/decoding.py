"""The text in a file's bytes, whatever its encoding."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from fisat_widgets.data.reading.cells.months import translation
from fisat_widgets.errors import InputError
from fisat_widgets.warning import GradedWarning, note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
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
_STRAY = re.compile("[\udc80-\udcff]")
_WESTERN = re.compile(r"[\x00-\x7fáàâãäçéèêëíîïñóôõöúùûüßœøåæº°ª–—’“”µ±\xa0]*")


def decode(content: bytes, encoding: str | None, notes: list[GradedWarning]) -> str:
    text = _as_told(content, encoding) if encoding else _decoded(content, notes)
    text = text.rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, 100_000):
        raise InputError(
            "This is not a table that can be read. Use CSV or other text, xlsx, xls, ods, rda or "
            "rds. FiSAT's own files cannot be opened: copy the grid in FiSAT and paste it."
        )
    return text


def check_encoding(encoding: Any) -> None:
    try:
        b" ".decode("utf-8" if encoding is None else encoding, "ignore")
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f"encoding: {encoding!r} is not known. Give a name such as 'utf-8' or 'cp1252'."
        ) from None


def _as_told(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"Line {line} is not text in {encoding}. Pass another encoding.") from None


def _decoded(content: bytes, notes: list[GradedWarning]) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    start = content[:2000]
    for zeros, encoding in ((start[1::2], "utf-16-le"), (start[::2], "utf-16-be")):
        if zeros.count(0) > 0.4 * len(start):
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode("utf-8-sig", errors="surrogateescape")
    if len(re.findall("[\u00a1-\u00ff]", text[:200_000])) > len(_STRAY.findall(text[:200_000])):
        # UTF-8, with a few letters typed in later by an older program.
        return _STRAY.sub(
            lambda found: bytes([ord(found[0]) & 0xFF]).decode("cp1252", "replace"), text
        )
    encoding = _legacy_encoding(content)
    guess = f"The text is read as {encoding}. If its letters look wrong, pass another encoding."
    notes.append(note("encoding", guess))
    return content.decode(encoding, errors="replace")


def _legacy_encoding(content: bytes) -> str:
    """A table has too few words to tell Western code pages apart, so Windows' own is favoured."""
    words = b" ".join(islice(_foreign_words(content[:2_000_000]), 500))
    western = {} if re.search(rb"[\x80-\xff]{4}", words) else _western_readings(words)
    in_figures = re.search(rb"\d[-/.]\d\d?[-/.]\d", content[:20_000])
    if not in_figures and (by_months := _spells_months(content[:200_000], western)):
        return by_months
    if western:  # a wrong code page puts capitals within words: dÇcembre
        return min(western, key=lambda each: len(re.findall("[a-z][À-Ý]", western[each])))
    from charset_normalizer import from_bytes

    best = from_bytes(words, cp_isolation=list(CODE_PAGES)).best()
    return best.encoding if best else "cp1252"


def _spells_months(content: bytes, likely: Iterable[str]) -> str | None:
    """The code page in which the most cells are names of months."""
    cells = dict.fromkeys(re.split(rb"[\r\n\t,;\"]+", content))
    foreign = list(islice((cell for cell in cells if not cell.isascii()), 60))
    plain = list(
        islice(
            (cell.decode() for cell in cells if cell.isascii() and re.search(rb"[A-Za-z]", cell)),
            60,
        )
    )
    scores = {}
    for encoding in dict.fromkeys([*likely, *CODE_PAGES]):
        texts = [cell.decode(encoding, "replace").strip() for cell in foreign]
        months = translation(texts + plain)
        scores[encoding] = len(months.texts.keys() & texts) if months else 0
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else None


def _western_readings(words: bytes) -> dict[str, str]:
    texts = {each: words.decode(each, "replace") for each in ("cp1252", "mac_roman", "cp850")}
    return {each: text for each, text in texts.items() if _WESTERN.fullmatch(text.lower())}


def _foreign_words(content: bytes) -> Iterator[bytes]:
    return (word for word in dict.fromkeys(re.split(rb"[\s,;]+", content)) if not word.isascii())

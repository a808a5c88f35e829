"""The text in a file's bytes, whatever its encoding."""

import re
from typing import Any

from fisat_widgets.data.reading.refusals import Advice, Refusal
from fisat_widgets.warning import GradedWarning, note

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
_WORDS_JUDGED = 200_000


def decode(content: bytes, encoding: str | None, notes: list[GradedWarning]) -> str:
    text = _as_told(content, encoding) if encoding else _as_detected(content, notes)
    text = text.rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, 100_000):
        raise Refusal(
            "This is not a table that can be read. Use CSV or other text, xlsx, xls, ods, rda or "
            "rds. FiSAT's own files cannot be opened: copy the grid in FiSAT and paste it.",
            code="not_a_table",
        )
    return text


def check_encoding(encoding: Any) -> None:
    try:
        b" ".decode("utf-8" if encoding is None else encoding, "ignore")
    except (LookupError, TypeError, ValueError):
        raise Refusal(
            f"{encoding!r} is not known. Give a name such as 'utf-8' or 'cp1252'.",
            code="unknown_encoding",
            about="encoding",
        ) from None


def _as_told(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise Refusal(
            f"Line {line} is not text in {encoding}.",
            Advice("Change {encoding}."),
            code="wrong_encoding",
        ) from None


def _as_detected(content: bytes, notes: list[GradedWarning]) -> str:
    import chardet

    known = (*_UNICODE, *CODE_PAGES)
    found = chardet.detect(_words_in(content), include_encodings=known, prefer_superset=True)
    encoding = found["encoding"] or "utf-8"
    if not (content.isascii() or encoding.lower().startswith("utf")):
        text = f"The text is read as {encoding}. If letters look wrong, choose another encoding."
        notes.append(note("encoding", text))
    return content.decode(encoding, errors="replace")


def _words_in(content: bytes) -> bytes:
    """Each word once, from around the first foreign letter. Figures would drown the words."""
    if b"\0" in content[:1000]:  # UTF-16, whose pairs of bytes must stay together
        return content
    foreign = None if content.isascii() else re.search(rb"[\x80-\xff]", content)
    start = max(foreign.start() - 1000, 0) if foreign else 0
    pieces = re.split(rb"[\d,;.\t\r\n/-]+", content[start : start + _WORDS_JUDGED])
    is_cut = start + _WORDS_JUDGED < len(content)
    words = dict.fromkeys(pieces[:-1] if is_cut else pieces)
    return b" ".join(word for word in words if len(word) > 1)  # the space in 1 200 is no word

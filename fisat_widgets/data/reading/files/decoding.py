"""The text in a file's bytes, whatever its encoding."""

import codecs
import re
from collections.abc import Iterator
from itertools import islice

from fisat_widgets.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_STRAY = re.compile("[\udc80-\udcff]")
_WESTERN = re.compile(r"[\x00-\x7fáàâãäçéèêëíîïñóôõöúùûüßœøåæº°ª–—’“”µ±\xa0]*")


def decode(content: bytes) -> str:
    text = _decoded(content).rstrip("\x00\x1a")
    if _CONTROL.search(text, 0, 100_000):
        raise InputError(
            "This is not a table that can be read. Use CSV or other text, xlsx, xls, ods, rda or "
            "rds. FiSAT's own files cannot be opened: copy the grid in FiSAT and paste it."
        )
    return text


def _decoded(content: bytes) -> str:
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
    return content.decode(_legacy_encoding(content), errors="replace")


def _legacy_encoding(content: bytes) -> str:
    """A table has too few words to tell Western code pages apart, so Windows' own is favoured."""
    words = b" ".join(islice(_foreign_words(content[:2_000_000]), 500))
    western = {} if re.search(rb"[\x80-\xff]{4}", words) else _western_readings(words)
    if western:  # a wrong code page puts capitals within words: dÇcembre
        return min(western, key=lambda each: len(re.findall("[a-z][À-Ý]", western[each])))
    from charset_normalizer import from_bytes

    best = from_bytes(words).best()
    return best.encoding if best and not best.encoding.startswith("utf") else "cp1252"


def _western_readings(words: bytes) -> dict[str, str]:
    texts = {each: words.decode(each, "replace") for each in ("cp1252", "mac_roman", "cp850")}
    return {each: text for each, text in texts.items() if _WESTERN.fullmatch(text.lower())}


def _foreign_words(content: bytes) -> Iterator[bytes]:
    return (word for word in dict.fromkeys(re.split(rb"[\s,;]+", content)) if not word.isascii())

"""Printing the field's symbols where the output has a code page without them, as on Windows."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "fisat_widgets.spelled"
_SPELLINGS = {
    "∞": "inf",
    "′": "'",
    "−": "-",
    "–": "-",
    "—": "-",
    "×": "x",
    "±": "+/-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "√": "sqrt",
    "°": "deg ",
    "²": "^2",
    "³": "^3",
    "⁄": "/",
    "·": "*",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
}


def spell_symbols_in_output() -> None:
    """Let `print` write L∞ as Linf where it would have failed. Nothing else changes."""
    codecs.register_error(_HANDLER, _spell)
    stream = sys.stdout
    if isinstance(stream, io.TextIOWrapper) and not stream.closed:
        can_fail = stream.errors in ("strict", "surrogateescape")
        if can_fail and not codecs.lookup(stream.encoding).name.startswith("utf"):
            stream.reconfigure(errors=_HANDLER)


def _spell(error: UnicodeError) -> tuple[str | bytes, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    try:
        return codecs.lookup_error("surrogateescape")(error)
    except UnicodeEncodeError:
        return "".join(map(_spelled, error.object[error.start : error.end])), error.end


def _spelled(symbol: str) -> str:
    name = unicodedata.name(symbol, "")
    if name.startswith("GREEK"):
        letter = name.partition(" LETTER ")[2].partition(" WITH ")[0].lower()
        if letter:
            return letter.title() if symbol.isupper() else letter
    if symbol.isascii() or symbol in _SPELLINGS:
        return _SPELLINGS.get(symbol, symbol)
    if (parts := unicodedata.normalize("NFKD", symbol)) != symbol:
        return "".join(map(_spelled, parts))
    if name.startswith("COMBINING"):
        return ""
    return symbol.encode("ascii", "backslashreplace").decode()

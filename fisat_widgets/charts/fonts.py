"""Finding fonts on this computer for letters that matplotlib's own font lacks."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from matplotlib import font_manager, ft2font
from matplotlib.text import Text

NO_FONT = (
    "Some letters are drawn as boxes: no font on this computer has them. "
    "Install one (such as Noto Sans for that script), or use Latin letters."
)


def give_fonts(texts: Iterable[Text]) -> bool:
    """Give each text the further fonts that it needs. False if some letters have none."""
    complete = True
    for text in texts:
        if not text.get_text().isascii():
            own = font_manager.findfont(text.get_fontproperties())
            families, lacking = _fonts_for(_lacking(own, frozenset(text.get_text())))
            text.set_fontfamily([*text.get_fontfamily(), *families])
            complete &= not lacking
    return complete


def _lacking(path: str, letters: frozenset[str]) -> frozenset[str]:
    font = font_manager.get_font(path)
    return frozenset(
        each for each in letters if each.isprintable() and not font.get_char_index(ord(each))
    )


@cache
def _fonts_for(letters: frozenset[str]) -> tuple[tuple[str, ...], frozenset[str]]:
    """The families that have these letters, and the letters that none has."""
    families = []
    # The folders are searched, since matplotlib's own list misses fonts installed after it.
    for path in sorted(font_manager.findSystemFonts() if letters else (), key=_plain_first):
        # A file may be damaged, or hold only pictures.
        with suppress(RuntimeError, OSError, NotImplementedError):
            font = ft2font.FT2Font(path)
            found = {each for each in letters if font.get_char_index(ord(each))}
            # Last Resort has a box for every letter.
            if found and "lastresort" not in font.family_name.lower().replace(" ", ""):
                font_manager.fontManager.addfont(path)
                families.append(font_manager.ttfFontProperty(font).name)
                letters -= found
        if not letters:
            break
    return tuple(families), letters


def _plain_first(path: str) -> tuple[bool, bool, str]:
    name = Path(path).stem.lower()
    styled = any(word in name for word in ("bold", "italic", "oblique", "light", "thin", "black"))
    return styled, "sans" not in name, name

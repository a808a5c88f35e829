"""The names of months in every language, from the Unicode CLDR by way of Babel."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

from babel import Locale, localedata

from fisat_widgets.data.reading.vocabulary import role_of, word_set, words

# Their names never disagree, so a single cell can be judged, and a table may mix them.
_COMMON_LANGUAGES = ("en", "es", "es_PE", "fr", "pt", "id", "ms", "fil")
# Indonesian spellings that are still typed, and are not in the CLDR.
_OLDER = {"pebruari": 2, "mrt": 3, "agt": 8, "ags": 8, "agst": 8, "nopember": 11}
# Regions whose months differ from those of their language.
_REGIONS = word_set("ar_DZ ar_IQ ar_MA ar_MR ar_SY bn_IN de_AT fa_AF fr_CA fr_MA yo_BJ")
_ENGLISH = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR = re.compile(r"\d{4}")
_LONGEST = 50
_LOADED_AT_ONCE = 8


class Translation(NamedTuple):
    """texts: each date as it is written, and the same with an English month."""

    language: str
    texts: dict[str, str]


@cache
def common_months() -> dict[str, int]:
    """The month that each name stands for, or its first three letters or more."""
    names = [(_key(name), n) for each in _COMMON_LANGUAGES for name, n in _months(each).items()]
    starts = defaultdict(set)
    for name, number in [*names, *_OLDER.items()]:
        for letters in range(3, len(name) + 1):
            starts[name[:letters]].add(number)
    return {start: min(numbers) for start, numbers in starts.items() if len(numbers) == 1}


@cache
def common_weekdays() -> frozenset[str]:
    names = [name for each in _COMMON_LANGUAGES for name in _names(Locale.parse(each).days, "wide")]
    names += _names(Locale("en").days, "abbreviated")
    return frozenset(word for name in names for word in words(name)) - common_months().keys()


def month_name(number: int) -> str:
    return _ENGLISH[number - 1]


def translation(texts: Iterable[str]) -> Translation | None:
    """By the language that explains the most texts, if it explains more than the common languages.

    Languages disagree: listopad is November in Polish, and October in Croatian.
    """
    found: dict[str, dict[str, tuple[int, tuple[str, ...]]]] = defaultdict(dict)
    for text in texts:
        if len(text) <= _LONGEST and role_of(text) in ("", "date", "month", "year"):
            for language, month, rest in _months_in(text):
                found[language].setdefault(text, (month, rest))
    readings = {
        language: english
        for language, own in found.items()
        if _are_enough(own.values()) and (english := _in_english(language, own))
    }
    scores = Counter({language: len(each) for language, each in readings.items()})
    best = [language for language, score in scores.items() if score == max(scores.values())]
    if not best or any(readings[each] != readings[best[0]] for each in best):
        return None
    if all(_is_common(text, found[best[0]][text][0]) for text in readings[best[0]]):
        return None
    language = min(best, key=len).partition("_")[0]
    return Translation(Locale("en").languages.get(language, language), readings[best[0]])


def _is_common(text: str, month: int) -> bool:
    return any(common_months().get(word) == month for word in words(text))


def _months_in(text: str) -> Iterator[tuple[str, int, tuple[str, ...]]]:
    """Each language with a month in the text, the longest name first, and the other words."""
    found = words(text)
    for size in range(len(found), 0, -1):
        for start in range(len(found) - size + 1):
            for language, month in _all_names().get(_joined(found[start : start + size]), ()):
                yield language, month, (*found[:start], "", *found[start + size :])


def _are_enough(found: Iterable[tuple[int, tuple[str, ...]]]) -> bool:
    """Among hundreds of languages a word or two is a month by chance, but not beside a year."""
    weights = {month: 1 for month, _ in found}
    weights |= {month: 3 for month, rest in found if any(map(_YEAR.fullmatch, rest))}
    return sum(weights.values()) >= 3


def _in_english(language: str, found: dict[str, tuple[int, tuple[str, ...]]]) -> dict[str, str]:
    kept = {
        text: (month, rest)
        for text, (month, rest) in found.items()
        if all(not word or word.isdecimal() or word in _date_words(language) for word in rest)
    }
    english = {}
    for text, (month, rest) in kept.items() if _are_enough(kept.values()) else ():
        parts = [word or month_name(month) for word in rest if not word or word.isdecimal()]
        if language == "th" and re.fullmatch(r"[3-9]\d", parts[-1]):
            parts[-1] = "25" + parts[-1]  # Thai years are Buddhist, even when cut short
        english[text] = "-".join(parts)
    return english


@cache
def _date_words(language: str) -> frozenset[str]:
    """The other words that a language writes in its dates, such as 年, г. and the weekdays."""
    locale = Locale.parse(language)
    patterns = [*locale.date_formats.values(), *locale.datetime_skeletons.values()]
    texts = [re.sub(r"%\(\w+\)s", " ", each.format) for each in patterns]
    texts += [*locale.days["format"]["wide"].values(), "พ.ศ. ค.ศ."]
    return frozenset(word for text in texts for word in words(text))


@cache
def _all_names() -> dict[str, list[tuple[str, int]]]:
    """Each name of a month, with its languages."""
    months = defaultdict(list)
    for language in _each_language():
        names = _months(language)
        shared = _shared(names)
        keys = {key: n for name, n in names.items() if (key := _key(name)) not in shared}
        # People also cut a name to three letters, where the CLDR has four or no short form.
        starts = Counter(key[:3] for key, _ in {(key[:3], number) for key, number in keys.items()})
        keys |= {key[:3]: n for key, n in keys.items() if starts[key[:3]] == 1 and key.isalpha()}
        for key, number in keys.items():
            # M1 and T2 are samples as often.
            if not re.fullmatch(r"[a-z]?\d*|[a-z]{2}", key) or f"{key}." in names:
                months[key].append((language, number))
    return dict(months)


def _shared(names: dict[str, int]) -> set[str]:
    """Names of two months that differ only in their accents."""
    times = Counter(key for key, _ in {(_key(name), number) for name, number in names.items()})
    return {key for key, months in times.items() if months > 1}


def _each_language() -> Iterator[str]:
    """Each in all its scripts. Babel is made to forget them, as together they take 170 MB."""
    known = localedata.locale_identifiers()
    plain = {name for name in known if re.fullmatch(r"[a-z]+(_[A-Z][a-z]{3})?", name)}
    languages = sorted(plain.union(_COMMON_LANGUAGES, _REGIONS))
    for start in range(0, len(languages), _LOADED_AT_ONCE):
        yield from languages[start : start + _LOADED_AT_ONCE]
        localedata.clear_caches()


def _months(language: str) -> dict[str, int]:
    return _names(Locale.parse(language).months, "wide", "abbreviated")


def _names(contexts: Any, *widths: str) -> dict[str, int]:
    """The number of each name, as it is written within a date or alone."""
    listed = (context[width] for context in contexts.values() for width in widths)
    return {name: number for names in listed for number, name in names.items()}


def _key(name: str) -> str:
    return _joined(words(name))


def _joined(found: Iterable[str]) -> str:
    return "".join(str(int(word)) if word.isdecimal() else word for word in found)

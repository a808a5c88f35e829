"""One small made-up data set, and the means to write it in many forms."""

import io
import zipfile
from contextlib import contextmanager

import numpy as np
import openpyxl
import pytest

import fisat_widgets as fw

MIDLENGTHS = [10.5, 11.5, 12.5, 13.5, 14.5]
DATES = ["2020-01-15", "2020-02-15", "2020-04-15"]
COUNTS = np.array([[3, 0, 1], [1200, 4, 0], [7, 25, 2], [0, 9, 14], [2, 1, 6]])


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def wide_rows(header=("length", *DATES), labels=MIDLENGTHS, count=int):
    body = ([label, *map(count, row)] for label, row in zip(labels, COUNTS, strict=True))
    return [list(header), *body]


def wide(*args, separator=",", **options):
    return lines(wide_rows(*args, **options), separator)


def records(dates=DATES):
    """Date, length and count, for each class of each sample that holds fish."""
    return [
        (day, length, int(count))
        for day, column in zip(dates, COUNTS.T, strict=True)
        for length, count in zip(MIDLENGTHS, column, strict=True)
        if count
    ]


def fish(dates=DATES):
    return [(day, length) for day, length, count in records(dates) for _ in range(count)]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def sheet_edited(workbook, old, new):
    """With a piece of its first sheet's XML replaced, as no library would write it."""
    source, file = zipfile.ZipFile(io.BytesIO(workbook)), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in source.namelist():
            part = source.read(name)
            if name.endswith("sheet1.xml"):
                assert old in part
                part = part.replace(old, new)
            archive.writestr(name, part)
    return file.getvalue()


def days(data):
    return list(data.dates.strftime("%Y-%m-%d"))


def read_as_clean(source, **hints):
    """Read a source, which must give the data set above."""
    data = fw.read_length_frequency(source, **hints)
    assert data.midlengths.tolist() == MIDLENGTHS
    assert days(data) == DATES
    assert data.counts.tolist() == COUNTS.tolist()
    return data


def notes_of(data):
    return data.notes if hasattr(data, "notes") else data.attrs["notes"]


def noted(data, code, *values):
    """Whether a note of this code holds these values."""
    own = [note for note in notes_of(data) if note.code == code]
    return any(all(str(value) in note for value in values) for note in own)


@contextmanager
def asked(hint, *choices):
    """The block must ask for this hint, and offer these values among its choices."""
    with pytest.raises(fw.AmbiguousInput) as raised:
        yield raised
    assert raised.value.hint == hint, raised.value
    assert all(each in raised.value.choices.values() for each in choices), raised.value

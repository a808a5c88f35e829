"""How much the reader takes. Beyond these it refuses, before doing the work."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fisat_widgets.data.reading.refusals import Advice, Refusal

FILE_BYTES = 50 * 2**20
UNPACKED_BYTES = 400 * 2**20
CELLS = 30_000_000
ODS_CELLS = 5_000_000
SPANNED_CELLS = 300_000_000
MEMORY_BYTES = 2 * 2**30
CLASSES = 2_000
SAMPLES = 10_000
COLUMNS = SAMPLES + 100
TOO_LARGE = (
    "The file needs more memory than this computer gives. Remove the columns that are not needed, "
    "or split it by species or year."
)


@contextmanager
def within_memory() -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise Refusal(TOO_LARGE, code="out_of_memory") from None


@contextmanager
def capped_memory() -> Iterator[None]:
    """Linux kills a process that takes all the memory, unless a cap makes that a MemoryError."""
    if sys.platform != "linux":
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_AS)
    in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    cap = min(each for each in (in_use + MEMORY_BYTES, *before) if each >= 0)
    resource.setrlimit(resource.RLIMIT_AS, (cap, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def check_span(cells: int) -> None:
    if cells > SPANNED_CELLS:
        cause = "The cells of a sheet lie too far apart. Copy the table alone to a new workbook."
        raise Refusal(cause, code="cells_far_apart")


def check_file(size: int) -> None:
    if size > FILE_BYTES:
        raise Refusal(
            f"The file is larger than the limit of {FILE_BYTES // 2**20} MB. "
            "Remove the columns that are not needed, or split it by species or year.",
            code="file_too_large",
        )


def check_unpacked(size: int) -> None:
    if size > UNPACKED_BYTES:
        raise Refusal(
            f"The file unpacks to more than the limit of {UNPACKED_BYTES // 2**20} MB. "
            "Save the table alone, as CSV.",
            code="unpacks_too_large",
        )


def check_cells(rows: int, columns: int) -> None:
    if columns > COLUMNS:
        raise Refusal(
            f"A row has {columns:,} cells, and there may be at most {SAMPLES:,} samples. Pool them "
            "by month, or split the file. If it has lost its line breaks, save it again.",
            code="row_too_long",
        )
    if rows * columns > CELLS:
        raise Refusal(
            f"The table spans {rows:,} rows and {columns:,} columns, beyond the limit of "
            f"{CELLS:,} cells. Remove the columns that are not needed, or split the table.",
            code="too_many_cells",
        )


def check_filled(cells: int) -> None:
    if cells > ODS_CELLS:
        raise Refusal(
            f"The sheets hold more than the limit of {ODS_CELLS:,} cells for an ods file. Clear "
            "any column that is filled to the bottom of its sheet, or save the table as CSV.",
            code="too_many_cells",
        )


def check_classes(count: float, width: float, smallest: float, largest: float) -> None:
    if count > CLASSES:
        raise Refusal(
            f"Lengths from {smallest:g} to {largest:g} in classes of {width:g} make {count:,.0f} "
            f"classes, beyond the limit of {CLASSES:,}. Look for a mistyped length.",
            Advice("Or leave out the longest with {max_length}, or set a larger {class_width}."),
            code="too_many_classes",
        )


def check_samples(count: int) -> None:
    if count > SAMPLES:
        raise Refusal(
            f"There are {count:,} samples, beyond the limit of {SAMPLES:,}. "
            "Give the dates as months, or split the file.",
            code="too_many_samples",
        )

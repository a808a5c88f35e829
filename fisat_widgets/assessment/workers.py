"""Work shared out through joblib, so that local cores or a Dask cluster can take it."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from fisat_widgets import checks
from fisat_widgets.errors import InputError
from fisat_widgets.methods.result import Progress

Done = TypeVar("Done")

# Each worker takes a second to start and over 100 MB, so short work is done without any.
_MOST_JOBS, MANY_RESAMPLES, MANY_STOCKS = 4, 500, 30


def checked_jobs(jobs: int | None) -> int | None:
    if jobs is not None and checks.whole("jobs", jobs, -1, 1024) == 0:
        raise InputError(
            "jobs must be 1 or more, or -1 for every core, but is 0.", code="out_of_range"
        )
    return None if jobs is None else int(jobs)


def jobs_for(jobs: int | None, *, is_long: bool) -> int | None:
    """Long work takes several cores, unless `jobs` or `joblib.parallel_config` says otherwise."""
    import joblib

    backend, configured = joblib.parallel.get_active_backend()
    is_open = (
        jobs is None and configured is None and isinstance(backend, joblib.parallel.LokyBackend)
    )
    return min(_MOST_JOBS, joblib.cpu_count()) if is_long and is_open else jobs


def mapped(
    work: Callable[[Any], Done], items: Sequence[Any], jobs: int | None, progress: Progress | None
) -> list[Done]:
    """The outcome for each item, in order. Work stops if `progress` raises."""
    import joblib

    done: list[Done] = []
    outcomes = joblib.Parallel(jobs, return_as="generator")(map(joblib.delayed(work), items))
    try:
        for outcome in outcomes:
            done.append(outcome)
            if progress:
                progress(len(done) / len(items))
    finally:
        # joblib warns of unfinished tasks, which are just what a cancelled job should leave.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            outcomes.close()
    return done


def part_of(progress: Progress | None, start: float, end: float) -> Progress | None:
    """Progress for a stage that takes the whole from `start` to `end`."""
    return progress and (lambda done: progress(start + done * (end - start)))

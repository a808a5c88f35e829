"""How far estimators fall from a known truth, each as it runs with nobody choosing for it."""

import inspect
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from fisat_widgets import checks
from fisat_widgets.data.length_frequency import LengthFrequency
from fisat_widgets.errors import InputError
from fisat_widgets.methods import literature
from fisat_widgets.methods.growth.curve import Growth
from fisat_widgets.methods.growth.elefan.search import elefan, propose_bounds, propose_window
from fisat_widgets.methods.growth.likelihood.fit import likelihood_growth
from fisat_widgets.methods.growth.linf import powell_wetherall
from fisat_widgets.methods.growth.shepherd import shepherd
from fisat_widgets.methods.mortality.cumulated import jones_van_zalinge
from fisat_widgets.methods.mortality.mean_size import ault_ehrhardt_z, beverton_holt_z
from fisat_widgets.methods.mortality.natural import pauly_m
from fisat_widgets.methods.mortality.seasonal_catch_curve import auto_catch_curve
from fisat_widgets.methods.mortality.total import exploitation
from fisat_widgets.methods.result import Estimate, Progress, Result, rounded
from fisat_widgets.methods.simulation.individuals import Simulation, simulate
from fisat_widgets.warning import GradedWarning, caution, merged, note

# For each quantity: where a result holds its estimate, and its unit (None for that of length).
QUANTITIES: dict[str, tuple[Callable[[Any], float], str | None]] = {
    "L∞": (lambda result: getattr(result, "growth", result).linf, None),
    "K": (lambda result: result.growth.k, "per year"),
    "Z/K": (lambda result: getattr(result, "z_over_k", None) or result.z / result.growth.k, ""),
    "Z": (lambda result: result.z, "per year"),
    "M": (lambda result: result.m, "per year"),
    "E": (lambda result: result.e, ""),
}


@dataclass
class Run:
    """One draw of samples. Each estimator is worked out once, when it is first needed."""

    truth: Simulation
    growth_from: str
    temperature: float | None
    progress: Progress | None
    _outcomes: dict[str, Any] = field(default_factory=dict)

    @property
    def data(self) -> LengthFrequency:
        return self.truth.data

    @property
    def seasonal(self) -> bool:
        return self.truth.growth.c > 0

    @property
    def growth(self) -> Growth:
        source = self.truth if self.growth_from == "truth" else self.needed(self.growth_from)
        return source.growth

    def outcome(self, name: str) -> Any:
        """An estimator's result, or the InputError that it raised."""
        if name not in self._outcomes:
            try:
                self._outcomes[name] = ESTIMATORS[name].work(self)
            except InputError as error:
                self._outcomes[name] = error
        return self._outcomes[name]

    def needed(self, name: str) -> Any:
        if isinstance(outcome := self.outcome(name), InputError):
            text = f"It needs {ESTIMATORS[name].label}, which failed: {outcome}"
            raise InputError(text, code=outcome.code)
        return outcome


@dataclass(frozen=True)
class Estimator:
    label: str
    quantities: tuple[str, ...]
    work: Callable[[Run], Any]


def _elefan(run: Run) -> Any:
    window = propose_window(run.data)
    return elefan(run.data, seasonal=run.seasonal, window=window, progress=run.progress)


def _likelihood(run: Run) -> Any:
    fit = likelihood_growth(run.data, run.seasonal, profile=False, progress=run.progress)
    if not fit.estimable:
        raise InputError(
            "The samples show no modes that grow, so they give no growth curve.",
            code="no_growth_seen",
        )
    return fit


def _shepherd(run: Run, corrected: bool = False) -> Any:
    linf = np.linspace(*propose_bounds(run.data)["linf"], 21)
    return shepherd(run.data, linf, corrected=corrected, progress=run.progress)


def _of_z(label: str, method: Callable[[LengthFrequency, Growth], Any]) -> Estimator:
    return Estimator(label, ("Z",), lambda run: method(run.data, run.growth))


def _natural(run: Run) -> Any:
    assert run.temperature is not None
    return pauly_m(run.growth, run.temperature, unit=run.data.unit)


def _exploitation(run: Run) -> Any:
    return exploitation(run.needed("catch_curve").z, run.needed("pauly_m").m)


ESTIMATORS = {
    "elefan": Estimator("ELEFAN I", ("L∞", "K"), _elefan),
    "shepherd": Estimator("Shepherd", ("L∞", "K"), _shepherd),
    "shepherd_corrected": Estimator(
        "Corrected Shepherd", ("L∞", "K"), partial(_shepherd, corrected=True)
    ),
    "likelihood_growth": Estimator("Likelihood", ("L∞", "K"), _likelihood),
    "powell_wetherall": Estimator(
        "Powell–Wetherall", ("L∞", "Z/K"), lambda run: powell_wetherall(run.data, resamples=0)
    ),
    "catch_curve": _of_z("Catch curve", auto_catch_curve),
    "jones_van_zalinge": _of_z("Jones–van Zalinge", jones_van_zalinge),
    "beverton_holt_z": _of_z("Beverton–Holt", beverton_holt_z),
    "ault_ehrhardt_z": _of_z("Ault–Ehrhardt", ault_ehrhardt_z),
    "pauly_m": Estimator("Pauly's equation", ("M",), _natural),
    "exploitation": Estimator("Catch curve and M", ("E",), _exploitation),
}
GROWTH_ESTIMATORS = tuple(name for name, each in ESTIMATORS.items() if "K" in each.quantities)


USUAL = ("elefan", "powell_wetherall", "catch_curve", "pauly_m", "exploitation")
_NEED_TEMPERATURE = ("pauly_m", "exploitation")


class MonteCarlo(Result):
    """`draws` has a row for each run, estimator and quantity, with the `seed` that makes
    `simulate` repeat the run. Where the estimator failed, its `value` is blank, and `failure` and
    `failure_code` say why. `to_frame` sums up the runs that did not fail."""

    title = "Monte Carlo"
    assumes = (
        "Every estimator makes its own choice of ranges and points, and is told only whether "
        "growth is seasonal. Real samples are seldom random, so real errors will be larger."
    )
    references = (literature.ROSENBERG_BEDDINGTON_1987,)

    runs: int
    growth_from: str
    draws: pd.DataFrame
    unit: str | None

    @property
    def failures(self) -> pd.DataFrame:
        """A row for each run in which an estimator gave no answer."""
        failed = self.draws.loc[self.draws["failure"] != "", ["seed", "estimator", "failure"]]
        return failed.drop_duplicates().reset_index(drop=True)

    def estimates(self) -> list[Estimate]:
        lines = []
        for row in self.to_frame().to_dict("records"):
            unit = QUANTITIES[row["quantity"]][1]
            lines.append(
                Estimate(
                    f"{row['quantity']}, {ESTIMATORS[row['estimator']].label}",
                    None if row["failed"] == self.runs else row["median"],
                    f"{self.unit if unit is None else unit} (true {rounded(row['truth'])})".strip(),
                )
            )
        return lines

    def meaning(self) -> str:
        text = f"These are medians of {self.runs} runs."
        if (table := self.to_frame().dropna(subset="rmse_percent")).empty:
            return text
        worst = table.loc[table["rmse_percent"].idxmax()]
        return (
            f"{text} The least sure is {worst['quantity']} ({ESTIMATORS[worst['estimator']].label})"
            f", with a root mean squared error of {worst['rmse_percent']:.0f}%."
        )

    def to_frame(self) -> pd.DataFrame:
        draws = self.draws.assign(
            square=self.draws["error_percent"] ** 2, failed=self.draws["failure"] != ""
        )
        table = draws.groupby(["quantity", "estimator"], sort=False).agg(
            truth=("truth", "first"),
            median=("value", "median"),
            p5=("value", lambda values: values.quantile(0.05)),
            p95=("value", lambda values: values.quantile(0.95)),
            bias_percent=("error_percent", "mean"),
            rmse_percent=("square", lambda squares: np.sqrt(squares.mean())),
            warned=("warned", "sum"),
            failed=("failed", "sum"),
        )
        order = list(QUANTITIES).index
        return table.reset_index().sort_values(
            "quantity", key=lambda names: names.map(order), kind="stable", ignore_index=True
        )


def monte_carlo(
    growth: Growth,
    *,
    m: float,
    f: float,
    runs: int = 20,
    estimators: Sequence[str] | None = None,
    growth_from: str = "elefan",
    temperature: float | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    **sampling: Any,
) -> MonteCarlo:
    """Draw samples `runs` times from one truth, and hand each set to the estimators.

    Parameters
    ----------
    growth : Growth
        The true growth curve.
    m, f : float
        Natural mortality, and fishing mortality of fully selected fish, per year.
    runs : int, default 20
        The number of sets of samples.
    estimators : list of str, optional
        Any of "elefan", "shepherd", "shepherd_corrected", "likelihood_growth", "powell_wetherall",
        "catch_curve", "jones_van_zalinge", "beverton_holt_z", "ault_ehrhardt_z", "pauly_m" and
        "exploitation". By default ELEFAN, Powell–Wetherall, the catch curve and, with a
        `temperature`, M and E.
    growth_from : str, default "elefan"
        The estimator whose curve is used for Z, M and E; or "truth", to see their own errors
        without those of growth.
    temperature : float, optional
        The yearly mean of the water in °C, for Pauly's M.
    seed : int, default 0
        Of the first run. The others count up from it.
    progress : callable, optional
        Called with the fraction done. It cancels the work by raising.
    **sampling
        Further arguments of `simulate`.

    Returns
    -------
    MonteCarlo
        Every estimate in `draws`. `to_frame` gives each estimator's bias and error.
    """
    runs, seed = checks.whole("runs", runs, 2, 10_000), checks.whole("seed", seed)
    names = _estimators(estimators, temperature)
    checks.one_of("growth_from", growth_from, (*GROWTH_ESTIMATORS, "truth"))
    for option in sampling:
        checks.one_of("An option", option, inspect.signature(simulate).parameters)
    needed = set(names) & set(_NEED_TEMPERATURE)
    temperature = checks.number("temperature (°C)", temperature, 1, 40) if needed else None
    rows: list[dict[str, Any]] = []
    for number in range(runs):
        report = None if progress is None else _reporting(progress, number / runs)
        truth = simulate(growth, m=m, f=f, seed=seed + number, progress=report, **sampling)
        run = Run(truth, growth_from, temperature, report)
        rows += [{"seed": seed + number} | row for name in names for row in _rows(run, name)]
    draws = pd.DataFrame(rows)
    return MonteCarlo(
        runs=runs,
        growth_from=growth_from,
        draws=draws,
        unit=truth.data.unit or "",
        warnings=(
            *merged(_failure_warnings(draws, runs)),
            *_cautions(truth, names, temperature, runs),
        ),
        subject=truth.subject,
    )


def _estimators(given: Sequence[str] | None, temperature: float | None) -> list[str]:
    if given is None:
        return [name for name in USUAL if temperature is not None or name not in _NEED_TEMPERATURE]
    listed = given if pd.api.types.is_list_like(given) else [given]
    names = list(dict.fromkeys(checks.one_of("estimators", name, ESTIMATORS) for name in listed))
    if not names:
        raise InputError("Choose at least one of the estimators.", code="no_estimators")
    if temperature is None and set(names) & set(_NEED_TEMPERATURE):
        raise InputError(
            "M and E need the mean water temperature. Give temperature in °C.", code="value_needed"
        )
    return names  # type: ignore[return-value]


def _reporting(progress: Progress, done: float) -> Progress:
    """For the work within a run to call, so that it can be cancelled."""
    return lambda _: progress(done)


def _rows(run: Run, name: str) -> Iterator[dict[str, Any]]:
    outcome = run.outcome(name)
    failed = isinstance(outcome, InputError)
    for quantity in ESTIMATORS[name].quantities:
        read = QUANTITIES[quantity][0]
        truth, value = read(run.truth), math.nan if failed else read(outcome)
        yield {
            "estimator": name,
            "quantity": quantity,
            "truth": truth,
            "value": value,
            "error_percent": 100 * (value / truth - 1) if truth else math.nan,
            "warned": not failed and any(w.level != "note" for w in outcome.warnings),
            "failure": str(outcome) if failed else "",
            "failure_code": outcome.code if failed else "",
        }


def _failure_warnings(draws: pd.DataFrame, runs: int) -> Iterator[GradedWarning]:
    failed = draws[draws["failure"] != ""].drop_duplicates(["seed", "estimator"])
    for name, rows in failed.groupby("estimator", sort=False):
        reasons = " ".join(
            f"{len(same)} like seed {same['seed'].iloc[0]}: {same['failure'].iloc[0]}"
            for _, same in rows.groupby("failure_code", sort=False)
        )
        estimator = ESTIMATORS[str(name)]
        text = (
            f"{' and '.join(estimator.quantities)} ({estimator.label}) failed in {len(rows)} "
            f"of {runs} runs, which are left out and so flatter it. {reasons}"
        )
        yield caution("runs_failed", text)


def _cautions(
    truth: Simulation, names: list[str], temperature: float | None, runs: int
) -> Iterator[GradedWarning]:
    if runs < 20:
        yield caution("few_runs", f"With only {runs} runs, the errors are themselves rough.")
    if truth.f == 0 and "exploitation" in names:
        yield note("no_percentage", "The true E is zero, so its error has no percentage.")
    if temperature is not None:
        predicted = pauly_m(truth.growth, temperature, unit=truth.data.unit).m
        if math.isclose(predicted, truth.m, rel_tol=0.02):
            text = (
                "The true M is just what Pauly's equation gives, so M and E show only the "
                "error passed on from growth and Z. In nature the equation can be out by a "
                "factor of two."
            )
            yield note("m_is_pauly", text)

"""What holds for the arguments and results of every public method."""

import inspect
import re

import pytest

import fisat_widgets as fw
from fisat_widgets import surface
from fisat_widgets.methods import literature
from fisat_widgets.methods.result import Result
from fisat_widgets.methods.yields.examples import simulated_fishery
from tests.names import is_result
from tests.refusals import refused

STOCK = fw.example()
DATA, GROWTH = STOCK.data, STOCK.growth
AGES, NETS = (fw.read_table(fw.template(n).encode(), n) for n in ("catch_at_age", "gillnet"))
SPECIES, F_AT_LENGTH = simulated_fishery()
CATCH, EFFORT = [360, 640, 840, 960, 1000, 955], [20, 40, 60, 80, 100, 120]
PUBLIC = {
    name: getattr(fw, name)
    for name, home in surface.homes().items()
    if home.startswith(("fisat_widgets.methods.", "fisat_widgets.data.")) and not is_result(name)
}
FLAGS = [
    (name, each.name)
    for name, method in PUBLIC.items()
    if callable(method)
    for each in inspect.signature(method).parameters.values()
    if re.search(r"\bbool\b", str(each.annotation))
    # In numpy 2.0 the name of ArrayLike lists bool among its kinds.
    and "_SupportsArray" not in str(each.annotation)
]
# A sound value for each argument that a method with a flag cannot do without.
SOUND = {
    **{"data": DATA, "growth": GROWTH, "selection": STOCK.selection, "temperature": 28},
    **{
        "linf": 19.5,
        "k": 0.9,
        "winf": 80,
        "m": 1.8,
        "f": 1,
        "tmax": 4,
        "maturity_age": 1,
        "terminal_f": 1,
    },
    **dict.fromkeys(("age", "ages", "midlengths", "counts"), range(1, 7)),
    **dict.fromkeys(("length", "lengths"), (8, 12, 15, 17, 18, 18.5)),
    **dict.fromkeys(("weight", "weights"), (5, 17, 34, 49, 58, 63)),
    **{"anchor": 0.3, "optimum": 9, "sd": 2},
    **{"source": fw.template("length_weight"), "kind": "length_weight"},
    **{"table": AGES, "catch": AGES, "species": SPECIES, "f_at_length": F_AT_LENGTH},
    **{"dates": ["2024-01-15"], "history": fw.life_history(None, linf=19.5)},
}
SPECIAL = {
    "baranov_holt": {"table": NETS},
    "multispecies_yield": {"species": fw.kakinada_trawl()},
    "assess": {"temperature": 28},
    "response_surface": {"linf": [19, 20], "k": [0.8, 0.9]},
}


@pytest.mark.parametrize(("name", "flag"), FLAGS)
def test_no_flag_takes_no_for_true(name, flag):
    parameters = inspect.signature(PUBLIC[name]).parameters.values()
    needed = [p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    arguments = {each: SOUND[each] for each in needed} | SPECIAL.get(name, {})
    with pytest.raises(fw.InputError, match=flag):
        PUBLIC[name](**arguments | {flag: "no"})


@pytest.mark.parametrize(
    ("method", "unused"),
    [
        (lambda **more: fw.catch_curve(DATA, GROWTH, gear="flat", **more).z, {"m": 0}),
        (lambda **more: fw.schaefer(CATCH, EFFORT, **more).msy, {"m": -1}),
        (lambda **more: fw.relative_yield(2, 0.4, **more).e_max, {"linf": -1}),
        (lambda **more: fw.multispecies_yield(fw.kakinada_trawl(), **more).msy, {"l75_over_lc": 0}),
        (lambda **more: fw.simulate(GROWTH, m=2, f=1, **more).data, {"second_delay": -1}),
        (lambda **more: fw.length_age_vpa(DATA, GROWTH, 2, **more).mean_f[9], {"catches_in": None}),
        (
            lambda **more: fw.raise_to_catch(DATA, [90] * 12, sample_weights=[9] * 12, **more),
            {"a": -1},
        ),
        (
            lambda **more: (
                fw.monte_carlo(
                    GROWTH,
                    m=2,
                    f=1,
                    runs=2,
                    estimators=["catch_curve"],
                    growth_from="truth",
                    **more,
                )
                .draws["value"]
                .tolist()
            ),
            {"temperature": -1},
        ),
    ],
)
def test_an_argument_that_is_not_needed_is_not_refused(method, unused):
    assert method(**unused) == method()


def test_a_held_m_that_cannot_be_used_is_noted():
    assert "argument_unused" in [each.code for each in fw.schaefer(CATCH, EFFORT, m=0.5).warnings]


@pytest.mark.parametrize(
    ("method", "shown"),
    [
        (lambda: fw.catch_curve(DATA, GROWTH), {"z": "Z"}),
        (lambda: fw.beverton_holt_z(DATA, GROWTH), {"z": "Z"}),
        (lambda: fw.m_from_selection(DATA, GROWTH, STOCK.selection), {"m": "M", "f": "F"}),
        (lambda: fw.z_against_effort([1, 2, 3, 4], [1.5, 2.1, 2.4, 3]), {"m": "M", "q": "q"}),
        (lambda: fw.length_weight(SOUND["lengths"], SOUND["weights"]), {"a": "a", "b": "b"}),
        (lambda: fw.gillnet_select(NETS), {"selection_factor": "Selection factor"}),
        (lambda: fw.schaefer(CATCH, EFFORT), {"msy": "MSY", "effort_msy": "Effort at MSY"}),
        (lambda: fw.fox(CATCH, z=[1, 1.2, 1.4, 1.6, 1.8, 2]), {"f_msy": "F at MSY", "m": "M"}),
        (lambda: fw.double_count(60, 50, 30), {"total": "Total"}),
        (lambda: fw.group_testing(17, 50, 10), {"p": "Prevalence"}),
        (
            lambda: fw.correct_misclassification([60, 40], [[40, 9], [9, 40]], names=["A", "B"]),
            {"A": "A"},
        ),
    ],
)
def test_interval_gives_by_name_what_the_summary_shows(method, shown):
    result = method()
    summary = {each.name: each for each in result.estimates()}
    for name, label in shown.items():
        low, high = result.interval(name)
        assert (low, high) == summary[label].interval and low < summary[label].value < high
    with refused("not_an_option", "name"):
        result.interval("nothing")


def test_a_result_without_intervals_says_so():
    assert fw.hoenig_z(4).interval("z") is None
    with refused("no_intervals"):
        fw.exploitation(2, 1).interval("e")


def test_no_publication_is_cited_in_two_spellings():
    def kinds(base):
        return [base, *(each for kind in base.__subclasses__() for each in kinds(kind))]

    cited = {text for name, text in vars(literature).items() if name.isupper()}
    cited |= {t for k in kinds(Result) if isinstance(k.references, tuple) for t in k.references}
    keys = [tuple(re.findall(r"[A-Z][a-z]+|\d{4}", re.split(r"(?<=\d{4})", t)[0])) for t in cited]
    assert len(keys) > 50 and len(set(keys)) == len(keys)

import numpy as np
import pandas as pd
import pytest

import fisat_widgets as fw
from tests.reference import expected, shared_table
from tests.refusals import refused, warned

LENGTHS, MESHES = np.arange(12.0, 41), (5, 6, 7, 8)
SHAPES = {
    "normal": lambda mesh: fw.NormalSelection(4 * mesh, 2.5),
    "normal scaled": lambda mesh: fw.NormalSelection(4 * mesh, 0.4 * mesh),
    "lognormal": lambda mesh: fw.NormalSelection(4 * mesh, 0.1, log=True),
}


def nets(model="normal", meshes=MESHES, effort=(1, 1, 1, 1), seed=None):
    """The expected catches or, with a seed, a random draw of them."""
    met = 500 * np.exp(-0.1 * (LENGTHS - 12))
    catches = {
        str(mesh): share * met * SHAPES[model](mesh).at(LENGTHS)
        for mesh, share in zip(meshes, effort, strict=False)
    }
    if seed is not None:
        random = np.random.default_rng(seed)
        catches = {mesh: random.poisson(mean) for mesh, mean in catches.items()}
    return pd.DataFrame({"length": LENGTHS, **catches})


def reference(name):
    return shared_table(name).rename(columns={"midlength": "length"})


def test_baranov_holt_on_the_tilapia_equals_tropfishr():
    peer, fit = (
        expected("gillnet_holt", "tilapia_gillnet"),
        fw.baranov_holt(reference("tilapia_gillnet")),
    )
    assert (fit.selection_factor, fit.sd) == pytest.approx((peer["SF"], peer["stand.dev"]))
    optima = [curve.optimum for curve in fit.curves.values()]
    assert optima == pytest.approx([peer["LmNet1"], peer["LmNet2"]])


@pytest.mark.parametrize("meshes", [MESHES, (7, 5)])
@pytest.mark.parametrize(("model", "sd"), [("normal", 2.5), ("lognormal", 0.1)])
def test_baranov_holt_is_exact_on_expected_catches_of_unequal_effort(model, sd, meshes):
    effort = (3, 1, 2, 5)[: len(meshes)]
    fit = fw.baranov_holt(nets(model, meshes, effort), log=model == "lognormal", effort=effort)
    assert (fit.selection_factor, fit.sd) == pytest.approx((4, sd))


def test_baranov_holt_recovers_simulated_nets():
    fit = fw.baranov_holt(nets(seed=0))
    assert (fit.selection_factor, fit.sd) == pytest.approx((4, 2.5), rel=0.1)


@pytest.mark.parametrize(
    ("model", "name"),
    [("normal", "normal_fixed_spread"), ("normal scaled", "normal_scaled"), ("lognormal",) * 2],
)
def test_select_on_holts_salmon_equals_tropfishr(model, name):
    peer = expected("gillnet_select", "holt_gillnet")[name]
    fit = fw.gillnet_select(reference("holt_gillnet"), model=model)
    assert (fit.curves[13.5].optimum, fit.sd, fit.deviance) == pytest.approx(
        (peer["mode_smallest_mesh"], peer["sd_smallest_mesh"], peer["deviance"])
    )
    assert (fit.residuals**2).sum() == pytest.approx(peer["deviance"])
    assert (np.sign(fit.residuals) == np.sign(fit.catches.counts - fit.expected)).all()
    assert warned(fit, "poor_fit")


@pytest.mark.parametrize("model", SHAPES)
def test_select_recovers_simulated_nets_and_its_interval_covers_the_factor(model):
    fits = [fw.gillnet_select(nets(model, seed=seed), model=model, mesh=6) for seed in range(60)]
    assert np.mean([fit.selection.sd for fit in fits]) == pytest.approx(SHAPES[model](6).sd, 0.02)
    low, high = np.transpose([fit.selection_factor_interval for fit in fits])
    assert ((low < 4) & (high > 4)).sum() >= 52 and (high - low).max() < 0.2


def test_power_proportional_to_the_mesh_is_an_effort():
    table = nets(effort=MESHES, seed=0)
    fit = fw.gillnet_select(table, power="mesh")
    assert fit.selection_factor == pytest.approx(4, rel=0.01)
    assert fit.deviance == pytest.approx(fw.gillnet_select(table, effort=MESHES).deviance)


@pytest.mark.parametrize("model", SHAPES)
def test_select_does_not_depend_on_the_unit(model):
    table = nets(model, seed=0)
    in_mm = table.assign(length=10 * LENGTHS)
    fit = fw.gillnet_select(in_mm, model=model, mesh=6, unit="mm", selection_unit="cm")
    assert fit.selection.at(LENGTHS) == pytest.approx(
        fw.gillnet_select(table, model=model, mesh=6).selection.at(LENGTHS)
    )


def test_all_nets_together_are_the_sum_of_their_curves():
    total = sum(SHAPES["normal"](mesh).at(LENGTHS) for mesh in MESHES)
    together = fw.baranov_holt(nets(), unit="cm", selection_unit="mm").selection
    assert together.at(10 * LENGTHS) == pytest.approx(total / total.max(), abs=0.03)
    assert together.at(1000) < 1e-4


def test_a_pair_that_does_not_overlap_is_left_out_with_a_warning():
    table = nets(meshes=(4, 4.5, 9)).round()
    assert warned(fw.baranov_holt(table), "pair_left_out", 4.5, 9, 3)


@pytest.mark.parametrize("method", [fw.baranov_holt, fw.gillnet_select])
@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (nets(meshes=(4, 9)).round(), "no_overlap"),
        (pd.DataFrame({"length": [1, 2, 3], "5": [4, 2, 0], "6": [0, 3, 5]}), "too_little_overlap"),
        (nets(meshes=(5, 6)).round().rename(columns={"5": "6", "6": "5"}), "meshes_out_of_order"),
        (nets(meshes=(5,)), "meshes_needed"),
        (nets().rename(columns={"5": "small"}), "meshes_needed"),
    ],
)
def test_bad_tables_name_their_cause(method, table, cause):
    with refused(*cause.split("|")):
        method(table)


def test_select_needs_counts():
    with refused("not_counts"):
        fw.gillnet_select(nets())


def test_log_normal_curves_fit_lengths_in_metres_whose_logarithms_are_negative():
    lengths = np.arange(0.15, 0.3, 0.01)
    nets = {str(m): 100 * fw.NormalSelection(0.03 * m, 0.1, log=True).at(lengths) for m in (7, 8)}
    fit = fw.baranov_holt(pd.DataFrame({"length": lengths, **nets}), log=True)
    assert (fit.selection_factor, fit.sd) == pytest.approx((0.03, 0.1))

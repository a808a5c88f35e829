import numpy as np
import pytest

import fisat_widgets as fw
from tests.course.chapters import chapter
from tests.reference import expected


@pytest.fixture
def page():
    return chapter("02")


def test_the_sums_by_hand_are_right(page):
    b, a = np.polyfit([40, 120], [320 / 40, 480 / 120], 1)
    page.says(
        f"= −{-b:.2f}. So a = 8 + 0.05 × 40 = {a:.0f}",
        f"(2b) = {-a / 2 / b:.0f} boats",
        f"(4b) = {-(a**2) / 4 / b:.0f} t",
        f"MSY is {6**2 / 0.04:.0f} t, at {6 / 0.02:.0f} canoes",
        f"canoes land {400 * (6 - 0.01 * 400):.0f} t",
        f"{fw.gulland_yield(m=0.6, biomass=4000).msy:,.0f} t a year",
    )


def test_the_chain_rounds_to_murtys_m_and_f(page):
    assert list(page.chain["Computed"].round(1)) == [1.1, 1.6]


def test_schaefer_recovers_the_bay_and_fox_differs_beyond_the_data(page):
    assert (page.schaefer.msy, page.schaefer.effort_msy) == pytest.approx((500, 100), rel=0.02)
    assert page.panel.result.msy == pytest.approx(page.schaefer.msy)
    assert abs(page.schaefer.dome.at(200)) < 20
    slope, intercept = np.polyfit(page.boats, np.log(page.bay["catch"] / page.boats), 1)
    page.says(f"about {round(200 * np.exp(intercept + 200 * slope), -1):.0f} t")


def test_a_growing_fishery_doubles_the_msy(page):
    rate, unfished, catchability = 0.25, 8000, 0.00125
    msy = rate * unfished / 4
    page.says(f"again {msy:.0f} t, at {rate / 2 / catchability:.0f} boats")
    assert page.growing.msy > 2 * msy
    assert page.growing.msy_interval[0] > msy
    assert page.growing.r2 > 0.98


def test_java_agrees_with_tropfishr_and_is_warned_of(page):
    peer, (schaefer, fox) = expected("production", "java_trawl"), page.java.shown
    assert (schaefer.msy, fox.msy) == pytest.approx((peer["Schaefer_MSY"], peer["Fox_MSY"]))
    page.says(f"MSY of {peer['Schaefer_MSY']:.1f}, and Fox's gives {peer['Fox_MSY']:.1f},")
    assert schaefer.r2 > 0.9
    assert "variation in the catches" in " ".join(schaefer.warnings)

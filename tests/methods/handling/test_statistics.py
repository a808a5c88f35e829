import numpy as np
import pytest

import fisat_widgets as fw
from tests.refusals import warned

DATA = fw.example().data


def test_statistics_are_those_of_the_fish_listed_one_by_one():
    fish = np.repeat(DATA.midlengths, DATA.counts[:, 0].astype(int))
    first = fw.sample_statistics(DATA).samples.iloc[0]
    sd = fish.std(ddof=1)
    assert first[["mean", "sd", "se", "smallest", "largest"]].tolist() == pytest.approx(
        [fish.mean(), sd, sd / len(fish) ** 0.5, fish.min(), fish.max()]
    )


def test_the_median_is_read_within_its_class():
    data = fw.LengthFrequency([1, 3, 5], "2024-01-01", [1, 4, 5])
    assert fw.sample_statistics(data).samples["median"][0] == pytest.approx(4)


def test_raising_does_not_shrink_the_standard_errors():
    raised = fw.raise_to_catch(DATA, [5000] * 12, a=0.01, b=3)
    before, after = (fw.sample_statistics(data).samples["se"] for data in (DATA, raised))
    assert after.to_numpy() == pytest.approx(before.to_numpy())


@pytest.mark.parametrize(
    ("data", "verdict", "reason"),
    [
        (DATA, "enough", ""),
        (fw.to_percent(DATA), "enough", ""),
        (fw.drop_samples(DATA, DATA.dates[4:]), "marginal", "thin_samples|: 4,| 6 "),
        (fw.regroup(DATA, 2), "marginal", "thin_samples| 15 "),
        (fw.pool_samples(DATA, "all"), "too few", "thin_samples|: 1,| 6 "),
        (DATA.replace(counts=DATA.counts // 30), "too few", "thin_samples|1,500"),
        (fw.to_percent(DATA).replace(measured=None), "unknown", "counts_are_scaled"),
    ],
)
def test_the_verdict_names_what_is_lacking(data, verdict, reason):
    statistics = fw.sample_statistics(data)
    assert statistics.verdict == verdict
    assert warned(statistics, *reason.split("|")) if reason else not statistics.warnings


def test_an_empty_sample_and_a_single_fish_have_no_spread():
    data = fw.LengthFrequency([1, 2], ["2024-01-01", "2024-02-01"], [[0, 1], [0, 0]])
    statistics = fw.sample_statistics(data)
    assert statistics.mean == 1 and statistics.sd is None
    assert warned(statistics, "empty_samples", "2024-01-01")
    assert statistics.plot()

"""A drag inside an event loop, as in a kernel: the figure at once, and the numbers after it."""

import asyncio
from functools import partial

import numpy as np

import fisat_widgets as fw
from fisat_widgets.app.strip import _giving_way
from tests.gestures import dragged, text_in


def test_the_figure_moves_at_each_step_and_the_numbers_end_on_the_last():
    async def drag():
        workbench = fw.Workbench()
        frame = workbench.show("Growth", "ELEFAN")._frame
        before, curves = frame.estimates.value, []
        for k in (0.5, 0.4, 0.316):
            dragged(frame.inputs["k"], np.log10(k))
            curves.append(frame.charts[0].plot.marks[-1].y.tobytes())
        assert len(set(curves)) == 3
        assert workbench.stock.growth.k == 0.316 and frame.estimates.value == before
        await asyncio.sleep(0.1)
        assert "0.316" in frame.estimates.value and "K <b>0.316" in workbench._strip.value
        assert text_in(frame.inputs["k"]) == "0.316"

    asyncio.run(drag())


def test_work_that_is_no_longer_wanted_ends_at_its_next_call_of_a_method():
    growth, done = fw.Growth(linf=10, k=np.log(2)), []

    def work(ages):
        for age in ages:
            done.append(float(growth.length(age)))
        return done

    assert _giving_way(partial(work, [1, 2, 3]), lambda: len(done) < 2) is None
    np.testing.assert_allclose(done, [5, 7.5])
    assert len(_giving_way(partial(work, [3]), lambda: True)) == 3

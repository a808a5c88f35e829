"""A drag inside an event loop, as in a kernel: the figure at once, and the numbers after it."""

import asyncio
import time
from threading import Event

import numpy as np

import fisat_widgets as fw
from fisat_widgets.app.strip import Strip
from fisat_widgets.chain import definition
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


def test_a_status_that_a_change_has_overtaken_is_cancelled(monkeypatch):
    stock, started, ended = fw.Stock(history=fw.life_history(lm=12)), Event(), []

    def waiting(data, history, gear, progress):
        started.set()
        try:
            while gear == "unknown":
                progress(0)
                time.sleep(0.01)
            return fw.stock_status(data, history, gear)
        finally:
            ended.append(gear)

    async def overtake():
        strip = Strip(stock)
        while not started.is_set():
            await asyncio.sleep(0.01)
        stock.gear = "flat"
        while "SPR" not in strip.value:
            await asyncio.sleep(0.01)

    monkeypatch.setattr(definition, "stock_status", waiting)
    stock.temperature = 27
    asyncio.run(asyncio.wait_for(overtake(), 120))
    assert ended == ["unknown", "flat"] and stock.status.gear == "flat"

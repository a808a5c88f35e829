"""Keeping labels clear of lines, of points and of each other.

The work is done in pixels, on a plotting area no larger than the real one. A place that is clear
there is clear on any larger area too.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from fisat_widgets.charts.figure import Align, HeatMap, Labels, Lines, Points
from fisat_widgets.checks import Flags, Floats

_LETTER, _HEIGHT, _POINT, _GAP = 7.2, 14.0, 3.0, 5.0
_LEFT_OF_ANCHOR: dict[Align, float] = {"start": 0.0, "middle": 0.5, "end": 1.0}
# How far up to try a label, in its own heights, nearest first.
_RISES = (0, 0.6, -0.6, 1, -1)
# What a broken line leaves free around a label.
_MARGIN = np.array([-3, -1, 3, 1])


class Area:
    """Turns a figure's coordinates into pixels, and back."""

    def __init__(
        self,
        size: tuple[float, float],
        x: Sequence[float],
        y: Sequence[float],
        right: Sequence[float],
    ) -> None:
        self.size = np.array(size, float)
        self._ends = {False: np.array([x, y]), True: np.array([x, right])}

    def pixels(self, mark: Any) -> Floats:
        ends = self._ends[mark.right]
        places = np.column_stack([np.ravel(mark.x), np.ravel(mark.y)])
        return (places - ends[:, 0]) / self._span(ends) * self.size

    def moved(self, mark: Any, pixels: Floats) -> Any:
        ends = self._ends[mark.right]
        x, y = (pixels / self.size * self._span(ends) + ends[:, 0]).T
        return replace(mark, x=x, y=y)

    @staticmethod
    def _span(ends: Floats) -> Floats:
        return np.where(ends[:, 1] > ends[:, 0], ends[:, 1] - ends[:, 0], 1)


def cleared(marks: list[Any], area: Area) -> list[Any]:
    """Each label at the nearest clear place. A line that it cannot avoid is broken for it.

    On a heat map, labels name the contours on which they lie, and so they stay.
    """
    if not any(isinstance(mark, Labels) and any(mark.texts) for mark in marks):
        return marks
    stay = any(isinstance(mark, HeatMap) for mark in marks)
    lines = [_segments(area.pixels(mark)) for mark in marks if isinstance(mark, Lines)]
    points = [area.pixels(mark) for mark in marks if isinstance(mark, Points)]
    placer = _Placer(
        area, np.vstack([np.empty((0, 4)), *lines]), np.vstack([np.empty((0, 2)), *points])
    )
    marks = [
        each
        for mark in marks
        for each in (placer.place(mark, stay) if isinstance(mark, Labels) else [mark])
    ]
    return [
        _broken(mark, placer.taken, area) if isinstance(mark, Lines) else mark for mark in marks
    ]


class _Placer:
    """A box is a row of left, bottom, right and top."""

    def __init__(self, area: Area, segments: Floats, points: Floats) -> None:
        self._area, self._segments = area, segments[np.isfinite(segments).all(axis=1)]
        self._points = np.hstack([points - _POINT, points + _POINT])
        self.taken: Floats = np.empty((0, 4))

    def place(self, mark: Labels, stay: bool) -> list[Labels]:
        """A mark for each side of their places on which the labels now stand."""
        ways = self._ways(mark)[: 1 if stay else None]
        moves = np.array([move for _, move in ways])
        shares = np.array([(_LEFT_OF_ANCHOR[align], 0.5) for align, _ in ways])
        found: dict[Align, list[tuple[str, Floats]]] = {mark.align: []}
        for anchor, text in zip(self._area.pixels(mark), mark.texts, strict=True):
            if text and (anchor >= -1).all() and (anchor <= self._area.size + 1).all():
                size = np.array([_LETTER * len(text) + 2, _HEIGHT])
                corners = anchor + moves - size * shares
                boxes = np.hstack([corners, corners + size])
                best = self._costs(boxes).argmin()
                found.setdefault(ways[best][0], []).append((text, anchor + moves[best]))
                self.taken = np.vstack([self.taken, boxes[best]])
        return [
            self._area.moved(
                replace(mark, align=align, texts=[text for text, _ in own]),
                np.reshape([place for _, place in own], (-1, 2)),
            )
            for align, own in found.items()
        ]

    def _ways(self, mark: Labels) -> list[tuple[Align, tuple[float, float]]]:
        """Alignments and moves to try, the best first."""
        sides: dict[Align, float] = {mark.align: 0.0}
        if mark.align != "middle":
            sides |= {"end": -2 * _GAP} if mark.align == "start" else {"start": 2 * _GAP}
        if not mark.slides:
            return [
                (side, (across, up * _HEIGHT)) for up in _RISES for side, across in sides.items()
            ]
        steps = np.arange(0, self._area.size["xy".index(mark.slides)], _HEIGHT / 2).tolist()
        if mark.slides == "x":
            return [(mark.align, (-step, 0)) for step in steps]
        return [(side, (across, up)) for side, across in sides.items() for up in steps]

    def _costs(self, boxes: Floats) -> Floats:
        outside = (boxes[:, :2] < -1).any(axis=1) | (boxes[:, 2:] > self._area.size + 1).any(axis=1)
        return (
            20.0 * outside
            + 10 * _overlap(boxes, self.taken).any(axis=1)
            + 4 * _crossed(boxes, self._segments).any(axis=1)
            + _overlap(boxes, self._points).any(axis=1)
        )


def _segments(places: Floats) -> Floats:
    return np.hstack([places[:-1], places[1:]])


def _overlap(boxes: Floats, others: Floats) -> Flags:
    boxes = boxes[:, None]
    along = (boxes[..., :2] < others[:, 2:]) & (boxes[..., 2:] > others[:, :2])
    return along[..., 0] & along[..., 1]


def _inside(boxes: Floats, segments: Floats) -> tuple[Floats, Floats]:
    """For each box and segment, the shares of the segment at which it enters and leaves."""
    start, step = segments[:, :2], segments[:, 2:] - segments[:, :2]
    step = np.where(step == 0, 1e-9, step)
    low, high = ((boxes[:, None, side] - start) / step for side in (slice(2), slice(2, 4)))
    enters, leaves = np.minimum(low, high).max(axis=2), np.maximum(low, high).min(axis=2)
    return np.maximum(enters, 0), np.minimum(leaves, 1)


def _crossed(boxes: Floats, segments: Floats) -> Flags:
    enters, leaves = _inside(boxes, segments)
    return enters < leaves


def _broken(line: Lines, boxes: Floats, area: Area) -> Lines:
    places = whole = area.pixels(line)
    for box in boxes[_crossed(boxes, _segments(whole)).any(axis=1)] + _MARGIN:
        segments = _segments(places)
        enters, leaves = (each[0] for each in _inside(box[None], segments))
        for n in np.flatnonzero(enters < leaves)[::-1]:
            start, end = segments[n, :2], segments[n, 2:]
            gap = start + np.array([[enters[n]], [np.nan], [leaves[n]]]) * (end - start)
            places = np.insert(places, n + 1, gap, axis=0)
        hidden = ((places > box[:2] + 0.01) & (places < box[2:] - 0.01)).all(axis=1)
        places = np.where(hidden[:, None], np.nan, places)
    return line if places is whole else area.moved(line, places)

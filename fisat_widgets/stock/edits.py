"""Undo and redo."""

import math
import time
from collections import deque

from fisat_widgets.chain.sheet import Sheet

_STEPS = 100
# Changes of one kind this close together, in seconds, are one drag and are undone as one.
_ONE_GESTURE = 1.0


class Edits:
    """The sheets before and after the present one, each with the label of the change between."""

    def __init__(self) -> None:
        self.past: deque[tuple[str, Sheet]] = deque(maxlen=_STEPS)
        self.undone: deque[tuple[str, Sheet]] = deque()
        self._changed_at = -math.inf

    def record(self, label: str, before: Sheet, gesture: bool) -> None:
        now = time.monotonic()
        recent = now - self._changed_at < _ONE_GESTURE
        if not (gesture and recent and self.past and self.past[-1][0] == label):
            self.past.append((label, before))
        self.undone.clear()
        self._changed_at = now

    def end_gesture(self) -> None:
        self._changed_at = -math.inf

    def undo(self, present: Sheet) -> Sheet:
        return self._step(present, self.past, self.undone)

    def redo(self, present: Sheet) -> Sheet:
        return self._step(present, self.undone, self.past)

    def _step(
        self, present: Sheet, source: deque[tuple[str, Sheet]], target: deque[tuple[str, Sheet]]
    ) -> Sheet:
        if not source:
            return present
        label, sheet = source.pop()
        target.append((label, present))
        self.end_gesture()
        return sheet

"""A solve's clock, and whether it has been told to end."""

import math
import threading
import time


class Abandoned(Exception):
    """The solve was stopped while it was still being set up."""


class Stopwatch:
    """Times a solve.

    No limit ends a solve before its first schedule, unless the time limit is 0.

    Attributes:
        awaits_first_schedule: whether the limits are still held back.
        overran: whether the first schedule came only after the time limit.
    """

    def __init__(self, limit: float | None = None, stop: threading.Event | None = None) -> None:
        self._started, self._stop = time.monotonic(), stop
        self._limit = math.inf if limit is None else limit
        self.awaits_first_schedule, self.overran = self._limit > 0, False

    def note_first_schedule(self) -> None:
        if self.awaits_first_schedule:
            self.awaits_first_schedule, self.overran = False, self.seconds_left < 0

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        return self._limit - self.seconds

    @property
    def stopped(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    @property
    def interrupted(self) -> bool:
        """Whether to drop everything. Any thread may ask."""
        return self.stopped or (self.seconds_left <= 0 and not self.awaits_first_schedule)

    def checkpoint(self) -> None:
        """Raise Abandoned if the solve was stopped. Long preparations call this between steps."""
        if self.stopped:
            raise Abandoned

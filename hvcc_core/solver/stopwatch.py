"""A solve's clock, and whether it has been told to end."""

import math
import threading
import time

GRACE_SECONDS = 0.3  # a build that is nearly done is worth finishing


class Abandoned(Exception):
    """The solve had to end while it was still being set up."""


class Stopwatch:
    def __init__(self, limit: float | None = None, stop: threading.Event | None = None) -> None:
        self._started, self._stop = time.monotonic(), stop
        self._limit = math.inf if limit is None else limit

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
        return self.stopped or self.seconds_left <= 0

    def checkpoint(self) -> None:
        """For long preparations to call between their steps. A limit of 0 asks for just those."""
        if self.stopped or (self._limit > 0 and self.seconds_left <= -GRACE_SECONDS):
            raise Abandoned

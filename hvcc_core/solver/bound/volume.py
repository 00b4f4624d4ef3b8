"""The Volume algorithm's steps (Barahona and Anbil, 2000), for any function of multipliers."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hvcc_core.compiled.jit import Floats, Singles, kernel


class VolumeParams(NamedTuple):
    """How the Volume algorithm takes its steps.

    Attributes:
        step_size: the length of the first step. At 1 it aims to cut the bound by 5%.
        patience: how many steps in a row may fail to lower the bound before the step shortens.
        most_blend: the largest share that a new subgradient may have in the direction.
        least_blend: what that largest share falls to as progress slows.
    """

    step_size: float
    patience: int
    most_blend: float
    least_blend: float


class Volume:
    """Minimises a bound over multipliers that are zero or more.

    `evaluate(multipliers, excess)` returns the bound and writes the subproblem's use less
    capacity. The direction is a running average of those, so it does not zig-zag. Steps are
    sized by the bound, less any `constant` part of it that they are unlikely to move.
    """

    def __init__(
        self,
        evaluate: Callable[[Floats, Floats], float],
        start: Floats,
        scale: Singles,
        params: VolumeParams,
        constant: float = 0.0,
    ) -> None:
        self._constant = constant
        self._evaluate, self._scale, self._params = evaluate, scale, params
        self.multipliers = start.copy()
        self._trial, self._excess = start.copy(), np.zeros_like(start)
        self.bound = self._bound_at_review = evaluate(self.multipliers, self._excess)
        self._direction = self._excess.copy()
        self.step_size, self._most_blend = params.step_size, params.most_blend
        self._failures = self.steps = 0
        self.blend = 1.0
        """The share of the last subproblem's answer in the running average."""

    def step(self) -> None:
        reach = self.step_size * 0.05 * max(self.bound - self._constant, 0.1 * self.bound)
        _move(self.multipliers, self._direction, self._scale, reach, self._trial)
        bound = self._evaluate(self._trial, self._excess)
        self.blend, agreement = _blend(
            self.multipliers, self._direction, self._excess, self._scale, self._most_blend
        )
        if bound < self.bound:
            self.bound, self._failures = bound, 0
            self.multipliers, self._trial = self._trial, self.multipliers
            if agreement >= 0:
                self.step_size = min(2.0, self.step_size * 1.1)
        else:
            self._failures += 1
            if self._failures >= self._params.patience:
                self.step_size, self._failures = max(1e-5, self.step_size * 0.66), 0
        self.steps += 1
        if self.steps % 100 == 0:
            if self.bound > 0.99 * self._bound_at_review:
                self._most_blend = max(self._params.least_blend, self._most_blend / 2)
            self._bound_at_review = self.bound


@kernel
def _move(centre: Floats, direction: Floats, scale: Singles, reach: float, trial: Floats) -> None:
    norm = 1e-12
    for i in range(len(centre)):
        if centre[i] > 0 or direction[i] > 0:
            norm += scale[i] * direction[i] ** 2
    for i in range(len(centre)):
        trial[i] = max(0.0, centre[i] + reach / norm * scale[i] * direction[i])


@kernel
def _blend(
    centre: Floats, direction: Floats, excess: Floats, scale: Singles, most: float
) -> tuple[float, float]:
    """Mix `excess` into `direction`, by the share that makes the direction shortest."""
    old = new = both = 0.0
    for i in range(len(centre)):
        if centre[i] > 0 or direction[i] > 0:
            old += scale[i] * direction[i] ** 2
            new += scale[i] * excess[i] ** 2
            both += scale[i] * direction[i] * excess[i]
    share = (old - both) / max(old + new - 2 * both, 1e-12)
    share = min(most, max(most / 10, share))
    for i in range(len(centre)):
        direction[i] += share * (excess[i] - direction[i])
    return share, both

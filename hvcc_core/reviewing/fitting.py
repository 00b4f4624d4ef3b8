"""Finds the delay settings under which simulated logs of a plan look most like the real one.

This is indirect inference. Queues, missed paths and knock-on cancellations arise in the simulated
logs as they do in the real one, so they are not mistaken for the delays that caused them.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hvcc_core.model.actuals import TIMES, Actual
from hvcc_core.model.dataset import Dataset
from hvcc_core.objective.delay_sources import Samples
from hvcc_core.reviewing.evidence import ARRIVE, DEPART, DUMP, DUMPED, LEAVE, LOADED, Evidence, Logs
from hvcc_core.schedules.check import check_trip
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip
from hvcc_core.simulation import draws
from hvcc_core.simulation.api import in_order
from hvcc_core.simulation.outcome import Fate

FEWEST_TRIPS = 30
_MOST_MISFIT = 25  # points of punctuality, which is about three standard errors on 30 trips


class _Setting(NamedTuple):
    start: float  # of the search
    most: float
    stretches: tuple[tuple[int, int], ...]  # the pairs of times that measure it directly


_RUNS, _WORK = ((DEPART, ARRIVE), (LEAVE, DUMP)), ((ARRIVE, LOADED), (DUMP, DUMPED))
SETTINGS = {  # in the order of the fields of `draws.Odds`
    "delay_running_percent": _Setting(3, 100, _RUNS),
    "delay_spread_percent": _Setting(10, 100, _WORK),
    "delay_stoppage_percent": _Setting(5, 100, _WORK),
    "delay_stoppage_min": _Setting(45, 1440, _WORK),
    "delay_cancel_percent": _Setting(0, 100, ()),
}
_TRIP_DAYS, _FEWEST_DAYS = 30_000, 10  # simulated for each trial of the settings
_MOST_STEPS, _MOST_ROUNDS = 20, 3
# The search is in log(1 + setting). These are in that unit.
_DIFFERENCE_STEP = 0.1
_PRIOR_WIDTH = 2.0  # so wide that it only settles what the log leaves open


class Fit(NamedTuple):
    """The outcome of a fit. `Review` documents these fields under the same names."""

    fitted: Mapping[str, float]
    rests_on: Mapping[str, int]
    measured_on: Mapping[str, int]
    why_not_fitted: str | None = None


def fit(schedule: Schedule, actuals: Sequence[Actual]) -> Fit:
    """Find the delay settings that best explain a log.

    The fit is empty unless the log has times for `FEWEST_TRIPS` planned trips, and the settings
    that come nearest to it are about as punctual.
    """
    trips, logged = in_order(schedule), {actual.forward_path: actual for actual in actuals}
    evidence = Evidence(trips, [_by_chance(schedule.dataset, t, logged) for t in trips])
    if evidence.timed.any(axis=1).sum() < FEWEST_TRIPS:
        why = f"A fit needs times for {FEWEST_TRIPS} trips that ran with their planned trains."
        return Fit({}, {}, {}, why)
    simulator = _Simulator(schedule.dataset, trips)
    present = [getattr(schedule.dataset.settings, name) for name in SETTINGS]
    values = _search(evidence, simulator, np.array(present, float))
    limit = schedule.dataset.settings.on_time_min
    real, simulated = (
        evidence.on_time_percent(logs, limit) for logs in (evidence.log, simulator.logs(values))
    )
    if abs(real - simulated) > _MOST_MISFIT:
        why = (
            f"No delay settings explain this log. {real:.0f}% of its trips were on time, against "
            f"{simulated:.0f}% under the nearest settings. Trains that leave the port late for a "
            "cause outside the plan are not simulated."
        )
        return Fit({}, {}, {}, why)
    fitted, rests_on, measured_on = {}, {}, {}
    for (name, setting), value, applies in zip(
        SETTINGS.items(), values, simulator.applies, strict=True
    ):
        used = evidence.timed.any(axis=1) if setting.stretches else evidence.covered
        direct = [evidence.timed[:, ends].all(axis=1) for ends in setting.stretches] or [used]
        fitted[name] = round(float(value), 1)
        rests_on[name] = int((applies & used).sum())
        measured_on[name] = int((applies & np.any(direct, axis=0)).sum())
    return Fit(fitted, rests_on, measured_on)


def _by_chance(dataset: Dataset, trip: Trip, logged: Mapping[str | None, Actual]) -> Actual:
    """A trip's line of the log, or an empty one if an outage explains why it was cancelled."""
    actual = logged.get(trip.forward_path, Actual())
    faults = check_trip(dataset, trip) if actual.status == "cancelled" else []
    return Actual() if any(fault.rule == "outage" for fault in faults) else actual


class _Simulator:
    """Plays a plan under any values of `SETTINGS`, always with the same random numbers."""

    def __init__(self, dataset: Dataset, trips: Sequence[Trip]) -> None:
        from hvcc_core.simulation.arrays import to_arrays

        self._arrays = to_arrays(dataset, trips)
        self._planned = np.array([[getattr(trip, name) for name in TIMES] for trip in trips])
        # A load point's or dumper's own figures are all that is left when the settings are 0.
        self._own, unit = (
            draws.odds_of(dataset.with_settings(**dict.fromkeys(SETTINGS, value)), trips)
            for value in (0, 1)
        )
        self._per_unit = [one - own for one, own in zip(unit, self._own, strict=True)]
        self.applies = [each.reshape(len(trips), -1).any(axis=1) for each in self._per_unit]
        days, random = max(_TRIP_DAYS // len(trips), _FEWEST_DAYS), np.random.default_rng(0)
        self._for_delays = random.random((5, days, 2 * len(trips)))
        self._for_call_offs = random.random((days, len(trips)))

    def logs(self, values: Samples) -> Logs:
        from hvcc_core.simulation.play import DEPART_AT, FATE, played

        parts = zip(self._own, values, self._per_unit, strict=True)
        odds = draws.Odds(*(own + value * per_unit for own, value, per_unit in parts))
        called_off = self._for_call_offs < odds.call_off_chance
        outcomes = played(*self._arrays, draws.delays_from(odds, self._for_delays), called_off)
        times = outcomes[..., DEPART_AT:]
        never_left = Fate.NO_PATH_OUT, Fate.TRAIN_STRANDED, Fate.CALLED_OFF
        late = np.where(times == 0, np.nan, times - self._planned)
        return Logs(late, np.isin(outcomes[..., FATE], never_left))


def _search(evidence: Evidence, simulator: _Simulator, present: Samples) -> Samples:
    """Fit the four delays and the chance of a call-off in turn, until that chance settles.

    Call-offs change the other histograms only by chance, so fitting all five together would let
    noise decide them.
    """
    from hvcc_core.compiled.jit import CACHE

    observed = evidence.call_off_share(evidence.log)
    values = np.array([setting.start for setting in SETTINGS.values()], float)
    values[-1] = 100 * observed
    for _ in range(_MOST_ROUNDS):
        values[:-1] = _fit_delays(evidence, simulator, values, present)
        before, simulated = values[-1], evidence.call_off_share(simulator.logs(values))
        # Other causes cancel some trips too, and a trip runs only if it escapes both.
        values[-1] = np.clip(
            100 - (100 - before) * (1 - observed) / max(1 - simulated, 1e-9), 0, 100
        )
        if abs(values[-1] - before) < 1:
            break
    CACHE.seal()
    return np.where([applies.any() for applies in simulator.applies], values, present)


def _fit_delays(
    evidence: Evidence, simulator: _Simulator, start: Samples, present: Samples
) -> Samples:
    """The four delays with the least deviance. What the log leaves open stays near `present`."""
    from scipy.optimize import approx_fprime, least_squares

    observed = evidence.histograms(evidence.log)

    def residuals(point: Samples) -> Samples:
        simulated = evidence.histograms(simulator.logs(np.append(np.expm1(point), start[-1])))
        prior = (point - np.log1p(present[:-1])) / _PRIOR_WIDTH
        return np.concatenate([*map(_deviance_residuals, observed, simulated), prior])

    found = least_squares(
        residuals,
        np.log1p(start[:-1]),
        jac=lambda point: approx_fprime(point, residuals, _DIFFERENCE_STEP),
        bounds=(0, np.log1p([setting.most for setting in SETTINGS.values()][:-1])),
        x_scale=0.1,
        xtol=1e-3,
        ftol=1e-3,
        max_nfev=_MOST_STEPS,
    )
    return np.asarray(np.expm1(found.x))


def _deviance_residuals(observed: Samples, simulated: Samples) -> Samples:
    """Residuals whose squares add up to the deviance of the observed from the simulated counts."""
    from scipy.special import kl_div

    smoothed = simulated + 0.5  # nothing is impossible merely because it was not simulated
    expected = observed.sum() * smoothed / smoothed.sum()
    deviance = np.maximum(2 * kl_div(observed, expected), 0)
    return np.asarray(np.sign(observed - expected) * np.sqrt(deviance))

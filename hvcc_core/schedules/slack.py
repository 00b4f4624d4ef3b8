"""The slack around each trip of a schedule, and the risk that it leaves."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence

from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.objective.risk import LONGEST_SLACK, TICK, risk_model
from hvcc_core.schedules.trips import Trip

_YARD = ("dumper", "stacker", "stockpile")


def schedule_risk(dataset: Dataset, trips: Sequence[Trip]) -> float:
    """The risk of a whole schedule, in lost trips.

    Fixed trips are judged among themselves, since no solve can give them more slack.
    """
    fixed = [trip for trip in trips if trip.roundtrip in dataset.fixed]
    risks = zip(trips, _risks(dataset, trips), strict=True)
    free = (risk for trip, risk in risks if trip.roundtrip not in dataset.fixed)
    return math.fsum([*free, *_risks(dataset, fixed)])


def _risks(dataset: Dataset, trips: Sequence[Trip]) -> list[float]:
    if not trips or not (model := risk_model(dataset)).has_delays:
        return [0.0] * len(trips)
    risks = []
    for trip, turn, step in zip(trips, _turn_slack(trips), yard_steps(dataset, trips), strict=True):
        point = dataset.load_points[trip.load_point]
        idle = min(max(trip.idle, 0), LONGEST_SLACK)
        late = model.late_chance[turn] * model.late_cost(point, trip.tonnes, [trip.depart])[0]
        miss = model.miss_chance(point)[idle] * model.miss_cost(point, trip.tonnes, [trip.leave])[0]
        overrun = model.overrun_cost(point)[step]
        if trip.roundtrip in dataset.departed:  # What has happened carries no risk.
            now = dataset.settings.now or 0
            late, miss, overrun = 0.0, miss * (trip.loaded > now), overrun * (trip.dumped > now)
        risks.append(late + miss + overrun)
    return risks


def ready_at(free: Minute) -> Minute:
    return -(-free // TICK) * TICK


def _turn_slack(trips: Sequence[Trip]) -> list[int]:
    """The minutes that each trip's train has in hand before it leaves."""
    slack = [LONGEST_SLACK] * len(trips)
    ready: dict[str, Minute] = {}
    for place, trip in sorted(enumerate(trips), key=lambda pair: pair[1].depart):
        if trip.train in ready:
            slack[place] = min(max(trip.depart - ready[trip.train], 0), LONGEST_SLACK)
        ready[trip.train] = ready_at(trip.free)
    return slack


def yard_steps(dataset: Dataset, trips: Sequence[Trip]) -> list[int]:
    """For each trip, the last step of `RiskModel.yard_slack` that is clear after it has dumped."""
    steps = risk_model(dataset).yard_slack
    starts: dict[tuple[str, str], list[Minute]] = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.dump):
        for kind in _YARD:
            starts[kind, getattr(trip, kind)].append(trip.dump)

    def clear_minutes(trip: Trip) -> int:
        own = [(kind, getattr(trip, kind)) for kind in _YARD]
        rivals = [("stockpile", name) for name in dataset.clashing_with(trip.stockpile)]
        later = [o.start for key in own for o in dataset.outages_of(*key) if o.start >= trip.dumped]
        for times in (starts[key] for key in own + rivals):
            later += times[bisect_left(times, trip.dumped) :][:1]
        return min(later, default=trip.dumped + LONGEST_SLACK) - trip.dumped

    return [bisect_right(steps, clear_minutes(trip)) - 1 for trip in trips]

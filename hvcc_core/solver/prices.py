"""The bound's multipliers, summed by resource and hour for people to read."""

from collections import defaultdict

import numpy as np

from hvcc_core.result import Price
from hvcc_core.solver.jit import Floats
from hvcc_core.solver.instance import Instance

_SHOWN_AS = {"loader": "load_point", "daily_cap": "load_point", "clash": "stockpile"}
NEGLIGIBLE = 1e-4


def hourly_prices(
    instance: Instance, multipliers: Floats, time_prices: Floats
) -> tuple[Price, ...]:
    index, totals = instance.index, defaultdict[tuple[str, str, int], float](float)

    def add(kind: str, resource: str, times: np.ndarray, values: Floats) -> None:
        hours = (times[values > 0].astype(np.int64) + index.origin) // 60
        distinct, which = np.unique(hours, return_inverse=True)
        for hour, value in zip(distinct, np.bincount(which, values[values > 0]), strict=True):
            totals[kind, resource, int(hour) * 60] += float(value)

    for line in instance.timelines:
        values = multipliers[line.rows] * (instance.model.rows.capacity[line.rows] > 0)
        if values.any():
            add(_SHOWN_AS.get(line.kind, line.kind), line.resource, line.times, values)
    # One more train of a fleet would be like its leader with the fewest outages.
    best_leader = {}
    for t in np.argsort((instance.model.trains.due >= 0).sum(axis=1), kind="stable"):
        best_leader[index.trains[t].fleet] = instance.model.trains.leader[t]
    for fleet, leader in best_leader.items():
        add("fleet", fleet, index.departs, time_prices[leader])
    return tuple(
        Price(*key, value * instance.unit)
        for key, value in sorted(totals.items())
        if value > NEGLIGIBLE
    )

"""The bound's multipliers, summed by resource and hour for people to read."""

import numpy as np

from hvcc_core.schedules.result import Price
from hvcc_core.solver.bound.relaxation import Duals
from hvcc_core.solver.formulation.instance import Instance

_SHOWN_AS = {"loader": "load_point", "quota": "load_point", "clash": "stockpile"}
NEGLIGIBLE = 1e-4


def hourly_prices(instance: Instance, duals: Duals) -> tuple[Price, ...]:
    model, index = instance.model, instance.index
    # One more train of a fleet would be like the one with the fewest outages.
    by_freedom = np.argsort((model.trains.deadline >= 0).sum(axis=1), kind="stable")
    fleets = {index.trains[t].fleet: model.trains.leader[t] for t in by_freedom}
    owners: list[tuple[str, str]] = [
        (_SHOWN_AS.get(line.kind, line.kind), line.resource) for line in instance.timelines
    ]
    owners += [("fleet", fleet) for fleet in fleets]
    times = [line.times for line in instance.timelines] + [index.departs] * len(fleets)
    open_rows = duals.rows * (model.rows.capacity > 0)
    values = np.concatenate([open_rows, *(duals.time[leader] for leader in fleets.values())])

    priced = np.flatnonzero(values > 0)
    numbers = {owner: n for n, owner in enumerate(dict.fromkeys(owners))}
    place = np.searchsorted(np.cumsum([len(t) for t in times]), priced, side="right")
    owner = np.array([numbers[owner] for owner in owners])[place]
    hour = (np.concatenate(times)[priced] + index.origin) // 60
    cells, which = np.unique(hour * len(numbers) + owner, return_inverse=True)
    totals, names = np.bincount(which, values[priced]), list(numbers)
    prices = []
    for cell, total in zip(cells.tolist(), totals.tolist(), strict=True):
        if total > NEGLIGIBLE:
            kind, resource = names[cell % len(names)]
            prices.append(Price(kind, resource, cell // len(names) * 60, total * instance.unit))
    return tuple(prices)

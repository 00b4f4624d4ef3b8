"""A synthetic log of actuals, from one day of the product's own simulation."""

from hvcc_core import Actual, Schedule
from hvcc_core.model.actuals import TIMES
from hvcc_core.simulation import draws
from hvcc_core.simulation.api import in_order
from hvcc_core.simulation.arrays import to_arrays
from hvcc_core.simulation.play import DEPART_AT, played

FOR_EVER = 10**9


def simulated_log(plan: Schedule, seed: int, now: int = FOR_EVER) -> list[Actual]:
    """What a control room would have written down by `now`, for each trip that was due."""
    trips = in_order(plan)
    luck = plan.dataset, trips, 1, seed
    arrays = to_arrays(plan.dataset, trips)
    (day,) = played(*arrays, next(draws.drawn(*luck)), next(draws.called_off(*luck)))
    log = []
    for trip, outcome in zip(trips, day[:, DEPART_AT:].tolist(), strict=True):
        times = {name: at for name, at in zip(TIMES, outcome, strict=True) if at}
        known = {name: at for name, at in times.items() if at <= now or name == "depart"}
        status = "cancelled" if not times else None if "dumped" in known else "running"
        if trip.depart < now:
            log.append(Actual(forward_path=trip.forward_path, status=status, **known))  # type: ignore[arg-type]
    return log

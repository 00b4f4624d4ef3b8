"""`simulate`: checks what it is given, plays the days and sums them up."""

from collections.abc import Iterable, Mapping

import numpy as np

from hvcc_core.io.schema.validation import ensure_valid, first_violations
from hvcc_core.model.caching import cache_on_instance
from hvcc_core.model.quantities import whole_number
from hvcc_core.schedules.schedule import Schedule
from hvcc_core.schedules.trips import Trip
from hvcc_core.simulation import draws
from hvcc_core.simulation.outcome import CANCELLED, Fate, Simulation

DEFAULT_DAYS, MOST_DAYS = 1000, 1_000_000


def simulate(
    schedule: Schedule,
    *,
    days: int = DEFAULT_DAYS,
    seed: int = 0,
    delays: Mapping[str, Mapping[str, int]] | None = None,
) -> Simulation:
    """Play a schedule through days on which things run late, by its dataset's delay settings.

    Args:
        schedule: any valid schedule.
        days: how many to draw.
        seed: the same seed gives the same days, and gives two schedules the same luck on each path.
        delays: play this one day instead. For each trip that is held up, by its forward path, any
            of out_min, load_min, back_min and dump_min, such as `{"F012": {"out_min": 90}}`.

    Returns:
        The tonnes and punctuality to expect, in all and trip by trip.

    Raises:
        DatasetError: the dataset is not valid.
        ValueError: the schedule breaks a rule, or an argument is out of range or names no trip.
    """
    days, seed = whole_number("days", days), whole_number("seed", seed, least=0)
    if not 1 <= days <= MOST_DAYS:
        raise ValueError(f"days must be a whole number from 1 to {MOST_DAYS:,}, not {days}")
    dataset = schedule.dataset
    ensure_valid(dataset)
    if broken := first_violations(dataset, list(schedule.roundtrips))[0]:
        raise ValueError(f"the schedule is not valid, so it cannot be played: {broken[0].message}")
    trips = in_order(schedule)
    if delays is None:
        return _play_drawn(schedule, days, seed)
    return _play_given(schedule, draws.given(dataset, trips, delays))


def outlook(schedule: Schedule) -> Simulation:
    """Simulate a schedule that is known to be valid, with the defaults of `simulate`."""
    return _outlook(schedule.original)


@cache_on_instance
def _outlook(schedule: Schedule) -> Simulation:
    return _play_drawn(schedule, DEFAULT_DAYS, 0)


def in_order(schedule: Schedule) -> list[Trip]:
    """The trips in the order that breaks ties between events."""
    return sorted(schedule.trips, key=lambda trip: (trip.depart, trip.forward_path))


def _play_drawn(schedule: Schedule, days: int, seed: int) -> Simulation:
    luck = schedule.dataset, in_order(schedule), days, seed
    return _play(schedule, zip(draws.drawn(*luck), draws.called_off(*luck), strict=True), seed)


def _play_given(schedule: Schedule, day: draws.Delays) -> Simulation:
    return _play(schedule, [(day, np.zeros(day.shape[:2], np.bool_))], None)


def _play(
    schedule: Schedule, batches: Iterable[tuple[draws.Delays, draws.CallOffs]], seed: int | None
) -> Simulation:
    from hvcc_core.compiled.jit import CACHE
    from hvcc_core.simulation.arrays import to_arrays
    from hvcc_core.simulation.play import DEPART_AT, played

    trips = in_order(schedule)
    arrays = to_arrays(schedule.dataset, trips)
    place = {trip.forward_path: n for n, trip in enumerate(trips)}
    as_scheduled = np.array([place[trip.forward_path] for trip in schedule.trips], np.intp)
    tonnes = np.array([trip.tonnes for trip in schedule.trips])
    daily, fates, sums = [], np.zeros((len(trips), len(Fate))), np.zeros((4, len(trips)))
    for batch in batches:
        outcomes = played(*arrays, *batch)[..., :DEPART_AT]
        fate, kept, late, queue = np.moveaxis(outcomes[:, as_scheduled], -1, 0)
        daily.append((fate < CANCELLED) @ tonnes)
        fates += np.transpose([(fate == each).sum(axis=0) for each in Fate])
        sums += np.sum([kept, kept * (fate < CANCELLED), late, queue], axis=1)
    CACHE.seal()
    days = sum(map(len, daily))
    return Simulation(
        schedule=schedule,
        seed=seed,
        daily_tonnes=np.concatenate(daily),
        fates=fates / days,
        kept_paths=sums[0] / days,
        delivered_as_planned=sums[1] / days,
        late_min=sums[2] / np.maximum(fates[:, :CANCELLED].sum(axis=1), 1),
        queue_min=sums[3] / days,
    )

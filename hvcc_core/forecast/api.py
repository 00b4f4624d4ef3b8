"""Both queues in turn, which gives each departed trip its new row."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from hvcc_core.forecast.journey import Journey
from hvcc_core.forecast.mines import MineQueue
from hvcc_core.forecast.port import PortQueue
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.departed import DepartedTrip
from hvcc_core.schedules.trips import Trip


def forecast(
    dataset: Dataset,
    planned: Sequence[Trip] = (),
    known_until: Mapping[str, Minute] | None = None,
    *,
    give_back: bool = True,
) -> Dataset:
    """The dataset with the rest of each departed trip worked out afresh, from its `now`.

    Args:
        dataset: with the departed trips as they were last forecast, and any new outages.
        planned: trips that have yet to leave, which a train would rather not disturb.
        known_until: for a trip's forward path, the time before which its row holds facts. By
            default that is `now`.
        give_back: let a train that is late take an earlier turn if there is one.
    """
    now, rows = dataset.settings.now, dataset.departed_trips
    away = [row for row in rows if row.is_open and can_be_forecast(dataset, row)]
    if now is None or not away:
        return dataset
    moving = set(away)
    others = dataset.replace(departed_trips=[row for row in rows if row not in moving])

    def journeys(rows: Iterable[DepartedTrip]) -> list[Journey]:
        until = known_until or {}
        return [Journey(others, r, now, until.get(r.roundtrip.forward_path, now)) for r in rows]

    outward = journeys(away)
    loaded = MineQueue(others, now, outward, planned).serve(outward, give_back)
    homeward = journeys(row for row in loaded if row.leave is not None)
    dumped = PortQueue(others, now, planned).serve(homeward, give_back)
    new = {row.roundtrip.forward_path: _with_status(row, now) for row in (*loaded, *dumped)}
    fresh = (new.get(row.roundtrip.forward_path, row) if row.is_open else row for row in rows)
    return dataset.replace(departed_trips=fresh)


def refreshed(dataset: Dataset) -> Dataset:
    """The dataset itself, unless a change to it stops a running trip from running as forecast."""
    fresh = forecast(dataset, give_back=False) if dataset.away_since is not None else dataset
    return dataset if fresh.departed_trips == dataset.departed_trips else fresh


def can_be_forecast(dataset: Dataset, row: DepartedTrip) -> bool:
    """Whether the dataset still has what a departed trip needs.

    A dumper or stacker that has gone can be replaced, but only until the dumping has begun.
    """
    if dataset.unknown_name(row) is None:
        return True
    routes = dataset.routes_to(row.stockpile or "") if row.stockpile in dataset.stockpiles else ()
    if not routes or (row.dump is not None and row.dump <= (dataset.settings.now or 0)):
        return False
    rerouted = row.roundtrip._replace(dumper=routes[0][0], stacker=routes[0][1])
    return dataset.unknown_name(replace(row, roundtrip=rerouted)) is None


def _with_status(row: DepartedTrip, now: Minute) -> DepartedTrip:
    if row.leave is None:
        return replace(row, status="stranded", dump=None, dumped=None, free=None)
    return replace(row, status="finished" if (row.free or now + 1) <= now else "running")

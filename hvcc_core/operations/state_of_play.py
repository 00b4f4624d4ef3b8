"""The dataset that is left to plan at some time, with the trips that have departed fixed in it."""

from collections.abc import Sequence

from hvcc_core.check import describe, split_feasible
from hvcc_core.clock import Minute
from hvcc_core.data.folding import with_exceptions
from hvcc_core.dataset import Dataset
from hvcc_core.operations import off_plan
from hvcc_core.operations.amendments import note_of, restored
from hvcc_core.operations.departures import find_departures
from hvcc_core.operations.settling import Settling, StateOfPlay
from hvcc_core.records import FixedTrip, Roundtrip, stated
from hvcc_core.schedule import Schedule


def departed_trips(dataset: Dataset) -> frozenset[Roundtrip]:
    """The fixed trips that a replan found on the road or finished. The rest are pins."""
    return frozenset(f.roundtrip for f in dataset.fixed_trips if note_of(f).get("departed"))


def pinned_trips(dataset: Dataset) -> frozenset[Roundtrip]:
    """The fixed trips that a planner chose, and may release."""
    return dataset.fixed - departed_trips(dataset)


def time_of_play(dataset: Dataset) -> Minute | None:
    """The *now* of the replan or roll that left this dataset, if any trip had departed by then."""
    times = (note_of(fixed).get("now") for fixed in dataset.fixed_trips)
    return max((time for time in times if isinstance(time, int)), default=None)


def resettled(before: Dataset, edited: Dataset) -> tuple[Dataset, list[str]]:
    """An edited state of play with room made for its departed trips, and what that took."""
    running = Schedule.of(before, departed_trips(before))
    now = max(running.trips[-1].depart + 1, time_of_play(before) or 0)
    state = state_of_play(edited, running.roundtrips, now)
    remarks = [*map(str, state.disrupted), *state.notes]
    if edited.forward_paths.keys() - state.dataset.forward_paths.keys():
        remarks.append(f"Unused forward paths before {edited.clock.text(now)} are left out")
    return state.dataset, remarks


def state_of_play(dataset: Dataset, published: Sequence[Roundtrip], now: Minute) -> StateOfPlay:
    known = [
        *published,
        *off_plan.remembered_trips(dataset),
        *(f.roundtrip for f in dataset.fixed_trips),
    ]
    complete, departures = find_departures(dataset, _once_each(known, len(published)), now)
    gone = {each.published for each in departures}
    state = StateOfPlay(_as_entered(complete), [trip for trip in published if trip not in gone])
    running = Settling(state, now).settle(departures)
    # A departed trip may be on record under another order or route than the schedule has for it.
    taken, departed = {(trip.train, trip.forward_path) for trip in gone}, departed_trips(dataset)
    gone |= {trip for trip in departed if (trip.train, trip.forward_path) in taken}
    pins = [fixed for fixed in dataset.fixed_trips if fixed.roundtrip not in gone]
    _fix(state, running, pins)
    in_use = {trip.forward_path for trip in state.dataset.fixed}
    paths = [p for p in complete.forward_paths.values() if p.port >= now or p.name in in_use]
    state.dataset = state.dataset.replace(
        forward_paths=[state.dataset.forward_paths[p.name] for p in paths]
    )
    state.dataset = with_exceptions(dataset, state.dataset)
    state.notes += [
        f"{describe(trip)} is taken not to have left: its path is gone, and it has no depart time"
        for trip in state.planned
        if trip.forward_path not in dataset.forward_paths and "depart" not in stated(trip)
    ]
    if not any(path.port >= now for path in paths):
        when = dataset.clock.text(now)
        state.notes.append(f"Every forward path has left by {when}: is that the time?")
    return state


def _once_each(trips: list[Roundtrip], published: int) -> list[Roundtrip]:
    """What the dataset remembers of a departure counts only if the schedule does not have it."""
    listed = {(trip.train, trip.forward_path) for trip in trips[:published]}
    rest = {(t.train, t.forward_path): t for t in reversed(trips[published:])}
    return [*trips[:published], *(trip for key, trip in rest.items() if key not in listed)]


def _as_entered(dataset: Dataset) -> Dataset:
    """Without an earlier replan's amendments, which this one works out afresh."""
    tables = ("components", "load_points", "forward_paths", "return_paths")
    return dataset.replace(
        **{name: map(restored, getattr(dataset, name).values()) for name in tables},
        outages=[outage for outage in dataset.outages if not note_of(outage).get("held")],
    )


def _fix(state: StateOfPlay, running: list[FixedTrip], pins: list[FixedTrip]) -> None:
    fixed, released = split_feasible(state.dataset, [*running, *pins])
    state.notes += [f"A pin was released: {violation.message}" for violation in released.values()]
    state.dataset = state.dataset.replace(fixed_trips=fixed)

"""Which part of a schedule the charts show, and what they mark on it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from hvcc_core import Dataset, Roundtrip, Schedule, Trip, Violation
from hvcc_core.analysis import NO_SHIP, TIME_COLUMNS
from hvcc_core.model import MINUTES_PER_DAY, Minute
from hvcc_core.simulation import outlook
from hvcc_planner.figures.time_axis import TimeAxis, when

FACETS = ("train", "load_point", "operator", "terminal", "region", "ship")
_NOT_GIVEN = "(not given)"


@dataclass(frozen=True)
class View:
    """A schedule with the filters and the selection under which it is shown.

    `only` pairs facets with the values to keep, and `window` is a span of time.

    Only a valid schedule can be coloured by risk.
    """

    schedule: Schedule
    only: Sequence[tuple[str, Collection[str]]] = ()
    window: tuple[Minute, Minute] | None = None
    selected: Collection[Roundtrip] = ()
    pinned: Collection[Roundtrip] = ()
    violations: Sequence[Violation] = ()
    colour_by: str = "phase"  # or a facet, "risk" or "change"
    changed: Mapping[Roundtrip, str] = field(default_factory=dict)  # "Moved" or "New"
    blockers: Collection[Roundtrip] = ()  # in the way of a move
    lost: Collection[Roundtrip] = ()  # cancelled, or unable to run
    shows_others: bool = True  # faintly, where they share a lane with the trips that pass

    @property
    def dataset(self) -> Dataset:
        return self.schedule.dataset

    @property
    def filtered(self) -> bool:
        return any(values for _, values in self.only)

    @cached_property
    def axis(self) -> TimeAxis:
        return TimeAxis(self.dataset.clock, *(self.window or horizon(self.schedule)))

    @cached_property
    def trips(self) -> tuple[Trip, ...]:
        """The trips that pass the filters. Charts know each by its position in this."""
        return tuple(trip for trip in self.schedule.trips if self.admits(self.dataset, trip))

    def admits(self, dataset: Dataset, trip: Trip) -> bool:
        """Whether a trip of any schedule passes the filters."""
        is_wanted = all(facets(dataset, trip)[f] in values for f, values in self.only if values)
        since, until = self.window or (trip.depart, trip.free)
        return is_wanted and trip.depart < until and trip.free > since

    @cached_property
    def hovers(self) -> tuple[list[str], ...]:
        """Lines of plain text about each of `trips`."""
        return tuple(self._hover(trip) for trip in self.trips)

    @cached_property
    def chosen(self) -> frozenset[int]:
        """The positions in `trips` of those selected."""
        selected = set(self.selected)
        return frozenset(i for i, trip in enumerate(self.trips) if trip.roundtrip in selected)

    @cached_property
    def risks(self) -> dict[Roundtrip, tuple[float, float]]:
        """The shares of days on which each trip is late, and is cancelled."""
        played = outlook(self.schedule)
        shares = zip(played.late.tolist(), played.cancelled.tolist(), strict=True)
        return dict(zip(self.schedule.roundtrips, shares, strict=True))

    def _hover(self, trip: Trip) -> list[str]:
        about = facets(self.dataset, trip)
        depart, arrive, loaded, leave, dump, dumped, free = (
            when(self.dataset.clock, getattr(trip, time)) for time in TIME_COLUMNS
        )
        lines = [
            f"{trip.train} to {trip.load_point}" + " · pinned" * (trip.roundtrip in self.pinned),
            f"{trip.tonnes:,.0f} t of {trip.component} · {about['operator']} · {about['ship']}",
            f"Departs {depart} on {trip.forward_path}",
            f"Loads {arrive} to {loaded}",
            f"Idles {trip.idle} min, leaves {leave} on {trip.return_path}",
            f"Dumps {dump} to {dumped}",
            f"{trip.dumper} → {trip.stacker} → {trip.stockpile}",
            f"Free {free} · scores {trip.value:.2f}",
        ]
        if (row := self.dataset.departed.get(trip.roundtrip)) and row.planned_dump is not None:
            times = (
                when(self.dataset.clock, time) for time in (row.planned_depart, row.planned_dump)
            )
            lines.append("Planned to depart {} and to dump {}".format(*times))
            lines += [row.reason] if row.reason else []
        if self.colour_by == "risk":
            late, cancelled = self.risks[trip.roundtrip]
            lines.append(f"Late on {late:.0%} of days, cancelled on {cancelled:.0%}")
        return lines


def facets(dataset: Dataset, trip: Trip) -> dict[str, str]:
    """A trip's value for each thing that a view can filter by."""
    return {
        "train": trip.train,
        "load_point": trip.load_point,
        "operator": dataset.trains[trip.train].operator,
        "terminal": dataset.dumpers[trip.dumper].terminal
        or dataset.stackers[trip.stacker].terminal
        or _NOT_GIVEN,
        "region": dataset.load_points[trip.load_point].region or _NOT_GIVEN,
        "ship": dataset.stockpiles[trip.stockpile].ship or NO_SHIP,
    }


def horizon(schedule: Schedule) -> tuple[Minute, Minute]:
    """From the first forward path to the last, or to the end of the last trip, in whole hours."""
    times = [path.port for path in schedule.dataset.forward_paths.values()]
    times += [time for trip in schedule.trips for time in (trip.depart, trip.free)]
    if not times:
        return 0, MINUTES_PER_DAY
    return min(times) // 60 * 60, (max(times) // 60 + 1) * 60

"""A schedule and its railway as arrays for the kernel. Times are plan minutes."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from hvcc_core.compiled.bundle import Bundle
from hvcc_core.compiled.jit import Longs
from hvcc_core.model import rules, timing
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.records import Direction
from hvcc_core.schedules.trips import Trip


class Lists(Bundle):
    """Several lists of rows, kept in one array.

    List `i` is the rows of `items` from `first[i]` up to `first[i + 1]`.
    """

    first: Longs
    items: Longs


class Trips(Bundle):
    """The trips as arrays, in the order that breaks ties. Resources are numbered across kinds."""

    train: Longs  # numbered apart, from 0
    following: Longs  # the train's next trip, or -1
    begun: Longs  # how many of its departure, its loading and its dumping are facts
    depart: Longs
    arrive: Longs
    leave: Longs
    dump: Longs
    loading: Longs  # minutes, with setup
    recharge: Longs
    dumping: Longs
    rest: Longs  # from dumped to free
    mine_wait: Longs
    to_dumper: Longs  # from the end of a return path, with any wait
    own_outages: Longs  # the resource that stands for its train
    point: Longs
    dumper: Longs
    stacker: Longs
    pile: Longs


class Railway(Bundle):
    outages: Lists  # [resource] (start, end), by start
    rivals: Lists  # [resource] the stockpiles that clash with it
    first_place: Longs  # [resource + 1] a load point's places in its loop
    spare_out: Lists  # [load point] (depart, arrive, path), in the order of taking them
    spare_home: Lists  # [load point] (leave, time at the port, path)
    paths: int
    cancel_after: int
    on_time: int


def to_arrays(dataset: Dataset, trips: Sequence[Trip]) -> tuple[Trips, Railway]:
    # Load points come first, so that their numbers also serve for the lists of spare paths.
    points = sorted({trip.load_point for trip in trips})
    keys = [("load_point", name) for name in points]
    keys += [(kind, getattr(t, kind)) for t in trips for kind in ("dumper", "stacker", "stockpile")]
    keys += [_train_key(dataset, trip) for trip in trips]
    number = {key: n for n, key in enumerate(dict.fromkeys(keys))}
    visits = Counter(trip.load_point for trip in trips)
    places = [min(visits[name], dataset.places_in_loop(name)) for name in points]
    spare_out, spare_home = _spare_paths(dataset, trips, points)
    railway = Railway(
        outages=_lists((_outages(dataset, *key) for key in number), 2),
        rivals=_lists((_rivals(dataset, key, number) for key in number), 1),
        first_place=np.cumsum([0, *places], dtype=np.int64),
        spare_out=spare_out,
        spare_home=spare_home,
        paths=max(len(dataset.forward_paths), len(dataset.return_paths)),
        cancel_after=int(dataset.settings.cancel_after_min),
        on_time=int(dataset.settings.on_time_min),
    )
    return _trips(dataset, trips, number), railway


def _trips(dataset: Dataset, trips: Sequence[Trip], number: dict[tuple[str, str], int]) -> Trips:
    trains = {name: n for n, name in enumerate(dict.fromkeys(trip.train for trip in trips))}
    lines, later = [], dict.fromkeys(trains, -1)
    for place, trip in reversed(list(enumerate(trips))):
        lines.append(
            (
                *(trains[trip.train], later[trip.train], _begun(dataset, trip)),
                *(trip.depart, trip.arrive, trip.leave, trip.dump),
                *(trip.loaded - trip.arrive, trip.recharged - trip.loaded),
                *(trip.dumped - trip.dump, trip.free - trip.dumped),
                trip.mine_wait_min,
                timing.dump_time(dataset.dumpers[trip.dumper], trip.port_wait_min),
                number[_train_key(dataset, trip)],
                *(
                    number[k, getattr(trip, k)]
                    for k in ("load_point", "dumper", "stacker", "stockpile")
                ),
            )
        )
        later[trip.train] = place
    columns = np.array(lines[::-1], np.int64).reshape(-1, len(Trips.__annotations__)).T
    return Trips(*np.ascontiguousarray(columns))


def _begun(dataset: Dataset, trip: Trip) -> int:
    now = dataset.settings.now or 0
    return 1 + (trip.arrive < now) + (trip.dump < now) if trip.roundtrip in dataset.departed else 0


def _train_key(dataset: Dataset, trip: Trip) -> tuple[str, str]:
    return "waiting train" if trip.roundtrip in dataset.fixed else "train", trip.train


def _outages(dataset: Dataset, kind: str, name: str) -> list[tuple[int, int]]:
    if kind == "waiting train":  # a fixed trip's waits already hold its train's delays
        outages = [outage for outage in dataset.outages_of("train", name) if outage.kind == "train"]
    else:
        outages = list(dataset.outages_of(kind, name))
    return sorted((outage.start, outage.end) for outage in outages)


def _rivals(
    dataset: Dataset, key: tuple[str, str], number: dict[tuple[str, str], int]
) -> list[tuple[int]]:
    kind, name = key
    others = dataset.clashing_with(name) if kind == "stockpile" else ()
    return [(number[kind, other],) for other in others if (kind, other) in number]


def _spare_paths(dataset: Dataset, trips: Sequence[Trip], names: list[str]) -> tuple[Lists, Lists]:
    points = [dataset.load_points[name] for name in names]

    def spare(direction: Direction, junction: str) -> list[tuple[int, int, int]]:
        """Each unused path's times at the port and the junction, and its place among the names."""
        paths = dataset.usable_paths(direction)
        used = {getattr(trip, f"{direction}_path") for trip in trips}
        ordered = enumerate(paths[name] for name in sorted(paths))
        return [
            (path.port, path.at[junction], n)
            for n, path in ordered
            if path.name not in used and rules.reaches(dataset, direction, path, junction)
        ]

    def in_order(paths: Iterable[tuple[int, int, int]]) -> list[tuple[int, int, int]]:
        return sorted(paths, key=lambda path: (path[0], path[2]))

    junctions = {point.junction for point in points}
    out = {junction: spare("forward", junction) for junction in junctions}
    home = {junction: spare("return", junction) for junction in junctions}
    outward = (
        in_order((port, timing.arrive_time(p, at), n) for port, at, n in out[p.junction])
        for p in points
    )
    homeward = (
        in_order((timing.leave_time(p, at), port, n) for port, at, n in home[p.junction])
        for p in points
    )
    return _lists(outward, 3), _lists(homeward, 3)


def _lists(lists: Iterable[Sequence[tuple[int, ...]]], width: int) -> Lists:
    lists = list(lists)
    items = np.array([item for each in lists for item in each], np.int64).reshape(-1, width)
    return Lists(np.cumsum([0, *map(len, lists)], dtype=np.int64), items)

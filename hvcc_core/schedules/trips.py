"""From a roundtrip's six names to its times, its value and what it holds."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from hvcc_core.model import timing
from hvcc_core.model.clock import Minute
from hvcc_core.model.dataset import Dataset
from hvcc_core.model.holds import Hold
from hvcc_core.model.quantities import exact
from hvcc_core.model.records import WAITS, Roundtrip
from hvcc_core.objective.ships import ships_term
from hvcc_core.objective.terms import Terms, cargo_terms, equipment_term, idle_term

TIME_COLUMNS = ("depart", "arrive", "loaded", "leave", "dump", "dumped", "free")
FACTS = ("load_point", "stockpile", "tonnes", *TIME_COLUMNS)
"""What a trip's paths decide while it is planned, and its row records once it has departed."""


@dataclass(frozen=True, kw_only=True)
class Trip:
    """A roundtrip with everything that follows from it. Times are plan minutes.

    Attributes:
        component, train, forward_path, return_path, dumper, stacker: as in `Roundtrip`.
        load_point, stockpile: the component's.
        tonnes: the train's.
        depart, arrive, loaded, recharged, leave, dump, dumped, free: see docs/glossary.md.
        terms: the objective's terms, unweighted.
        value: what it adds to the objective: `terms`, and what it earns of the ships term.
        mine_wait_min, port_wait_min: as in `FixedTrip`. `arrive` and `dump` include them.
    """

    component: str
    train: str
    forward_path: str
    return_path: str
    dumper: str
    stacker: str
    load_point: str
    stockpile: str
    tonnes: float
    depart: Minute
    arrive: Minute
    loaded: Minute
    recharged: Minute
    leave: Minute
    dump: Minute
    dumped: Minute
    free: Minute
    terms: Terms
    value: float
    mine_wait_min: int = 0
    port_wait_min: int = 0

    @property
    def roundtrip(self) -> Roundtrip:
        return Roundtrip(*(getattr(self, name) for name in Roundtrip._fields))

    @property
    def waits(self) -> tuple[int, int]:
        return self.mine_wait_min, self.port_wait_min

    @property
    def columns(self) -> dict[str, Any]:
        """What the trip's line of a schedule states, besides its names."""
        return {name: getattr(self, name) for name in (*FACTS, *WAITS)}

    @property
    def idle(self) -> int:
        return self.leave - self.loaded

    @property
    def holds(self) -> tuple[Hold, ...]:
        return (
            Hold("train", self.train, self.depart, self.free),
            Hold("load_point", self.load_point, self.arrive, self.leave),
            Hold("loader", self.load_point, self.arrive, self.recharged),
            Hold("dumper", self.dumper, self.dump, self.dumped),
            Hold("stacker", self.stacker, self.dump, self.dumped),
            Hold("stockpile", self.stockpile, self.dump, self.dumped),
        )


def time_trip(dataset: Dataset, roundtrip: Roundtrip, waits: tuple[int, int] | None = None) -> Trip:
    """Work out a roundtrip, whether or not it obeys the rules: `check_schedule` judges that.

    A trip that has departed has the times of its row. Any other has those of its paths, and `waits`
    replace the dataset's. Raises ValueError if it names something unknown, or a path that misses
    its junction.
    """
    if row := dataset.departed.get(roundtrip):
        return _valued(dataset, roundtrip, row.waits, {name: getattr(row, name) for name in FACTS})
    waits = waits or dataset.waits(roundtrip)
    return _valued(dataset, roundtrip, waits, _on_its_paths(dataset, roundtrip, waits))


def _on_its_paths(dataset: Dataset, roundtrip: Roundtrip, waits: tuple[int, int]) -> dict[str, Any]:
    _require_known(dataset, roundtrip)
    component = dataset.components[roundtrip.component]
    point = dataset.load_points[component.load_point]
    forward = dataset.forward_paths[roundtrip.forward_path]
    back = dataset.return_paths[roundtrip.return_path]
    for path in (forward, back):
        if point.junction not in path.at:
            raise ValueError(f"path {path.name} does not pass {point.junction}, for {point.name}")
    tonnes = dataset.trains[roundtrip.train].tonnes
    dumper, stacker = dataset.dumpers[roundtrip.dumper], dataset.stackers[roundtrip.stacker]
    arrive = timing.arrive_time(point, forward.at[point.junction]) + waits[0]
    dump = timing.dump_time(dumper, back.port) + waits[1]
    dumped = timing.dumped_time(dumper, stacker, tonnes, dump)
    return {
        "load_point": point.name,
        "stockpile": component.stockpile,
        "tonnes": tonnes,
        "depart": forward.port,
        "arrive": arrive,
        "loaded": timing.loaded_time(point, tonnes, arrive),
        "leave": timing.leave_time(point, back.at[point.junction]),
        "dump": dump,
        "dumped": dumped,
        "free": timing.free_time(dataset, dumper, dumped),
    }


def _valued(
    dataset: Dataset, roundtrip: Roundtrip, waits: tuple[int, int], facts: Mapping[str, Any]
) -> Trip:
    """Make a trip from `facts`, which has a value for each of `FACTS`, and score it."""
    component, tonnes = dataset.components[roundtrip.component], facts["tonnes"]
    pile, weights = dataset.stockpiles[facts["stockpile"]], dataset.settings.weights
    terms = cargo_terms(dataset, component, tonnes)._replace(
        equipment=equipment_term(pile, roundtrip.dumper, roundtrip.stacker),
        idle=idle_term(facts["leave"] - facts["loaded"]),
    )
    value = terms.value(weights)
    if weights.ships:
        earned = ships_term(dataset).of_load(component.name, tonnes, facts["dumped"])
        value += weights.ships * float(earned)
    return Trip(
        **roundtrip._asdict(),
        **facts,
        recharged=timing.recharged_time(dataset.load_points[facts["load_point"]], facts["loaded"]),
        terms=terms,
        value=value,
        mine_wait_min=waits[0],
        port_wait_min=waits[1],
    )


def timed_trips(dataset: Dataset, roundtrips: Iterable[Roundtrip]) -> list[Trip]:
    """The roundtrips that `time_trip` can work out, with their times."""
    trips = []
    for roundtrip in roundtrips:
        with suppress(ValueError):
            trips.append(time_trip(dataset, roundtrip))
    return trips


def railed_tonnes(trips: Iterable[Trip]) -> dict[str, Fraction]:
    """The tonnes that the trips bring to each component. Any other component gives 0."""
    tonnes: dict[str, Fraction] = defaultdict(Fraction)
    for trip in trips:
        tonnes[trip.component] += exact(trip.tonnes)
    return tonnes


def _require_known(dataset: Dataset, roundtrip: Roundtrip) -> None:
    for column, name in roundtrip._asdict().items():
        if name not in getattr(dataset, f"{column}s"):
            raise ValueError(f"the dataset has no {column.replace('_', ' ')} called {name}")

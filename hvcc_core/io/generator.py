"""Synthetic datasets of any size and tightness, for trying the planner and tuning the solver."""

import math
import random
from dataclasses import replace
from itertools import accumulate
from typing import Literal, get_args

from hvcc_core.model.clock import MINUTES_PER_DAY, Clock
from hvcc_core.model.dataset import Dataset, Table
from hvcc_core.model.quantities import non_negative, whole_number
from hvcc_core.model.records import (
    Clash,
    Component,
    Dumper,
    LoadPoint,
    Outage,
    OutageKind,
    Settings,
    Stacker,
    Stockpile,
    Train,
    TrainPath,
    YardRoute,
)

Bottleneck = Literal["trains", "dumpers", "paths", "clashes", "load_points"]

START = Clock().minute("2027-03-01 00:00")
SIZES = (8500, 8500, 8500, 7200, 7200, 5400, 3400)
OPERATORS = ("East", "East", "West")
TRIPS_PER_TRAIN_DAY = 1.7
ASSEMBLY_DAYS = 5  # for which a cargo is built before its ship is due
MOST = {"days": 60, "trains": 300, "components": 3000, "paths_per_day": 1000}

# Each line's junctions, with minutes from the port. All lines start along the main line.
_MAIN = {"Main 1": 30, "Main 2": 75, "Main 3": 100, "Main 4": 125}
_LINES = (
    _MAIN,
    _MAIN | {"West 1": 170, "West 2": 330},
    _MAIN | {"North 1": 320, "North 2": 430},
)


def generate_dataset(
    *,
    days: int = 2,
    trains: int = 30,
    components: int | None = None,
    paths_per_day: int | None = None,
    tightness: float | None = None,
    bottleneck: Bottleneck = "trains",
    levers: bool = False,
    ships: bool = False,
    seed: int = 0,
) -> Dataset:
    """An invented network, timetable and orders. The same arguments give the same dataset.

    Args:
        days: of forward paths.
        trains: how many. The mines and the port grow with them.
        components: how many orders; by default about one for every three loads.
        paths_per_day: in each direction; by default enough for the trains.
        tightness: demand, as a multiple of roughly what the trains could carry. By default it is
            1.1, or 0.9 with `ships`.
        bottleneck: what is made scarce.
        levers: give some orders priorities and time windows, and the load points floors.
        ships: make a stream of ships that fall due over `days`, for planning one morning at a
            time. A cargo can be loaded from five days before its ETA, and the paths run for five
            days more than `days`.
        seed: another number gives another dataset.

    Returns:
        A valid, synthetic dataset.

    Raises:
        ValueError: an argument is out of range. The message names it.
    """
    if bottleneck not in get_args(Bottleneck):
        raise ValueError(f"bottleneck must be one of {', '.join(get_args(Bottleneck))}")
    tightness = (0.9 if ships else 1.1) if tightness is None else tightness
    days, trains = whole_number("days", days), whole_number("trains", trains)
    if components is not None:
        components = whole_number("components", components)
    if paths_per_day is not None:
        paths_per_day = whole_number("paths_per_day", paths_per_day)
    seed, tightness = whole_number("seed", seed), non_negative("tightness", tightness)
    if not 0 < tightness <= 100:
        raise ValueError(f"tightness must be above 0 and at most 100, not {tightness}")
    _require_within(days=days, trains=trains, components=components, paths_per_day=paths_per_day)
    daily_trips = trains * TRIPS_PER_TRAIN_DAY
    loads = max(1, round(tightness * days * daily_trips))
    components = components or min(MOST["components"], math.ceil(loads / (4 if ships else 2.7)))
    paths_per_day = paths_per_day or math.ceil(daily_trips * (0.9 if bottleneck == "paths" else 3))

    rng = random.Random(seed)
    fleet = _trains(rng, trains)
    points = _load_points(rng, max(2, trains // (3 if bottleneck == "load_points" else 1)))
    dumpers, stackers, routes = _yard(
        rng, math.ceil(trains / (11 if bottleneck == "dumpers" else 5))
    )
    piles = _stockpiles(rng, math.ceil(components / 2), routes, days)
    horizon = (days + ASSEMBLY_DAYS * ships) * MINUTES_PER_DAY
    named: dict[OutageKind, list[str]] = {
        "train": [train.name for train in fleet],
        "load_point": [point.name for point in points],
        "dumper": [dumper.name for dumper in dumpers],
        "stacker": [stacker.name for stacker in stackers],
    }
    dataset = Dataset(
        settings=Settings(name=f"Synthetic {bottleneck} {seed}", changeover_min=90),
        trains=Table(fleet),
        load_points=Table(points),
        dumpers=Table(dumpers),
        stackers=Table(stackers),
        yard_routes=tuple(routes),
        stockpiles=Table(piles),
        components=Table(_components(rng, components, loads, fleet, points, piles)),
        forward_paths=Table(_paths(rng, "F", START, horizon, paths_per_day)),
        return_paths=Table(_paths(rng, "R", START + 240, horizon + 480, paths_per_day)),
        outages=tuple(_outage(rng, named, horizon) for _ in range(days * trains // 6)),
        clashes=tuple(_clashes(rng, piles) if bottleneck == "clashes" else ()),
    )
    dataset = _with_levers(rng, dataset, horizon) if levers else dataset
    return _with_ships_due(rng, dataset, days) if ships else dataset


def _with_ships_due(rng: random.Random, dataset: Dataset, days: int) -> Dataset:
    """The dataset with an ETA for each ship.

    Each ship is due when a steady rate of railing would complete it, give or take.
    """
    cargoes: dict[str | None, float] = {pile.ship: 0.0 for pile in dataset.stockpiles.values()}
    for order in dataset.components.values():
        cargoes[dataset.stockpiles[order.stockpile].ship] += order.tonnes
    etas = {
        ship: START + 60 * round(24 * (days * so_far / dataset.demand + rng.uniform(1.3, 2.2)))
        for ship, so_far in zip(cargoes, accumulate(cargoes.values()), strict=True)
    }
    piles = Table(replace(pile, ship_eta=etas[pile.ship]) for pile in dataset.stockpiles.values())

    def with_window(order: Component) -> Component:
        opens = etas[piles[order.stockpile].ship] - ASSEMBLY_DAYS * MINUTES_PER_DAY
        return replace(order, load_from=max(START, opens), dump_by=None)

    orders = map(with_window, dataset.components.values())
    return dataset.replace(stockpiles=piles, components=orders)


def _with_levers(rng: random.Random, dataset: Dataset, horizon: int) -> Dataset:
    def sometimes(first: float, last: float) -> int | None:
        return (
            START + 10 * int(rng.uniform(first, last) * horizon / 10)
            if rng.random() < 0.25
            else None
        )

    return dataset.replace(
        components=[
            replace(
                order,
                priority_factor=rng.choice((0.5, 1.0, 1.0, 1.0, 3.0)),
                load_from=sometimes(0, 0.4),
                dump_by=sometimes(0.8, 1.2),
            )
            for order in dataset.components.values()
        ],
        load_points=[
            replace(point, min_coverage_percent=rng.choice((None, None, None, None, 0.0, 80.0)))
            for point in dataset.load_points.values()
        ],
    ).with_settings(min_coverage_percent=50.0)


def _require_within(**counts: int | None) -> None:
    for name, count in counts.items():
        if count is not None and not 1 <= count <= MOST[name]:
            raise ValueError(f"{name} must be from 1 to {MOST[name]:,}, not {count}")


def _trains(rng: random.Random, count: int) -> list[Train]:
    return [
        Train(
            f"T{number:02}",
            rng.choice(OPERATORS),
            float(rng.choice(SIZES)),
            START + rng.choice((0, rng.randrange(0, 600, 5))),
        )
        for number in range(1, count + 1)
    ]


def _load_points(rng: random.Random, count: int) -> list[LoadPoint]:
    junctions = [*_MAIN, *_MAIN, *_MAIN, *list(_LINES[1])[-2:], *list(_LINES[2])[-2:]]
    points = []
    for number in range(1, count + 1):
        junction, spur = rng.choice(junctions), rng.randrange(10, 55, 5)
        points.append(
            LoadPoint(
                f"Mine {number:02}",
                junction,
                load_rate_tph=float(rng.randrange(2000, 5500, 100)),
                region=junction.split()[0],
                minutes_in=spur,
                minutes_out=spur,
                setup_min=10,
                recharge_min=rng.choice((0, 20, 30, 45)),
                # The first takes any train, so that every train has somewhere to go.
                min_train_tonnes=rng.choice((None, 5400.0)) if number > 1 else None,
                max_train_tonnes=rng.choice((None, None, None, 7200.0)) if number > 1 else None,
            )
        )
    return points


def _yard(rng: random.Random, count: int) -> tuple[list[Dumper], list[Stacker], list[YardRoute]]:
    """Terminals of up to three dumpers, with two stackers and two rows for each dumper."""
    dumpers, stackers, routes = [], [], []
    for first in range(0, count, 3):
        terminal, size = f"Terminal {first // 3 + 1}", min(3, count - first)
        own_dumpers = [
            Dumper(f"D{first + n + 1}", float(rng.randrange(5000, 8200, 200)), terminal, 12, 10, 15)
            for n in range(size)
        ]
        own_stackers = [Stacker(f"S{2 * first + n + 1}", terminal, 7500.0) for n in range(2 * size)]
        for n, stacker in enumerate(own_stackers):
            pairs = [(d, s) for d in own_dumpers for s in (stacker, own_stackers[n - 1])]
            for dumper, reaching in rng.sample(pairs, min(4, len(pairs))):
                routes.append(YardRoute(f"Row {2 * first + n + 1}", dumper.name, reaching.name))
        dumpers += own_dumpers
        stackers += own_stackers
    return dumpers, stackers, routes


def _stockpiles(
    rng: random.Random, count: int, routes: list[YardRoute], days: int
) -> list[Stockpile]:
    etas = [START + 60 * rng.randrange(48, 24 * (days + 6)) for _ in range(count // 2 + 1)]
    piles = []
    for n in range(count):
        route = rng.choice(routes)
        ship = f"Ship {n // 2 + 1:02}", etas[n // 2]
        piles.append(Stockpile(f"SP{n + 1:02}", route.row, route.dumper, route.stacker, *ship))
    return piles


def _components(
    rng: random.Random,
    count: int,
    loads: int,
    fleet: list[Train],
    points: list[LoadPoint],
    piles: list[Stockpile],
) -> list[Component]:
    """Orders in whole loads of a train that can fetch them, as planners write them."""
    extra = [rng.randrange(count) for _ in range(loads - count)]
    components = []
    for n in range(count):
        train = rng.choice(fleet)
        point = rng.choice([point for point in points if point.accepts(train.tonnes)])
        tonnes = train.tonnes * (1 + extra.count(n))
        pile = piles[n % len(piles)]
        components.append(Component(f"C{n + 1:02}", point.name, pile.name, tonnes, train.operator))
    return components


def _paths(
    rng: random.Random, letter: Literal["F", "R"], start: int, minutes: int, per_day: int
) -> list[TrainPath]:
    headway = MINUTES_PER_DAY / per_day
    direction = 1 if letter == "F" else -1
    paths = []
    for n in range(math.ceil(minutes / headway)):
        port = start + int((n + 0.6 * rng.random()) * headway)
        pace = rng.uniform(1.0, 1.08) * (1.0 if letter == "F" else 1.35)  # loaded trains are slower
        passes = [
            (j, port + direction * round(pace * run)) for j, run in rng.choice(_LINES).items()
        ]
        paths.append(TrainPath(f"{letter}{n + 1:03}", port, tuple(passes)))
    return paths


def _outage(rng: random.Random, named: dict[OutageKind, list[str]], horizon: int) -> Outage:
    kind, start = rng.choice(list(named)), START + rng.randrange(0, horizon, 30)
    end = start + rng.randrange(120, 600, 30)
    return Outage(kind, rng.choice(named[kind]), start, end, "Planned maintenance")


def _clashes(rng: random.Random, piles: list[Stockpile]) -> list[Clash]:
    """Invent clashes. Each stockpile clashes with most of the twelve that follow it."""
    return [
        Clash(pile.name, other.name)
        for n, pile in enumerate(piles)
        for other in piles[n + 1 : n + 13]
        if rng.random() < 0.7
    ]

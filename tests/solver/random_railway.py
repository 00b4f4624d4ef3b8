"""Random tiny datasets that use every rule, and their optima by trying everything.

The brute force knows only the timing rules and the schedule check, so it shares nothing with the
solver's rows.
"""

import random
from itertools import product

from hvcc_core import Dataset, Roundtrip, Weights
from hvcc_core.check import check_together, check_trip
from hvcc_core.dataset import (
    Clash,
    Component,
    Dumper,
    LoadPoint,
    Outage,
    Settings,
    Stacker,
    Stockpile,
    Table,
    Train,
    TrainPath,
    YardRoute,
)
from hvcc_core.trips import time_trip

START = 30_000_000 - 30_000_000 % 1440 + 15 * 60  # mid-afternoon, so that plans cross midnight
STEP = 20  # coarse times make spans touch often, which is where mistakes hide


def random_railway(seed):
    rng = random.Random(seed)
    sizes = rng.choice([(3000, 6000), (2000, 3000), (1000.1, 3000.3)])
    pick = rng.choice

    def minutes(most):
        return STEP * rng.randrange(most // STEP + 1)

    def path(name, port, sign):
        near = port + sign * (STEP + minutes(20))
        passes = [("Near", near), ("Far", near + sign * minutes(60))]
        return TrainPath(name, port, tuple(passes[: pick((1, 2, 2))]))

    tables = {
        "train": [
            Train(f"T{n}", pick("XXY"), pick(sizes), pick((None, START + minutes(200))))
            for n in range(3)
        ],
        "load_point": [
            LoadPoint(
                f"L{n}",
                junction,
                pick((6000, 9000)),
                minutes_in=minutes(20),
                minutes_out=minutes(20),
                recharge_min=pick((0, 0, 40, 400)),
                max_train_tonnes=pick((None, None, None, sizes[0])),
                loop_capacity=pick((1, 2)),
                max_trains_per_day=pick((None, None, 1, 2)),
            )
            for n, junction in enumerate(("Near", "Far"))
        ],
        "dumper": [Dumper(f"D{n}", pick((3000, 9000)), None, 0, minutes(20)) for n in range(2)],
        "stacker": [Stacker(f"S{n}", None, pick((None, 4500))) for n in range(2)],
        "stockpile": [
            Stockpile(f"P{n}", pick("AB"), "D0", pick(("S1", None)), None, pick((None, START + n)))
            for n in range(3)
        ],
    }
    names = {kind: [record.name for record in table] for kind, table in tables.items()}
    names["junction"] = ["Near", "Far"]
    outages = [
        Outage(kind, pick(names[kind]), start := START + minutes(700), start + STEP + minutes(80))
        for kind in rng.choices(list(names), k=3)
    ]
    dataset = Dataset(
        settings=Settings(
            f"Synthetic {seed}",
            max_idle_min=pick((40, 120)),
            changeover_min=minutes(20),
            weights=Weights(*(pick((0, 0.2, 1, 5)) for _ in range(5))),
        ),
        **{f"{kind}s": Table(table) for kind, table in tables.items()},
        yard_routes=tuple(
            YardRoute(row, *pair)
            for row in "AB"
            for pair in rng.sample(list(product(names["dumper"], names["stacker"])), pick((1, 2)))
        ),
        components=Table(
            Component(
                f"C{n}",
                pick(names["load_point"]),
                pick(names["stockpile"]),
                round(pick(sizes) * pick((1, 2, 3)), 1),
                pick(("X", None, None)),
            )
            for n in range(3)
        ),
        forward_paths=Table(path(f"F{n}", START + minutes(600), 1) for n in range(6)),
        return_paths=Table(path(f"R{n}", START + 160 + minutes(600), -1) for n in range(6)),
        outages=tuple(outages),
        clashes=tuple(Clash(*rng.sample(names["stockpile"], 2)) for _ in range(pick((0, 1, 3)))),
    )
    # A fixed trip may idle for longer than the limit.
    patient = valid_trips(dataset.with_settings(max_idle_min=200)) if seed % 3 == 0 else []
    return dataset.with_fixed([pick(patient).roundtrip] if patient else [])


def valid_trips(dataset):
    dataset, trips = dataset.with_fixed([]), []
    tables = dataset.components, dataset.trains, dataset.forward_paths, dataset.return_paths
    for names in product(*tables):
        for route in dataset.routes_to(dataset.components[names[0]].stockpile):
            try:
                trip = time_trip(dataset, Roundtrip(*names, *route))
            except ValueError:
                continue
            if not check_trip(dataset, trip) and not check_together(dataset, [trip]):
                trips.append(trip)
    return trips


def optimum(dataset):
    def best(chosen, candidates):
        """The most that `candidates` can add."""
        fitting = [t for t in candidates if not check_together(dataset, [*chosen, t])]
        most = 0.0
        for i, trip in enumerate(fitting):
            # They are sorted by value, so the first on each path is the best that it can give.
            per_path = {t.forward_path: t.value for t in reversed(fitting[i:])}
            if sum(per_path.values()) <= most:
                break
            most = max(most, trip.value + best([*chosen, trip], fitting[i + 1 :]))
        return most

    fixed = [time_trip(dataset, roundtrip) for roundtrip in dataset.fixed]
    worthwhile = sorted((t for t in valid_trips(dataset) if t.value > 0), key=lambda t: -t.value)
    return sum(trip.value for trip in fixed) + best(fixed, worthwhile)

"""A railway on which every step takes an hour, so that tests can plant a situation by eye.

Forward path Fh leaves the port at hour h and return path Rh leaves the mine at hour h. So a
6,000 t train on F0 and R2 loads from 1 to 2, dumps from 3 to 4 and is then free.
"""

import dataclasses
import itertools
import random

from hvcc_core import Dataset, Roundtrip, Schedule, check_schedule
from hvcc_core import dataset as records
from hvcc_core.clock import Clock
from hvcc_core.dataset import Component, Table, Train, TrainPath


def at(hour):
    return Clock().minute("2027-03-01") + round(60 * hour)


def clock_time(hour):
    return Clock().text(at(hour))


def outage(kind, resource, start, end):
    return records.Outage(kind, resource, at(start), at(end))


def trip(out, back, train="T1", component="C1", route=1):
    return Roundtrip(component, train, f"F{out}", f"R{back}", f"D{route}", f"S{route}")


def railway(*, out=(0,), back=(2,), trains=1, orders=(6000,), routes=1, mine=None, **tables):
    """Order Cn goes from mine Mn to stockpile Pn, which prefers the first route."""
    numbers, lines = range(1, len(orders) + 1), range(1, routes + 1)
    sizes = [6000] * trains if isinstance(trains, int) else trains
    return Dataset(
        trains=Table(Train(f"T{n}", "PN", size) for n, size in enumerate(sizes, 1)),
        load_points=Table(records.LoadPoint(f"M{n}", "J", 6000, **mine or {}) for n in numbers),
        dumpers=Table(records.Dumper(f"D{n}", 6000) for n in lines),
        stackers=Table(records.Stacker(f"S{n}") for n in lines),
        yard_routes=tuple(records.YardRoute("A", f"D{n}", f"S{n}") for n in lines),
        stockpiles=Table(records.Stockpile(f"P{n}", "A", "D1", "S1") for n in numbers),
        components=Table(Component(f"C{n}", f"M{n}", f"P{n}", orders[n - 1]) for n in numbers),
        forward_paths=Table(TrainPath(f"F{h}", at(h), (("J", at(h + 1)),)) for h in out),
        return_paths=Table(TrainPath(f"R{h}", at(h + 1), (("J", at(h)),)) for h in back),
    ).replace(**tables)


def with_order(dataset, name, **changes):
    orders = {**dataset.components, name: dataclasses.replace(dataset.components[name], **changes)}
    return dataset.replace(components=Table(orders.values()))


def every_roundtrip(dataset, component):
    choices = (dataset.trains, dataset.forward_paths, dataset.return_paths)
    routes = dataset.routes_to(dataset.components[component].stockpile)
    return [Roundtrip(component, *way, *r) for way in itertools.product(*choices) for r in routes]


def random_schedule(seed):
    """A few valid trips on a small railway that has every optional rule."""
    rng = random.Random(seed)
    kinds = [("train", "T1"), ("load_point", "M1"), ("dumper", "D1"), ("stacker", "S2")]
    kinds += [("stockpile", "P2"), ("junction", "J"), ("junction", "port")]
    dataset = railway(
        out=[half / 2 for half in rng.sample(range(14), 5)],
        back=[half / 2 for half in rng.sample(range(4, 20), 5)],
        trains=[6000, 6000, 3000],
        orders=(18000, 15000),
        routes=2,
        mine={
            "loop_capacity": rng.choice([1, 2]),
            "recharge_min": rng.choice([0, 45]),
            "max_trains_per_day": rng.choice([None, None, 1, 2]),
        },
        clashes=(records.Clash("P1", "P2"),) * rng.randrange(2),
        outages=tuple(
            outage(*kind, start := rng.randrange(10), start + 1) for kind in rng.sample(kinds, 2)
        ),
    ).with_settings(changeover_min=rng.choice([0, 30]))
    late = dataclasses.replace(dataset.trains["T2"], available_from=at(rng.randrange(4)))
    dataset = dataset.replace(trains=Table({**dataset.trains, "T2": late}.values()))
    chosen = []
    for candidate in rng.sample(
        every_roundtrip(dataset, "C1") + every_roundtrip(dataset, "C2"), 40
    ):
        if not check_schedule(dataset, [*chosen, candidate]):
            chosen.append(candidate)
    return Schedule.of(dataset, chosen)

"""Chains of random disruptions and replans, against a log of where each train really is."""

import dataclasses
import random

import pytest

from hvcc_core import Outage, check_schedule, generate_dataset, read_dataset, replan, solve
from hvcc_core.io import dataset_files

QUICK = {"time_limit": None, "iteration_limit": 1, "threads": 1}
NEVER = 2**40
HOMEWARD = ("leave", "dump", "dumped", "free")


def disrupt(rng, dataset, trips, now):
    """One thing that goes wrong, or right again, from now on."""
    trip = rng.choice([t for t in trips if t.depart < now < t.free] or trips)
    order = dataset.components.get(trip.component)
    what = rng.choice(["outage"] * 5 + ["lift", "lift", "cut", "order", "paths", "operator"])
    if what == "outage":
        kind = rng.choice(["train", "load_point", "dumper", "stacker", "stockpile", "junction"])
        junction = dataset.load_points[trip.load_point].junction
        name = (
            rng.choice([junction, "Main 1", "port"]) if kind == "junction" else getattr(trip, kind)
        )
        start = now + rng.choice([0, 0, 45])
        outage = Outage(kind, name, start, start + rng.choice([15, 90, 400, 5000]), "Broken")
        return dataset.replace(outages=(*dataset.outages, outage))
    if what == "lift":
        ended = [
            dataclasses.replace(o, end=min(o.end, now)) if o.reason == "Broken" else o
            for o in dataset.outages
        ]
        return dataset.replace(outages=[o for o in ended if o.start < o.end])
    if what == "paths":
        return dataset.replace(
            forward_paths=[p for p in dataset.forward_paths.values() if p.port >= now],
            return_paths=[p for p in dataset.return_paths.values() if p.name != trip.return_path],
        )
    orders = {name: each for name, each in dataset.components.items() if each is not order}
    if order and what != "order":
        change = {"tonnes": 1000.0} if what == "cut" else {"operator": "Nobody"}
        orders[order.name] = dataclasses.replace(order, **change)
    return dataset.replace(components=orders)


def assert_true_to(log, done, dataset, now):
    """`log` has each departed trip as it was last planned. A stranded one never leaves."""
    trips = {(t.train, t.forward_path): t for t in done.result.schedule.trips}
    lost = {
        (hit.roundtrip.train, hit.roundtrip.forward_path): hit
        for hit in done.hits
        if not hit.repair
    }
    assert {key for key, trip in trips.items() if trip.depart < now} <= log.keys()
    for key, was in log.items():
        if (trip := trips.get(key)) is None:
            assert "cannot have left" not in lost[key].outcome
            sent = [t.depart for t in trips.values() if t.train == was.train and t.depart >= now]
            assert (
                not sent
                if "stranded" in lost[key].outcome
                else all(at >= soonest_free(was) for at in sent)
            )
            if "stranded" in lost[key].outcome and was.leave >= now:
                log[key] = dataclasses.replace(was, **dict.fromkeys(HOMEWARD, NEVER))
            continue
        assert (trip.load_point, trip.tonnes, trip.depart) == (
            was.load_point,
            was.tonnes,
            was.depart,
        )
        if was.leave == NEVER:
            assert trip.leave >= now
        assert trip.arrive >= min(was.arrive, now) and trip.dump >= min(was.dump, now)
        if was.free <= now:
            assert (trip.arrive, trip.dump, trip.free) == (was.arrive, was.dump, was.free)
        if was.leave < now:
            assert (trip.arrive, trip.return_path) == (was.arrive, was.return_path)
        for outage in dataset.outages:
            if outage.reason == "Broken" and outage.resource == trip.train:
                for time in (
                    trip.arrive,
                    trip.leave,
                    trip.dump,
                ):  # It does nothing while it is held.
                    assert not outage.start <= time < outage.end


def soonest_free(trip):
    """Even with every wait given back, and on the quickest path home."""
    return (
        trip.arrive - trip.mine_wait_min + (trip.loaded - trip.arrive) + (trip.free - trip.dumped)
    )


@pytest.mark.parametrize("through", ["the state of play", "its files", "the planner's own dataset"])
@pytest.mark.parametrize("seed", [*range(6), 79, 106, 111])  # the last three strand or retime
def test_no_chain_of_replans_loses_a_train(seed, through):
    rng = random.Random(seed)
    dataset = generate_dataset(
        trains=5, seed=seed, bottleneck=rng.choice(["dumpers", "load_points", "clashes"])
    )
    plan = solve(dataset, **QUICK).schedule
    now, log = plan.trips[0].depart, {}
    for _ in range(6):
        now += rng.randrange(20, 400)
        log |= {(t.train, t.forward_path): t for t in plan.trips if t.depart < now}
        published = plan
        if through != "the planner's own dataset":
            published = plan.roundtrips
            dataset = (
                read_dataset(dataset_files(plan.dataset))
                if through == "its files"
                else plan.dataset
            )
        if not plan.trips:
            break
        dataset = disrupt(rng, dataset, plan.trips, now)
        done = replan(dataset, published, now=dataset.clock.text(now), **QUICK)
        plan = done.result.schedule
        assert not check_schedule(plan.dataset, plan.roundtrips)
        assert_true_to(log, done, dataset, now)
    assert log

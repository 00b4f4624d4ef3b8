"""Chains of logs, disruptions, added tables, rolls and saves, against an account kept here.

The account knows only what the orders were, and what each train really did.
"""

import random
from dataclasses import dataclass, field, replace

import pytest

from hvcc_core import (
    Actual,
    Outage,
    Schedule,
    check_schedule,
    generate_dataset,
    read_actuals,
    read_dataset,
    read_schedule,
    replan,
    roll,
    simulate,
    solve,
)
from hvcc_core.io import csv_bytes, dataset_files, dataset_workbook, find_tables, frame_csv
from hvcc_core.morning import with_tables

QUICK = {"time_limit": None, "iteration_limit": 1, "threads": 1}
TIMES = ("depart", "arrive", "loaded", "leave", "dump", "dumped")


@dataclass
class Run:
    train: str
    order: str
    tonnes: float
    past: dict = field(default_factory=dict)  # the times that have happened


class Account:
    def __init__(self, dataset, rng):
        self.rng, self.book = rng, dict(dataset.components)
        self.runs = {}  # by forward path

    def live_until(self, plan, now):
        """Let the plan run with some bad luck, and return the log of what differed from it."""
        log, back = [], {}
        for trip in (trip for trip in plan.trips if trip.depart < now):
            run = self.runs.get(trip.forward_path)
            if run is None and (self.rng.random() < 0.1 or back.get(trip.train, 0) > trip.depart):
                log.append(Actual(forward_path=trip.forward_path, status="cancelled"))
                continue
            run = self.runs.setdefault(
                trip.forward_path, Run(trip.train, trip.component, trip.tonnes)
            )
            if "dumped" not in run.past:
                log += self._carry_on(trip, run, now)
            back[trip.train] = run.past.get("dumped", now)
        return log

    def _carry_on(self, trip, run, now):
        late, is_news = 0, self.rng.random() < 0.6
        for name in (name for name in TIMES if name not in run.past):
            late += self.rng.choice([0, 0, 0, 7, 95]) * (is_news and name != "depart")
            if getattr(trip, name) + late >= now:
                break
            run.past[name] = getattr(trip, name) + late
        if is_news and "loaded" in run.past:
            run.tonnes += self.rng.choice([0, -450, 120]) * (run.tonnes == trip.tonnes)
        status = None if "dumped" in run.past else "running"
        return [
            Actual(forward_path=trip.forward_path, status=status, tonnes=run.tonnes, **run.past)
        ]

    def add_order(self):
        like = self.rng.choice(list(self.book.values()))
        name = f"New {len(self.book)}"
        self.book[name] = replace(like, name=name)

    def order_book(self):
        rows = [
            (o.name, o.load_point, o.stockpile, o.tonnes, o.operator or "")
            for o in self.book.values()
        ]
        headings = "component", "load_point", "stockpile", "tonnes", "operator"
        return find_tables({"components.csv": csv_bytes([headings, *rows])})

    def assert_agrees(self, plan, now):
        dataset = plan.dataset
        assert not check_schedule(dataset, plan)
        rows = {
            r.roundtrip.forward_path: r for r in dataset.departed_trips if r.status != "cancelled"
        }
        assert rows.keys() == self.runs.keys()
        new = [trip for trip in plan.trips if trip.forward_path not in self.runs]
        assert all(trip.depart >= now for trip in new)
        for path, run in self.runs.items():
            row = rows[path]
            assert (row.roundtrip.train, row.tonnes) == (run.train, run.tonnes)
            assert {name: row.time(name) for name in run.past} == run.past
            assert all((row.time(name) or now) >= now for name in TIMES if name not in run.past)
            sent = [trip.depart for trip in new if trip.train == run.train]
            assert not sent or (row.dumped is not None and min(sent) >= row.dumped)
        for name, order in self.book.items():
            coming = [run for path, run in self.runs.items() if rows[path].status != "stranded"]
            wanted = max(order.tonnes - sum(run.tonnes for run in coming if run.order == name), 0)
            aboard = sum(t.tonnes for t in plan.trips if t.component == name and t not in new)
            left = dataset.to_plan(dataset.components[name]) if name in dataset.components else 0
            assert max(left - aboard, 0) == wanted, name
            assert sum(trip.tonnes for trip in new if trip.component == name) <= wanted


def with_outage(rng, plan, now):
    trip = rng.choice([trip for trip in plan.trips if trip.free > now] or plan.trips)
    kind, start = (
        rng.choice(["train", "load_point", "dumper", "stacker"]),
        now + rng.choice([0, 45]),
    )
    outage = Outage(kind, getattr(trip, kind), start, start + rng.choice([1, 90, 400]))
    return plan.dataset.replace(outages=(*plan.dataset.outages, outage))


def through_files(rng, plan, log):
    """The same plan and log after being written down and read again."""
    files = rng.choice([dataset_files, lambda data: {"day.xlsx": dataset_workbook(data)}])
    dataset = read_dataset(files(plan.dataset))
    assert dataset == plan.dataset
    trips = read_schedule({"schedule.csv": frame_csv(plan.table())}, dataset)
    text = dataset.clock.text
    rows = [
        (
            a.forward_path,
            a.status or "",
            a.tonnes or "",
            *(text(a.times[t]) if t in a.times else "" for t in TIMES),
        )
        for a in log
    ]
    headings = "forward_path", "status", "actual_tonnes", *(f"actual_{name}" for name in TIMES)
    assert read_actuals({"log.csv": csv_bytes([headings, *rows])}, dataset, trips) == log
    return Schedule.of(dataset, trips)


@pytest.mark.parametrize("seed", range(12))
def test_no_chain_of_mornings_loses_a_train_or_a_tonne(seed):
    rng = random.Random(seed)
    dataset = generate_dataset(
        trains=5, seed=seed, bottleneck=rng.choice(["dumpers", "load_points"])
    )
    plan, account = solve(dataset, **QUICK).schedule, Account(dataset, rng)
    now = plan.trips[0].depart
    for _ in range(7):
        now += rng.randrange(20, 600)
        log, time = account.live_until(plan, now), dataset.clock.text(now)
        plan = through_files(rng, plan, log) if rng.random() < 0.3 else plan
        today = with_outage(rng, plan, now) if plan.trips and rng.random() < 0.5 else plan.dataset
        if rng.random() < 0.4:
            plan = replan(today, plan.roundtrips, now=time, actuals=log, **QUICK).result.schedule
        else:
            left = roll(today, plan.roundtrips, now=time, actuals=log, repeat_paths=True).dataset
            if rng.random() < 0.6:
                account.add_order()
                left = with_tables(left, account.order_book(), add=rng.random() < 0.5).dataset
            plan = solve(left, **QUICK).schedule
        account.assert_agrees(plan, now)
        played = simulate(plan, days=20)
        finished = [trip.dumped <= now for trip in plan.trips]
        assert not (played.cancelled + played.late)[finished].any()
    assert account.runs

"""The account of orders and trips, against one that is kept here by plain arithmetic."""

import random
from dataclasses import dataclass, field
from itertools import pairwise

import pytest

import hvcc_core
from hvcc_core import Trip, check_schedule, read_actuals, read_dataset
from hvcc_core.io import csv_bytes, dataset_files
from hvcc_core.schedules.trips import TIME_COLUMNS

QUICK = {"time_limit": None, "iteration_limit": 2, "threads": 1}
DAY = 24 * 60
MORNINGS = 40  # long enough for the first trips to be folded into sums
TABLES = {
    "settings": "setting,value\nplan_start,2027-03-01 00:00\nplan_end,2027-03-03 00:00",
    "trains": "train,operator,tonnes\nT1,PN,6000\nT2,PN,6000",
    "load_points": "load_point,junction,load_rate_tph\nM1,J,6000\nM2,J,6000",
    "dumpers": "dumper,dump_rate_tph\nD1,6000\nD2,6000",
    "stackers": "stacker\nS1\nS2",
    "yard_routes": "row,dumper,stacker\nA,D1,S1\nA,D2,S2",
    "stockpiles": "stockpile,row,ship\nP1,A,Heron\nP2,A,Heron",
    "components": "component,load_point,stockpile,tonnes\nC 0,M1,P1,60000",
    "forward_paths": "path,port,J\n"
    + "".join(f"F{h},{h:02}:00,{(h + 2) % 24:02}:00\n" for h in (0, 6, 7, 13, 20)),
    "return_paths": "path,J,port\n"
    + "".join(f"R{h},{h:02}:00,{(h + 2) % 24:02}:00\n" for h in range(0, 24, 2)),
}
HEADINGS = ["forward_path", "status", "actual_depart", "actual_dumped", "actual_tonnes"]


@dataclass
class Entry:
    """One trip: what really happened to it, and what the logs have said so far."""

    plan: Trip
    tonnes: float
    is_cancelled: bool = False
    late: int = 0
    after: "Entry | None" = None  # the late trip that kept it from leaving
    told: dict = field(default_factory=dict)

    @property
    def counted(self):
        is_knocked_out = self.after is not None and "actual_dumped" in self.after.told
        if self.told.get("status") == "cancelled" or is_knocked_out:
            return 0
        return self.told.get("actual_tonnes", self.plan.tonnes)


class Railway:
    """Runs each published plan with some bad luck, and reports it as badly as people do."""

    def __init__(self, seed):
        self.luck, self.entries = random.Random(seed), {}
        self.book = {"C 0": ["M1", "P1", 60000]}

    def run(self, plan, now):
        new = [t for t in plan.trips if t.depart < now and t.forward_path not in self.entries]
        last = {}
        for trip in new:
            entry = Entry(trip, trip.tonnes + self.luck.choice([0, 0, -150, 75]))
            before = last.get(trip.train)
            if before and before.plan.dumped + before.late > trip.depart:
                entry.is_cancelled, entry.after = True, before
            elif self.luck.random() < 0.1:
                entry.is_cancelled = True
            elif trip.dumped + 120 < now and self.luck.random() < 0.3:
                entry.late = self.luck.choice([10, 70, 110])
            self.entries[trip.forward_path] = last[trip.train] = entry

    def log(self, clock, now):
        """Rows on new and old trips, in any order. Some are partial, repeated or wrong."""
        recent = [e for e in self.entries.values() if e.plan.depart > now - 34 * DAY]
        chosen = [
            e for e in recent if self.luck.random() < (0.6 if e.plan.free > now - DAY else 0.06)
        ]
        self.luck.shuffle(chosen)
        rows = [self._row(entry, clock, now) for entry in chosen]
        return {"log.csv": csv_bytes([HEADINGS, *([r.get(h, "") for h in HEADINGS] for r in rows)])}

    def _row(self, entry, clock, now):
        trip, cells = entry.plan, {}
        is_mistaken = self.luck.random() < 0.15 and trip.free < now and not entry.late
        if entry.is_cancelled or is_mistaken:
            cells["status"] = "cancelled"
        else:
            if entry.told.get("status") == "cancelled":
                cells["status"] = "Completed"
            if self.luck.random() < 0.6:
                cells["actual_tonnes"] = entry.tonnes - self.luck.choice([0, 0, 0, 500])
            if trip.dumped + entry.late < now and self.luck.random() < 0.6:
                cells["actual_dumped"] = f"{clock.text(trip.dumped + entry.late)}:20"
        entry.told |= cells
        if not entry.is_cancelled and not is_mistaken and self.luck.random() < 0.5:
            plain = trip.forward_path.split()[0]
            return cells | {"forward_path": plain, "actual_depart": clock.text(trip.depart)}
        return cells | {"forward_path": trip.forward_path}

    def order_book(self, morning):
        """The whole book or a part of it, with a new order, and another cut, raised or moved."""
        self.book[f"C {morning}"] = [self.luck.choice(["M1", "M2"]), "P1", 24000]
        changed = self.luck.choice(list(self.book)[-4:])
        point, pile, total = self.book[changed]
        self.book[changed] = self.luck.choice(
            [
                [point, pile, max(total - 9000, 3000)],
                [point, pile, total + 12000],
                [point, "P2", total],
                ["M2", pile, total],
            ]
        )
        names = self.book if self.luck.random() < 0.6 else {changed, f"C {morning}"}
        respelt = [name if name == f"C {morning}" else self._respelt(name) for name in names]
        rows = ([spelt, *self.book[name]] for spelt, name in zip(respelt, names, strict=True))
        headings = ["component", "load_point", "stockpile", "tonnes"]
        return {"components.csv": csv_bytes([headings, *rows])}

    def _respelt(self, name):
        return self.luck.choice([name, name.lower(), name.replace(" ", "")])

    def tonnes(self, order, *, finished_by):
        own = (e for e in self.entries.values() if key(e.plan.component) == key(order))
        return sum(e.counted for e in own if e.plan.free <= finished_by)


def key(name):
    return name.replace(" ", "").lower()


def assert_agrees(plan, railway, now):
    dataset = plan.dataset
    assert check_schedule(dataset, plan.roundtrips) == []
    totals = {key(name): total for name, (_, _, total) in railway.book.items()}
    for name, order in dataset.components.items():
        assert order.tonnes == totals[key(name)]
        assert dataset.tonnes_left(name) == max(
            order.tonnes - railway.tonnes(name, finished_by=now), 0
        )
        own = [trip for trip in plan.trips if trip.component == name]
        running = sum(trip.tonnes for trip in own if trip.depart < now)
        sent = railway.tonnes(name, finished_by=float("inf"))
        assert dataset.delivered_tonnes(name) + running == sent
        assert sum(trip.tonnes for trip in own if trip.depart >= now) <= max(order.tonnes - sent, 0)
    for name in railway.book.keys() - dataset.components.keys():
        is_there = key(name) in map(key, dataset.components)
        assert is_there or railway.tonnes(name, finished_by=now) >= totals[key(name)]
    ran = [row for row in dataset.departed_trips if row.status != "cancelled"]
    assert all(a <= b for row in ran for a, b in pairwise(map(row.time, TIME_COLUMNS)))
    for train in dataset.trains:
        away = [(row.depart, row.dumped) for row in ran if row.roundtrip.train == train]
        away += [(t.depart, t.dumped) for t in plan.trips if t.train == train and t.depart >= now]
        assert all(back <= leaves for (_, back), (leaves, _) in pairwise(sorted(away)))


@pytest.mark.parametrize("seed", range(2))
def test_every_tonne_and_train_is_accounted_for_morning_after_morning(seed):
    dataset = read_dataset({f"{table}.csv": text.encode() for table, text in TABLES.items()})
    plan, railway = hvcc_core.solve(dataset, **QUICK).schedule, Railway(seed)
    for morning in range(1, MORNINGS + 1):
        now = dataset.opens + morning * DAY
        railway.run(plan, now)
        log = read_actuals(railway.log(dataset.clock, now), plan.dataset, plan)
        news = {
            "now": dataset.clock.text(now),
            "actuals": log,
            "add": [railway.order_book(morning)],
        }
        plan = hvcc_core.update(plan.dataset, plan, **news, **QUICK).result.schedule
        assert_agrees(plan, railway, now)
        if morning % 10 == 0:
            again = hvcc_core.update(plan.dataset, plan, **news, **QUICK).result.schedule.dataset
            assert again.departed_trips == plan.dataset.departed_trips
            assert read_dataset(dataset_files(plan.dataset)) == plan.dataset
    assert plan.dataset.earlier_deliveries
    assert any(entry.after and not entry.counted for entry in railway.entries.values())

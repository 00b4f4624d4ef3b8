"""Measures many mornings through the product's own roll, for docs/benchmarks.md.

    python -m benchmarks.morning_chain [--only fortnight new-orders ninety]

It takes about ten minutes.
"""

import argparse
import statistics
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import hvcc_core
from benchmarks.datasets import open_dataset, with_setting_values
from benchmarks.mornings import DAY, Account, seeing
from benchmarks.ships import RECOMMENDED, SECONDS
from benchmarks.simulated_log import simulated_log
from benchmarks.solver import table_row, write_section
from benchmarks.trial import THREADS
from hvcc_core import Actual, Component, Dataset, Schedule
from hvcc_core.io import dataset_files, zip_bytes
from hvcc_core.morning import News, carry_over, plan_from, published_trips, with_added

HELD_MIN = 12 * 60
SEEDS = range(3)


class Morning(NamedTuple):
    """One morning's figures.

    `held`, `possible` and `kept` count the published departures of the next 12 hours.
    """

    plan: Schedule
    held: int
    possible: int
    kept: int
    seconds: float  # apart from solving


def morning(
    plan: Schedule,
    now: int,
    log: list[Actual],
    news: Dataset,
    tables: Iterable[str],
    seed: int = 0,
    seconds: float = SECONDS,
) -> Morning:
    """Do what the Morning page does, adding the named `tables` of `news` as files."""
    files = {f"{table}.csv": dataset_files(news)[f"{table}.csv"] for table in tables}
    started = time.perf_counter()
    add, repeat_paths = partial(with_added, tables=files), "forward_paths.csv" not in files
    entries = News(log, additions=[add], repeat_paths=repeat_paths)
    _, state = carry_over(plan.dataset, published_trips("plan", plan), now, entries)
    held = {trip.roundtrip for trip in plan.trips if now <= trip.depart < now + HELD_MIN}
    possible = held - state.ruled_out.keys()
    result = plan_from(state, time_limit=seconds, threads=THREADS, seed=seed).result
    spent = time.perf_counter() - started - result.seconds
    kept = held.intersection(result.schedule.roundtrips)
    return Morning(result.schedule, len(held), len(possible), len(kept), spent)


def whole_fortnight(whole: Dataset, seed: int) -> dict[str, float]:
    """Plan the fortnight one morning at a time.

    Each midnight takes in a simulated log, a further day of paths and the whole order book.
    """
    ports = [path.port for path in whole.forward_paths.values()]
    start, blank = min(ports) // DAY * DAY, whole.replace(forward_paths=(), return_paths=())
    account = Account(whole, {name: order.tonnes for name, order in whole.components.items()}, {})

    def known_at(now: int) -> Dataset:
        orders = (o for o in whole.components.values() if (o.load_from or 0) < now + 2 * DAY)
        return seeing(blank, whole, now, now + 2 * DAY).replace(components=orders)

    plan = hvcc_core.solve(known_at(start), time_limit=SECONDS, threads=THREADS, seed=seed).schedule
    mornings: list[Morning] = []
    counted = set()
    for now in range(start + DAY, max(ports), DAY):
        log = simulated_log(plan, 1000 * seed + len(mornings), now)
        trips = {trip.forward_path: trip for trip in plan.trips}
        for actual in (a for a in log if a.dumped is not None and a.forward_path not in counted):
            trip, dumped = trips[actual.forward_path or ""], actual.dumped or 0
            counted.add(actual.forward_path)
            account.lacking[trip.component] -= trip.tonnes
            account.last_dumped[trip.component] = max(
                dumped, account.last_dumped.get(trip.component, 0)
            )
        if not any(map(account.is_open, whole.components.values())):
            break
        tables = "components", "forward_paths", "return_paths"
        mornings.append(morning(plan, now, log, known_at(now), tables, seed))
        plan = mornings[-1].plan
    over = [
        name
        for name, left in account.lacking.items()
        if -left > whole.tolerance(whole.components[name])
    ]
    if over:
        raise RuntimeError(f"coal was railed twice for {over}")
    return account.outcome(max(ports), 0)._asdict() | _shares(mornings)


def _shares(mornings: list[Morning]) -> dict[str, float]:
    held, possible, kept = (
        sum(getattr(m, n) for m in mornings) for n in ("held", "possible", "kept")
    )
    return {
        "kept": 100 * kept / held,
        "of_possible": 100 * kept / possible,
        "seconds": max(each.seconds for each in mornings),
    }


def fortnight() -> Iterator[str]:
    whole = with_setting_values(open_dataset("fortnight"), RECOMMENDED)
    for label, minutes in (("Recommended", HELD_MIN), ("The same with keep_min=0", 0)):
        runs = [whole_fortnight(whole.with_settings(keep_min=minutes), seed) for seed in SEEDS]
        yield table_row(label, runs, FORTNIGHT_COLUMNS)


def with_new_orders(dataset: Dataset, now: int, tonnes: float) -> Dataset:
    """Copies of the dataset's orders, for a ship of their own that is due in three days."""
    day, orders = now // DAY, list(dataset.components.values())
    piles = {}
    new: list[Component] = []
    while sum(order.tonnes for order in new) < tonnes:
        like = orders[(7 * day + len(new)) % len(orders)]
        name = f"{like.stockpile} day {day}"
        pile = dataset.stockpiles[like.stockpile]
        piles[name] = replace(pile, name=name, ship=f"Ship {name}", ship_eta=now + 3 * DAY)
        new.append(
            Component(f"N{day}-{len(new)}", like.load_point, name, like.tonnes, like.operator)
        )
    return dataset.replace(stockpiles=piles, components=new)


def steady_mornings(
    dataset: Dataset, days: int, seed: int, seconds: float, *, rough: bool
) -> Iterator[Morning]:
    plan = hvcc_core.solve(dataset, time_limit=seconds, threads=THREADS, seed=seed).schedule
    start = (dataset.opens or 0) // DAY * DAY + 6 * 60
    for now in range(start + DAY, start + (days + 1) * DAY, DAY):
        news = with_new_orders(dataset, now, 220_000)
        log = simulated_log(plan, now, now) if rough else []
        yield (done := morning(plan, now, log, news, ("stockpiles", "components"), seed, seconds))
        plan = done.plan


def new_orders() -> Iterator[str]:
    for label, dataset in (
        ("ships, Recommended", open_dataset("ships")),
        ("a, default weights", open_dataset("a")),
        ("rules, Recommended", with_setting_values(open_dataset("rules"), RECOMMENDED)),
    ):
        mornings = [
            m for seed in SEEDS for m in steady_mornings(dataset, 3, seed, SECONDS, rough=False)
        ]
        figures = _shares(mornings) | {"least": min(100 * m.kept / m.held for m in mornings)}
        yield table_row(label, [figures], NEW_ORDER_COLUMNS)


def ninety() -> Iterator[str]:
    mornings = list(steady_mornings(open_dataset("ships"), 90, 0, 0.7, rough=True))
    for first in (0, 40, 80):
        some = mornings[first : first + 10]
        figures = {
            "seconds": statistics.median(each.seconds for each in some),
            "kilobytes": len(zip_bytes(dataset_files(some[-1].plan.dataset))) / 1000,
        }
        yield table_row(f"Mornings {first + 1} to {first + 10}", [figures], NINETY_COLUMNS)


_SECONDS = {"seconds": ("Longest morning without solving, s", ".1f")}
FORTNIGHT_COLUMNS = {
    "late_ships": ("Late ships", "g"),
    "ship_days": ("Ship-days", ".1f"),
    "short_ships": ("Short ships", "g"),
    "kept": ("Kept, %", ".0f"),
    "of_possible": ("Kept of those still possible, %", ".0f"),
    **_SECONDS,
}
NEW_ORDER_COLUMNS = {
    "kept": ("Kept, %", ".0f"),
    "least": ("On the worst morning, %", ".0f"),
    **_SECONDS,
}
NINETY_COLUMNS = {
    "seconds": ("Median without solving, s", ".2f"),
    "kilobytes": ("Dataset as a zip, kB", ".0f"),
}
SECTIONS = {
    "fortnight": (fortnight, FORTNIGHT_COLUMNS),
    "new-orders": (new_orders, NEW_ORDER_COLUMNS),
    "ninety": (ninety, NINETY_COLUMNS),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=list(SECTIONS))
    hvcc_core.solver.warm_up()
    for section in parser.parse_args().only:
        measure, columns = SECTIONS[section]
        write_section(section, measure(), columns)


if __name__ == "__main__":
    main()

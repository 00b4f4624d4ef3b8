"""Plans `week` a day at a time, seeing only a few days of paths, and compares with one solve.

python -m benchmarks.daily_steps [SECONDS FOR EACH DAY] [DAYS SEEN]

The one solve gets as long as the seven days together. Every order is known from the start.
"""

import sys
from typing import Any

import hvcc_core
from benchmarks.datasets import open_dataset
from hvcc_core import Dataset, Roundtrip, Schedule

DAY = 24 * 60
DAYS = 7
START = "2027-03-01 00:00"
LONGEST_TRIP = 10 * 60  # how much further the return paths of `week` reach than its forward paths


def in_daily_steps(week: Dataset, days_seen: int, **solving: Any) -> Schedule:
    """The trips that ran. Each midnight rolls the plan and adds one more day's paths."""
    start = week.clock.minute(START)
    today = week.replace(forward_paths=(), return_paths=())
    ran: list[Roundtrip] = []
    for now in range(start, start + DAYS * DAY, DAY):
        plan = hvcc_core.solve(_seeing(today, week, now, now + days_seen * DAY), **solving).schedule
        ran += [trip.roundtrip for trip in plan.trips if now <= trip.depart < now + DAY]
        today = hvcc_core.roll(
            plan.dataset, plan.roundtrips, now=week.clock.text(now + DAY)
        ).dataset
    if broken := hvcc_core.check_schedule(week, ran):
        raise ValueError(f"the days do not fit together: {broken[0].message}")
    return Schedule.of(week, ran)


def _seeing(today: Dataset, week: Dataset, now: int, until: int) -> Dataset:
    out = {name: p for name, p in week.forward_paths.items() if now <= p.port < until}
    back = {n: p for n, p in week.return_paths.items() if now <= p.port < until + LONGEST_TRIP}
    return today.replace(
        forward_paths={**today.forward_paths, **out}, return_paths={**today.return_paths, **back}
    )


def main() -> None:
    seconds = float(sys.argv[1]) if sys.argv[1:] else 10
    days_seen = int(sys.argv[2]) if sys.argv[2:] else 2
    week = open_dataset("week")
    whole = hvcc_core.solve(week, time_limit=DAYS * seconds).schedule
    steps = in_daily_steps(week, days_seen, time_limit=seconds)
    print("| Planned | Trips | Tonnes | Of one solve's tonnes | Score |\n|---|---|---|---|---|")
    for name, plan in (("In one solve", whole), (f"Daily, seeing {days_seen} days", steps)):
        figures = f"{plan.tonnes:,.0f} | {plan.tonnes / whole.tonnes:.1%} | {plan.objective:.2f}"
        print(f"| {name} | {len(plan.trips)} | {figures} |")


if __name__ == "__main__":
    main()

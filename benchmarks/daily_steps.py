"""Plans `week` a day at a time, seeing only a few days of paths, and compares with one solve.

python -m benchmarks.daily_steps [--seconds 10] [--days-seen 2 3 7]

The one solve gets as long as the seven days together. Every order is known from the start.
"""

import argparse
from typing import Any

import hvcc_core
from benchmarks.datasets import open_dataset
from benchmarks.mornings import DAY, seeing
from hvcc_core import Dataset, Roundtrip, Schedule

DAYS = 7
START = "2027-03-01 00:00"


def in_daily_steps(week: Dataset, days_seen: int, **solving: Any) -> Schedule:
    """The trips that ran. Each midnight rolls the plan and adds one more day's paths."""
    start = week.clock.minute(START)
    today = week.replace(forward_paths=(), return_paths=())
    ran: list[Roundtrip] = []
    for now in range(start, start + DAYS * DAY, DAY):
        plan = hvcc_core.solve(seeing(today, week, now, now + days_seen * DAY), **solving).schedule
        ran += [trip.roundtrip for trip in plan.trips if now <= trip.depart < now + DAY]
        today = hvcc_core.roll(
            plan.dataset, plan.roundtrips, now=week.clock.text(now + DAY)
        ).dataset
    if broken := hvcc_core.check_schedule(week, ran):
        raise ValueError(f"the days do not fit together: {broken[0].message}")
    return Schedule.of(week, ran)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each day")
    parser.add_argument("--days-seen", type=int, nargs="+", default=[2, 3, DAYS])
    given, week = parser.parse_args(), open_dataset("week")
    whole = hvcc_core.solve(week, time_limit=DAYS * given.seconds).schedule

    def report(name: str, plan: Schedule) -> None:
        figures = f"{plan.tonnes:,.0f} | {plan.tonnes / whole.tonnes:.1%} | {plan.objective:.2f}"
        print(f"| {name} | {len(plan.trips)} | {figures} |", flush=True)

    print("| Planned | Trips | Tonnes | Of one solve's tonnes | Score |\n|---|---|---|---|---|")
    report("In one solve", whole)
    for days in given.days_seen:
        report(f"Daily, seeing {days} days", in_daily_steps(week, days, time_limit=given.seconds))


if __name__ == "__main__":
    main()

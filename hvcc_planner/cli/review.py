"""The `hvcc review` command."""

import json
from pathlib import Path
from typing import Annotated

import typer

import hvcc_core
from hvcc_core import Review
from hvcc_core.io import frame_csv, write_together
from hvcc_planner.cli import options
from hvcc_planner.cli.inputs import load, load_actuals, load_schedule
from hvcc_planner.cli.out_folder import require_writable
from hvcc_planner.cli.terminal import say

SUMMARY, TRIPS = "review.json", "trips.csv"
_ASSUMPTIONS = {
    "ran_to_plan": "with nothing reported, taken to have run to plan",
    "dump_time": "with no actual_dump, timed from the last time given",
    "full_load": "with no actual_tonnes, counted as full",
    "will_finish": "still running, counted as delivered",
}


def review(
    dataset: options.DatasetArgument,
    schedule: Annotated[Path, typer.Argument(metavar="SCHEDULE", help="The plan that was run.")],
    actuals: Annotated[Path, typer.Argument(metavar="ACTUALS", help="The log of what happened.")],
    out: options.Out,
    overrides: options.Overrides = None,
) -> None:
    """Compare a plan with what happened, and fit the delay settings to the log."""
    require_writable(out, (SUMMARY, TRIPS))
    _require_inputs_kept(out, schedule, actuals)
    data = load(dataset, overrides, judge_fixed=False).dataset
    trips, _ = load_schedule(schedule, data)
    log = load_actuals(actuals, data, trips) or []
    done = hvcc_core.review(data, trips, log)
    summary = (json.dumps(done.summary(), indent=2) + "\n").encode()
    write_together({out / SUMMARY: summary, out / TRIPS: frame_csv(done.table())})
    _report(done)
    _report_fit(done)
    say(f"Wrote {SUMMARY}, {TRIPS} in {out}")


def _require_inputs_kept(out: Path, *inputs: Path) -> None:
    for given in inputs:
        if given.exists() and (out / TRIPS).exists() and given.samefile(out / TRIPS):
            raise ValueError(f"--out {out} would write over {given}: choose another folder")


def _report(done: Review) -> None:
    figures = done.summary()
    say(f"Planned    {done.schedule.tonnes:,.0f} t in {_trips(figures['planned_trips'])}")
    say(f"Delivered  {done.delivered_tonnes:,.0f} t")
    say(f"On time    {done.on_time_percent:.1f}% of trips")
    say(f"Cancelled  {_trips(done.cancelled_trips)}")
    if figures["unplanned_trips"]:
        say(f"Unplanned  {_trips(figures['unplanned_trips'])}")
    assumed = [f"{_trips(n)} {_ASSUMPTIONS[what]}" for what, n in done.assumed.items() if n]
    say("Assumed    " + ("\n           ".join(assumed) or "nothing"))


def _report_fit(done: Review) -> None:
    if not done.fitted:
        say(f"No delay settings were fitted. {done.why_not_fitted}")
        return
    say("These delay settings best explain the log. The dataset has not been changed.")
    for name, value in done.fitted.items():
        used, direct = done.rests_on[name], done.measured_on[name]
        basis = _trips(used) + (f", of which {direct:,} show it directly" if direct < used else "")
        present = getattr(done.schedule.dataset.settings, name)
        say(f"  {name:<24}{value:>6g}  (now {present:g}), from {basis}")


def _trips(count: int) -> str:
    return "1 trip" if count == 1 else f"{count:,} trips"

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

from hvcc_core import generate_dataset, read_dataset, solve, write_dataset
from tests.fixtures import tiny

QUICK = ("--iterations", 8, "--threads", 1, "--no-save")
NOW = "2027-03-02 07:00"


def capped_week():
    """Synthetic, with caps and slow loaders, which are what a day can most easily forget."""
    week = generate_dataset(days=7, trains=8, paths_per_day=40, seed=3)
    points = week.load_points.values()
    return week.replace(
        load_points=[replace(point, max_trains_per_day=2, recharge_min=400) for point in points]
    )


def write_paths(folder, since, until):
    """The week's paths between two days' mornings, as the network would send them."""
    Path(folder).mkdir()
    for table, lead in (("forward_paths", "06:00"), ("return_paths", "18:00")):
        paths = pd.read_csv(f"week/{table}.csv")
        first, last = (f"2027-03-{day:02} {lead}" for day in (since, until))
        paths[paths.port.between(first, last, "left")].to_csv(f"{folder}/{table}.csv", index=False)


def test_a_week_in_daily_steps_obeys_the_rules_of_the_whole_week(hvcc):
    week = capped_week()
    write_dataset(week, "week")
    write_dataset(week, "day1")
    write_paths("paths1", 0, 3)
    for file in Path("paths1").iterdir():
        file.replace(Path("day1", file.name))
    ran = []
    for day in range(1, 8):
        assert hvcc("solve", f"day{day}", "--out", f"plan{day}", *QUICK).status == 0
        plan, now = pd.read_csv(f"plan{day}/schedule.csv"), f"2027-03-{day + 1:02} 15:00"
        ran.append(plan[plan.free <= now] if day < 7 else plan)
        write_paths(f"paths{day + 1}", day + 2, day + 3)
        next_day = ("--now", now, "--add", f"paths{day + 1}", "--out", f"day{day + 1}")
        assert hvcc("roll", f"day{day}", f"plan{day}/schedule.csv", *next_day).status == 0

    stitched = pd.concat(ran)
    stitched.to_csv("stitched.csv", index=False)
    assert hvcc("check", "week", "stitched.csv").status == 0
    assert any(Path().glob("day*/departed_trips.csv"))
    whole = solve(week, iteration_limit=8, threads=1).schedule
    assert stitched.tonnes.sum() >= 0.95 * whole.tonnes


@pytest.fixture
def plan(hvcc):
    Path("plan.csv").write_text(tiny.trips_csv(tiny.FIRST, tiny.SECOND))
    return "tiny", "plan.csv"


def test_it_says_what_is_left_and_asks_for_dated_paths(hvcc, plan):
    done = hvcc("roll", *plan, "--now", NOW, "--out", "next.xlsx")
    assert "Finished   1 trips, 7,200 t\nRunning    1 trips" in done.out
    assert "--add FILE" in done.err and read_dataset("next.xlsx").fixed == {tiny.FIRST}

    done = hvcc("roll", *plan, "--now", NOW, "--out", "next", "--repeat-paths", "--not-run", "f2")
    assert (done.status, done.err) == (0, "")
    assert "Warning" not in hvcc("solve", "next", "--out", "later", *QUICK).err
    assert "C2" in list(pd.read_csv("later/schedule.csv").component)


def test_it_asks_for_the_return_paths_if_only_forward_paths_are_added(hvcc, plan):
    Path("forward_paths.csv").write_text("path,port,Drayton\nF9,2027-03-03 06:00,2027-03-03 09:00")
    done = hvcc("roll", *plan, "--now", NOW, "--out", "next", "--add", "forward_paths.csv")
    assert "return paths are dated" in done.err and "forward paths are dated" not in done.err


def test_a_folder_that_is_used_again_keeps_nothing_of_the_earlier_day(hvcc, plan):
    hvcc("roll", *plan, "--now", "2027-03-01 23:00", "--out", "next")
    assert read_dataset("next").starting_trips
    hvcc("roll", *plan, "--now", NOW, "--out", "next")
    assert not read_dataset("next").starting_trips


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("tiny", "plan.csv", "--now", "2027-03-09 06:00"), "is outside the plan"),
        (("tiny", "plan.csv", "--now", "dawn"), '--now "dawn"'),
        (("small", "plan.csv", "--now", NOW), "the schedule is for another dataset"),
        (("tiny", "plan.csv", "--now", NOW, "--not-run", "F9"), '--not-run "F9"'),
        (("tiny", "plan.csv", "--now", NOW, "--add", "components.csv"), '"Bulgar" is not in'),
    ],
)
def test_bad_input_writes_nothing(hvcc, plan, arguments, said):
    Path("components.csv").write_text("component,load_point,stockpile,tonnes\nC3,Bulgar,P1,7200")
    done = hvcc("roll", *arguments, "--out", "next")
    assert done.status == 2 and said in done.err and not Path("next").exists()


def test_it_will_not_write_over_its_own_dataset(hvcc, plan):
    assert "is the dataset itself" in hvcc("roll", *plan, "--now", NOW, "--out", "tiny/.").err
    assert read_dataset("tiny") == tiny.read()


def test_added_dates_are_read_in_the_order_that_the_datasets_own_dates_show(hvcc, plan):
    tiny.write_folder(Path("tiny"), **tiny.swapped("trains", "2027-03-01", "28/02/2027"))
    Path("orders.csv").write_text("Order,load_from\nC3,3/4/2027 18:00")
    command = ("roll", *plan, "--now", "2027-03-01 06:00Z", "--add", "orders.csv", "--out", "next")
    assert '"C3" is not yet in components' in hvcc(*command).err
    Path("orders.csv").write_text("Order,load_from\nC2,3/4/2027 18:00")
    assert "is ignored, so it is read as 2027-03-01 06:00" in hvcc(*command).err
    left = read_dataset("next")
    assert left.clock.text(left.components["C2"].load_from) == "2027-04-03 18:00"

import json
from pathlib import Path

import pandas as pd
import pytest

from hvcc_core import Schedule, read_dataset, write_dataset
from tests.fixtures.hourly import railway, trip

NOW = ("--now", "2027-03-01 05:30")
COMMANDS = {
    "roll": ("roll", "today", "plan.csv", *NOW, "--actuals", "log.csv"),
    "replan": ("replan", "today", "plan.csv", *NOW, "--actuals", "log.csv", "--iterations", 2),
    "review": ("review", "today", "plan.csv", "log.csv"),
}


@pytest.fixture(autouse=True)
def files(hvcc):
    dataset = railway(out=range(16), back=range(20), orders=(18000,))
    write_dataset(dataset, "today")
    Schedule.of(dataset, [trip(0, 2), trip(4, 6)]).table().to_csv("plan.csv", index=False)
    rows = "F0,,,5500\nF4,running,2027-03-01 04:00,"
    Path("log.csv").write_text(f"forward_path,status,actual_depart,actual_tonnes\n{rows}")


def test_a_roll_takes_the_actual_tonnes_off_and_keeps_the_late_train_out(hvcc):
    done = hvcc(*COMMANDS["roll"], "--out", "next.xlsx")
    assert "Finished   1 trips, 5,500 t" in done.out and "leaves blank" in done.err
    left = read_dataset("next.xlsx")
    assert left.tonnes_left("C1") == 12500
    assert [left.clock.text(row.dump) for row in left.departed.values()] == ["2027-03-01 08:00"]


def test_a_replan_from_the_planners_own_dataset_remembers_the_log(hvcc):
    assert hvcc(*COMMANDS["replan"], "--out", "new").status == 0
    assert hvcc("check", "new/state_of_play.zip", "new/schedule.csv").status == 0
    hvcc("roll", "today", "new/schedule.csv", "--now", "2027-03-01 09:00", "--out", "next")
    assert read_dataset("next").tonnes_left("C1") == 6500


def test_a_review_writes_its_two_files(hvcc):
    done = hvcc(*COMMANDS["review"], "--out", "review")
    assert "No delay settings were fitted" in done.out
    assert json.loads(Path("review/review.json").read_text())["delivered_tonnes"] == 11500
    assert list(pd.read_csv("review/trips.csv")["outcome"]) == ["finished", "running"]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_row_that_cannot_be_true_writes_nothing(hvcc, command):
    Path("log.csv").write_text("forward_path,actual_tonnes\nF0,9500")
    done = hvcc(*COMMANDS[command], "--out", "out")
    assert done.status == 2 and "row 2, column actual_tonnes" in done.err
    assert not Path("out").exists()

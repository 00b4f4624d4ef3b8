import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from hvcc_core import Roundtrip, Schedule, read_dataset, write_dataset
from hvcc_core.io import read_delays
from tests.fixtures.hourly import railway, trip

SIMULATE = ("simulate", "today", "plan.csv", "--out", "played")


@pytest.fixture(autouse=True)
def planned(hvcc):
    write_dataset(railway(out=(0, 4), back=(2, 6), orders=(12000,)), "today")
    write_plan(trip(0, 2), trip(4, 6))


def write_plan(*trips):
    pd.DataFrame(trips, columns=Roundtrip._fields).to_csv("plan.csv", index=False)


def summary():
    return json.loads(Path("played/simulation.json").read_text())


def test_drawn_days_follow_the_settings_and_are_called_assumptions(hvcc):
    outcome = hvcc(*SIMULATE, "--days", 300, "--seed", 4)
    assert outcome.status == 0 and "with assumed delays" in outcome.out
    assert 0 < summary()["delivered_tonnes"] < summary()["planned_tonnes"] == 12000
    assert set(pd.read_csv("played/risk.csv")["forward_path"]) == {"F0", "F4"}
    calm = [f"--set=delay_{name}_percent=0" for name in ("spread", "running", "stoppage")]
    assert hvcc(*SIMULATE, *calm).status == 0
    assert (summary()["delivered_tonnes"], summary()["on_time_percent"]) == (12000, 100)


def test_one_given_day_has_outcomes_which_a_later_run_does_not_leave_behind(hvcc):
    Path("late.csv").write_text("forward_path,out_min,back_min\nF0,,20\n")
    assert hvcc(*SIMULATE, "--delays", "late.csv").status == 0
    assert Path("played/outcome.csv").read_text("utf-8-sig").splitlines()[1:] == [
        "F0,True,True,20,0",
        "F4,False,False,,0",
    ]
    assert (summary()["delivered_tonnes"], summary()["cancelled_trips"]) == (6000, 1)
    assert hvcc(*SIMULATE).status == 0 and not Path("played/outcome.csv").exists()


def test_hidden_and_skipped_rows_of_delays_are_named(hvcc):
    book = openpyxl.Workbook()
    for row in (("forward_path", "back_min"), ("F0", 20), ("Total", 20)):
        book.active.append(row)
    book.active.row_dimensions[2].hidden = True
    book.save("late.xlsx")
    outcome = hvcc(*SIMULATE, "--delays", "late.xlsx")
    assert (outcome.status, summary()["cancelled_trips"]) == (0, 1)
    with pytest.warns(UserWarning) as caught:
        read_delays("late.xlsx", Schedule.of(read_dataset("today"), [trip(0, 2)]))
    for said in (outcome.err, " ".join(str(each.message) for each in caught)):
        assert 'row 2: "F0" is in a row that is hidden' in said
        assert 'row 3: "Total" was taken for a total' in said


@pytest.mark.parametrize(
    ("table", "named"),
    [
        ("forward_path,out_min\nF7,5", "F7"),
        ("forward_path,out_min\nF0,soon", "soon"),
        ("forward_path,out_min\nF0,-5", "out_min of F0"),
        ("forward_path,out_min\nF0,5\nF0,6", "listed twice"),
        ("forward_path,out_min,dumb_min\nF0,5,6", "dump_min"),
        ("forward_path\nF0", "no column of delays"),
    ],
)
def test_a_bad_table_of_delays_is_named_and_nothing_is_written(hvcc, table, named):
    Path("late.csv").write_text(table)
    outcome = hvcc(*SIMULATE, "--delays", "late.csv")
    assert outcome.status == 2 and named in outcome.err
    assert not Path("played/simulation.json").exists()


def test_a_bad_setting_or_schedule_is_named(hvcc):
    outcome = hvcc(*SIMULATE, "--set", "delay_stoppage_percent=150")
    assert outcome.status == 2 and "delay_stoppage_percent" in outcome.err
    write_plan(trip(0, 2), trip(4, 2))
    outcome = hvcc(*SIMULATE)
    assert outcome.status == 1 and "not valid" in outcome.err

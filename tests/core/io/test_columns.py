"""Dates and times in separate columns, headings on two rows, and columns with no effect."""

import pytest

from hvcc_core import Schedule, read_dataset
from hvcc_core.io import dataset_files, dataset_workbook, examine, frame_csv
from tests.fixtures.tiny import FIRST, TINY, problems, read, warnings

OUTAGE = "kind,resource,start,end\ndumper,D1,2027-02-28 22:00,2027-03-01 08:00"


def with_column(table, heading, value):
    first, *rows = TINY[table].splitlines()
    return {table: "\n".join([f"{first},{heading}", *(f"{row},{value}" for row in rows)])}


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("start,start_time,end,end_time", "2027-02-28,22:00,2027-03-01,08:00"),
        ("start,end,EndTime,Time from", "28/2/27,1/3/27,8am,10 pm"),
        ("start,time,end,time", "2027-02-28,2200,2027-03-01,0800"),
        ("time,start,time,end", "22:00,46446,08:00,46447"),
        ("start,,end,", "2027-02-28,22:00,2027-03-01,08:00"),
        ("start,from,end,to", "2027-02-28,22:00,2027-03-01,08:00"),
        ("Start date,Start time,End date,End time", "2027-02-28,22:00,2027-03-01,08:00"),
        ("start_date,start,end_date,end", "2027-02-28,22:00,2027-03-01,08:00"),
        ("date,start,end", "2027-02-28,22:00,08:00+1"),
        ("start,,end,\n,,date,time,date,time", "2027-02-28,22:00,2027-03-01,08:00"),
    ],
)
def test_a_date_and_its_time_in_two_columns(headings, cells):
    outages = f"kind,resource,{headings}\ndumper,D1,{cells}"
    assert read(outages=outages) == read(outages=OUTAGE)
    assert warnings(outages=outages) == []


@pytest.mark.parametrize("heading", ["time", "port time", "Departure", "dep time"])
def test_the_ports_time_is_not_taken_for_a_junction(heading):
    forward = f"path,port,{heading},Whittingham,Drayton\nF1,2027-03-01,22:30,23:45,01:30\n"
    assert read(forward_paths=forward + "F2,2027-03-02,00:00,01:15,") == read()


@pytest.mark.parametrize("heading", ["ETA time", "time", "ship_eta_time", "hour"])
def test_a_time_column_in_any_table(heading):
    dataset = read(stockpiles=f"stockpile,{heading},row,ship_eta\nP1,14:00,A,2027-03-05\nP2,,B,")
    assert dataset.clock.text(dataset.stockpiles["P1"].ship_eta) == "2027-03-05 14:00"


def test_a_time_that_may_belong_to_something_else_is_only_warned_of():
    outages = "kind,resource,start,end,reported\ndumper,D1,2027-02-28,2027-03-01,09:15"
    warning, bare_end = warnings(outages=outages)
    assert "ends the outage as that day begins" in bare_end
    assert "column reported: the column is not used; start or end is read as 00:00" in warning
    forward = "path,port,Newcastle,Whittingham,Drayton\nF1,2027-03-01,01:00,02:00,03:00"
    assert "has no time, so it is read as 00:00" in warnings(forward_paths=forward)[0]


def test_a_written_midnight_is_not_joined_to_a_note():
    outages = "kind,resource,start,start_time,end\ndumper,D1,2027-02-28 00:00,22:00,2027-03-01"
    dataset = read(outages=outages)
    assert dataset.outages[0].extra == (("start_time", "22:00"),)
    assert read_dataset(dataset_files(dataset)) == dataset
    assert read_dataset({"plan.xlsx": dataset_workbook(dataset)}) == dataset


@pytest.mark.parametrize(
    "headings",
    [
        "load_point,junction,load_rate_tph,Branch line\n,,,minutes_in",
        "load_point,junction,load rate,minutes\n,,(tph),in",
        ",,,Minutes\nload_point,junction,load_rate_tph,in",
    ],
)
def test_headings_on_two_rows(headings):
    rows = TINY["load_points"].partition("\n")[2]
    assert read(load_points=f"{headings}\n{rows}") == read()


def test_a_first_record_without_its_name_is_not_taken_for_headings():
    assert "row 2, column row" in problems(yard_routes="row,dumper,stacker\n,D1,S1\nB,D2,S2")[0]


@pytest.mark.parametrize(
    ("table", "heading", "value", "words"),
    [
        ("trains", "colour", "red", 'trains: kept as notes, with no effect on the plan: "colour"'),
        ("components", "Status", "cancelled", "every row counts whatever it says"),
        ("load_points", "max idle min", "60", "it is a setting"),
        ("load_points", "recharge", "60", "did you mean recharge_min?"),
        ("stackers", "setup_min", "5", "counts only in load_points and dumpers"),
        ("forward_paths", "days", "Mon", "runs on that date only"),
        ("settings", "why", "agreed", 'only setting and value are read and kept, not "why"'),
    ],
)
def test_a_column_with_no_effect_is_listed(table, heading, value, words):
    (warning,) = warnings(**with_column(table, heading, value))
    assert words in warning


def test_notes_and_a_schedule_used_as_fixed_trips_are_not_listed():
    assert warnings(**with_column("trains", "Notes", "new wheels")) == []
    assert warnings(fixed_trips=frame_csv(Schedule.of(read(), [FIRST]).table())) == []


@pytest.mark.parametrize(("typed", "meant"), [("0.8", "80%"), ("1", "100%")])
def test_a_percentage_that_may_be_a_fraction_is_warned_about(typed, meant):
    points = {"load_points": TINY["load_points"].replace("minutes_in", "min_coverage_percent")}
    for overrides, cell in (({"min_coverage_percent": typed}, "30"), (None, typed)):
        tables = {"load_points": points["load_points"].replace(",30", f",{cell}")}
        (warning,) = warnings(overrides, **tables)
        assert f"was read as {typed}%; write {meant} if it is a fraction" in warning
        written = examine(dataset_files(read(overrides, **tables)))
        assert (written.dataset, written.warnings) == (read(overrides, **tables), [])
    assert warnings({"min_coverage_percent": f"{typed}%"}) == []

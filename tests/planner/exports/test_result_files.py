"""Result files: text stays text, schedules read back, and nothing is left half written."""

import csv
import errno
import io
import json
import os
from datetime import datetime

import openpyxl
import pytest

from hvcc_core import DatasetError, Result, Schedule, read_dataset, read_schedule
from hvcc_planner.exports.plan_workbook import plan_workbook
from hvcc_planner.exports.result_files import schedule_csv, write_result
from hvcc_planner.exports.template import template_workbook
from tests.fixtures import tiny
from tests.fixtures.tiny import FIRST, SECOND


def result_with_train(name, operator="AZ"):
    dataset = tiny.read(**tiny.swapped("trains", "T2,AZ", f"{name},{operator}"))
    (train,) = set(dataset.trains) - {"T1"}
    schedule = Schedule.of(dataset, [FIRST, SECOND._replace(train=train)])
    return Result(**vars(tiny.result()) | {"schedule": schedule})


def test_the_usual_files(tmp_path):
    result = tiny.result()
    write_result(result, tmp_path / "new" / "out")
    out = tmp_path / "new" / "out"
    first = next(csv.DictReader((out / "schedule.csv").read_text().splitlines()))
    assert (first["train"], first["tonnes"], first["depart"]) == ("T1", "8500", "2027-03-01 22:30")
    assert (out / "coverage.csv").read_text().splitlines()[:2] == [
        "load_point,demand_tonnes,scheduled_tonnes,percent",
        "Mount Arthur,17000,8500,50",
    ]
    assert (out / "shortfall.csv").read_text().splitlines()[1].startswith("C1,Mount Arthur,8500,")
    assert json.loads((out / "summary.json").read_text())["objective"] == result.objective


def test_a_schedule_is_usable_as_fixed_trips_unchanged():
    assert tiny.read(fixed_trips=schedule_csv(tiny.result().schedule)).fixed == {FIRST, SECOND}


@pytest.mark.parametrize("name", ["=1+1", "@x", "-1", "''=x", "<b>x</b>", "$A_1$", "007", "Zoë"])
def test_text_stays_text_and_reads_back(name):
    result = result_with_train(name)
    schedule = result.schedule
    text, book = schedule_csv(schedule), plan_workbook(result)
    for exported in ({"schedule.csv": text}, {"plan.xlsx": book}):
        assert tuple(read_schedule(exported, schedule.dataset)) == schedule.roundtrips
    assert list(csv.reader(text.decode().splitlines()))[2][1][0] not in "=+-@"
    cell = openpyxl.load_workbook(io.BytesIO(book))["Trips"]["B3"]
    assert (cell.value, cell.data_type) == (schedule.trips[1].train, "s")


def test_the_plan_workbook():
    book = openpyxl.load_workbook(
        io.BytesIO(plan_workbook(result_with_train("T2", "A/Z: [x]" * 9)))
    )
    assert book.sheetnames[0] == "Trips" and book.sheetnames[1].startswith("Operator A_Z")
    assert book.sheetnames[2:7] == ["Operator PN", "Coverage", "Shortfall", "Settings", "Summary"]
    headings, *trips = book["Operator PN"].values
    assert [dict(zip(headings, trip, strict=True))["depart"] for trip in trips] == [
        datetime(2027, 3, 1, 22, 30)
    ]
    assert ("max_idle_min", 120) in book["Settings"].values
    assert book["Trips"].freeze_panes and book["Trips"]["A1"].font.bold


def test_a_schedule_made_elsewhere_takes_the_datasets_spelling():
    typed = "Plan\nTrain;Component;Forward Path;Return Path;Dumper;Stacker\nt1 ;c1;f1;r1;d1;S9"
    assert read_schedule({"x.csv": typed.encode()}, tiny.read()) == [FIRST._replace(stacker="S9")]
    with pytest.raises(DatasetError, match="row 3, column stacker: the cell is blank"):
        read_schedule({"x.csv": typed.removesuffix("S9").encode()}, tiny.read())


def test_a_failed_write_leaves_the_earlier_results_whole(tmp_path, monkeypatch):
    write_result(tiny.result(), tmp_path)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    room = iter([True, True, False])

    def fsync(_):
        if not next(room):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match="No space"):
        write_result(result_with_train("other"), tmp_path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_the_template_is_a_dataset_without_warnings():
    heard = []
    dataset = read_dataset({"template.xlsx": template_workbook()}, on_warning=heard.append)
    assert len(dataset.components) == 26 and heard == []

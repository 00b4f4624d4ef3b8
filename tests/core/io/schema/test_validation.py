"""What is refused, what is only warned about, and the limits."""

import dataclasses
import math
import pickle

import pytest

from hvcc_core import DatasetError, read_dataset
from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.reader import examine
from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.validation import ensure_valid
from hvcc_core.io.writing.datasets import dataset_files
from hvcc_core.model.dataset import Table
from hvcc_planner import resources
from tests.fixtures.tiny import (
    FIRST,
    SECOND,
    TINY,
    files,
    problems,
    read,
    swapped,
    trips_csv,
    warnings,
)

OUTAGES = "kind,resource,start,end\n"
HOUR = "2027-03-02 08:00,2027-03-02 09:00"


@pytest.mark.parametrize("sample", resources.samples().values(), ids=resources.samples())
def test_the_samples_raise_no_warnings(sample):
    reading = examine(sample)
    assert reading.problems == reading.warnings == []


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (
            swapped("components", "Mount Arthur", "Mount Arthr"),
            'components, row 2, column load_point: "Mount Arthr" is not in load_points; '
            "did you mean Mount Arthur?",
        ),
        (swapped("trains", "T2", "t1"), 'row 3, column train: "t1" is already the name of row 2'),
        (swapped("trains", "T2", ""), "row 3, column train: the cell is blank"),
        (swapped("trains", "8500", "-8500"), '"-8500" is negative'),
        (swapped("trains", "8500", "1e400"), "is too large"),
        (swapped("dumpers", "8500", "0"), "must be more than zero"),
        (swapped("load_points", ",30", ",2.5"), '"2.5" is not a whole number'),
        (
            swapped("load_points", "minutes_in\n", "loop_capacity\nX,Drayton,900,0\n"),
            "more than zero",
        ),
        (swapped("dumpers", "dumper,", "machine,"), "row 1, column dumper: the column is missing"),
        ({"dumpers": None}, "dumpers: the table is missing"),
        (swapped("forward_paths", "03-01 23:45", "03-01 21:45"), "is before the path's port time"),
        (swapped("return_paths", "03-02 06:00", "03-02 08:00"), "is after the path's port time"),
        (swapped("forward_paths", "2027-03-02 01:30", "2072-03-02 01:30"), "more than 7 days"),
        (swapped("forward_paths", "2027-03-02 01:30", "soon"), 'column Drayton: "soon"'),
        (
            swapped("forward_paths", "2027-03-02 00:00,2027", "2028-03-02 00:00,2028"),
            "year or month",
        ),
        (
            {"outages": OUTAGES + "dumper,D1,2027-03-02 09:00,2027-03-02 09:00"},
            "not after the start",
        ),
        ({"outages": OUTAGES + f"dumpr,D1,{HOUR}"}, "did you mean dumper?"),
        ({"outages": OUTAGES + f"stacker,D1,{HOUR}"}, '"D1" is not in stackers'),
        ({"outages": OUTAGES + f"junction,Draton,{HOUR}"}, "did you mean Drayton?"),
        (swapped("settings", "max_idle_min", "max_idle"), "did you mean max_idle_min?"),
        (swapped("settings", "name,Tiny", "Max Idle Min,60"), "is already set in row 2"),
        (swapped("settings", "name,Tiny", "weight_idle,-1"), 'row 2, column weight_idle: "-1"'),
        (swapped("settings", "name,Tiny", "time_zone,Sydney"), "did you mean Australia/Sydney?"),
        (swapped("settings", "name,Tiny", "time_zone,../zone"), "is not a time zone"),
    ],
)
def test_one_mistake_gives_one_problem(tables, expected):
    (problem,) = problems(**tables)
    assert expected in problem


def test_every_problem_is_reported_at_once():
    tables = (
        swapped("trains", "7200", "-1")
        | swapped("dumpers", "8500", "fast")
        | swapped("components", "P2", "P3")
        | {"stackers": None}
    )
    with pytest.raises(DatasetError) as refusal:
        read(**tables)
    assert [(p.table, p.row, p.column, p.value) for p in refusal.value.problems] == [
        ("trains", 3, "tonnes", "-1"),
        ("dumpers", 2, "dump_rate_tph", "fast"),
        ("stackers", None, None, None),
        ("components", 3, "stockpile", "P3"),
    ]
    assert pickle.loads(pickle.dumps(refusal.value)).problems == refusal.value.problems


def test_a_flood_in_one_column_does_not_hide_another_problem():
    trains = "train,operator,tonnes\n" + "".join(f"T{n},PN,heavy\n" for n in range(500))
    with pytest.raises(DatasetError, match=r'(?s)"P3".*and 401 more$'):
        read(trains=trains, **swapped("components", "P2", "P3"))


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (
            swapped("load_points", "Drayton", "Draytn"),
            "no train can load here; did you mean Drayton?",
        ),
        (swapped("stockpiles", "A,D1", "A,D2"), '"D2" cannot reach row A'),
        (swapped("stockpiles", "P2,B", "P2,Z"), '"Z" is not in yard_routes'),
        (swapped("components", "17000", "17"), "looks like kilotonnes; did you mean 17,000?"),
        (swapped("components", "PN", "QR"), '"QR" has no trains'),
        (swapped("trains", "AZ", "PN."), "counts as a different operator from PN"),
        (swapped("trains", "2027", "2072"), "is the year mistyped?"),
        (swapped("trains", "available_from", "availble"), "did you mean available_from?"),
        (swapped("forward_paths", "2027-03-01 23:45", "22:25"), "23.9 hours from the port"),
        (swapped("settings", "name,Tiny", "planner,Kim"), "has no effect"),
        ({"components": "component,load_point,stockpile,tonnes\n"}, "the table has no rows"),
        (
            swapped("forward_paths", "03-02 00:00,2027-03", "04-02 00:00,2027-04"),
            "row 3, column port",
        ),
        ({"outages": ""}, "the table is blank"),
        ({"outges": OUTAGES}, "rename it to outages"),
    ],
)
def test_the_suspicious_is_read_with_a_warning(tables, expected):
    (warning,) = warnings(**tables)
    assert expected in warning


def test_a_caller_can_hear_the_warnings_and_override_settings():
    heard = []
    given = files(**swapped("components", "17000", "17"))
    dataset = read_dataset(given, settings={"Weight Idle": 0.125}, on_warning=heard.append)
    assert dataset.settings.weights.idle == 0.125 and [w.value for w in heard] == ["17"]
    assert "did you mean weight_idle?" in problems({"weight_idel": 1})[0]


def test_conflicting_fixed_trips_are_named_in_pairs():
    assert read(fixed_trips=trips_csv(FIRST, SECOND)).fixed == {FIRST, SECOND}
    (problem,) = problems(
        fixed_trips=trips_csv(FIRST, SECOND._replace(train="T2", forward_path="F1"))
    )
    assert "rows 2 and 3 conflict" in problem
    assert "T1 on F1 for C1" in problem and "T2 on F1 for C2" in problem


def test_fixed_trips_are_judged_in_the_same_pass_as_other_mistakes():
    fixed = trips_csv(FIRST, SECOND._replace(forward_path="F1"), FIRST._replace(train="T3"))
    found = problems(fixed_trips=fixed, trains=TINY["trains"] + "T3,PN,heavy,")
    assert len(found) == 2 and '"heavy"' in found[0] and "rows 2 and 3 conflict" in found[1]


def test_a_junction_that_no_path_passes_today_may_still_have_an_outage():
    closed = OUTAGES + f"junction,Ulan,{HOUR}"
    dataset = read(outages=closed, **swapped("forward_paths", "Drayton\n", "Drayton,Ulan\n"))
    ensure_valid(dataset)
    assert read_dataset(dataset_files(dataset)) == dataset


def test_a_fixed_trip_obeys_every_rule_but_the_idle_limit():
    fixed = trips_csv(FIRST)
    assert read({"max_idle_min": 0}, fixed_trips=fixed).fixed == {FIRST}
    broken = files(fixed_trips=fixed, outages=OUTAGES + f"Dumper,d1,{HOUR}")
    assert "dumper D1 is out" in str(examine(broken).problems[0])
    assert examine(broken, judge_fixed=False).dataset.fixed == {FIRST}


def test_thousands_of_clashing_fixed_trips_are_not_compared_in_every_pair():
    assert 0 < len(problems(fixed_trips=trips_csv(*[FIRST] * 3000))) <= 200


@pytest.mark.parametrize(
    "change",
    [{"tonnes": t} for t in (0, math.nan, math.inf, 1 / 3, "8500", None)]
    + [{"name": " "}, {"available_from": 1.5}, {"available_from": 10**12}],
)
def test_a_dataset_built_in_code_is_held_to_the_same_rules(change):
    dataset = read()
    ensure_valid(dataset)
    train = dataclasses.replace(dataset.trains["T1"], **change)
    with pytest.raises(DatasetError, match="trains, row 2"):
        ensure_valid(dataset.replace(trains=Table([train])))


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        ({"stackers": "stacker" + "\nS" * (size_limits.ROWS + 2)}, "100,000 rows"),
        ({"stackers": "stacker" + ",x" * size_limits.COLUMNS}, "500 columns"),
        ({"stackers": "stacker" + ",x" * 400 + "\nS" * 6000}, "2,000,000 cells"),
        ({"stackers": "stacker\n" + "x," * 200_000}, "30,000 characters"),
        ({"stackers": bytes(size_limits.FILE_BYTES + 1)}, "50 MB"),
    ],
    ids=["rows", "columns", "cells", "line", "bytes"],
)
def test_limits(tables, expected):
    assert f"limit of {expected}" in problems(**tables)[0]


def test_a_zip_is_measured_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(size_limits, "UNZIPPED_BYTES", sum(map(len, TINY.values())) - 1)
    assert "unzips to more than" in str(examine({"a.zip": zip_bytes(files())}).problems[0])


def test_a_weekly_timetable_is_measured_before_it_is_expanded():
    weekly = "path,port\n" + "".join(f"F{n},10:00\n" for n in range(2000))
    season = {"plan_start": "2027-03-01 00:00", "plan_end": "2027-06-01 00:00"}
    assert "limit of 100,000 rows" in problems(season, forward_paths=weekly)[0]

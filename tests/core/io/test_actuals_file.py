"""Reading a log of actuals."""

import pandas as pd
import pytest

from hvcc_core import Actual, DatasetError, Schedule, read_actuals
from tests.fixtures.hourly import at, railway, trip

PLAN = Schedule.of(railway(out=(0, 4), back=(2, 6), orders=(12000,)), [trip(0, 2), trip(4, 6)])


def read(text):
    warnings = []
    source = {"log.csv": text.encode()} if isinstance(text, str) else text
    return read_actuals(source, PLAN.dataset, PLAN, on_warning=warnings.append), warnings


@pytest.mark.parametrize(
    "text",
    [
        "forward_path,actual_dump,actual_tonnes\nF4,2027-03-01 07:30,5800",
        "Forward path;Actual dump;Actual tonnes\nf4;1/3/2027 7:30;5.800,0",
        'train,depart,actual_dump,actual_tonnes\nT1,2027-03-01 04:00,1 Mar 2027 07:30,"5,800"',
    ],
)
def test_a_trip_is_named_by_its_path_or_by_its_train_and_departure(text):
    assert read(text) == ([Actual(forward_path="F4", dump=at(7.5), tonnes=5800)], [])


def test_a_schedule_with_columns_added_will_do():
    table = PLAN.table().assign(status=["Canceled", None], reason=["=no crew", None])
    cancelled = Actual(forward_path="F0", status="cancelled", reason="=no crew")
    log, warnings = read(table)
    assert [(one.forward_path, one.status, one.reason) for one in log] == [
        (cancelled.forward_path, cancelled.status, cancelled.reason),
        ("F4", None, None),
    ]
    assert warnings == []


@pytest.mark.parametrize(
    ("text", "row", "column"),
    [
        ("forward_path,status\nF9,cancelled", 2, "forward_path"),
        ("forward_path,status\nF0,\nF0,cancelled", 3, "forward_path"),
        ("forward_path,status\nF0,late", 2, "status"),
        ("forward_path,actual_dump\nF0,soon", 2, "actual_dump"),
        ("forward_path,actual_tonnes\nF0,-1", 2, "actual_tonnes"),
        ("forward_path,actual_tonnes\nF0,9000", 2, "actual_tonnes"),
        ("train,depart,status\nT1,2027-03-01 00:05,cancelled", 2, "depart"),
        ("forward_path,actual_train,actual_depart\n,T1,2027-03-01 09:00", 2, "actual_component"),
    ],
)
def test_what_cannot_be_true_is_refused_by_row_and_column(text, row, column):
    with pytest.raises(DatasetError) as refused:
        read(text)
    assert [(problem.row, problem.column) for problem in refused.value.problems] == [(row, column)]


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"dump": "2027-03-01 03:30", "status": ""}, "put it in actual_dump"),
        ({"actual_dumpd": "2027-03-01 03:30", "status": ""}, "did you mean actual_dump"),
        ({"actual_dump": "2027-03-03 03:30"}, "a day or more from the planned"),
        ({"actual_tonnes": 5.8}, "is it in tonnes?"),
    ],
)
def test_a_likely_slip_is_warned_of(cells, said):
    _, warnings = read(pd.DataFrame([{"forward_path": "F0", **cells}]))
    assert said in str(list(map(str, warnings)))

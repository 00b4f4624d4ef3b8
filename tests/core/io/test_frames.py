"""DataFrames go through the same reader as files."""

import io
from datetime import time

import pandas as pd
import pytest

from hvcc_core import DatasetError, read_dataset
from tests.fixtures.tiny import TINY, read, swapped
from tests.fixtures.weekly import CURFEW, period

SYDNEY = {"time_zone": "Australia/Sydney"}


def frames(**changed):
    return {table: pd.read_csv(io.StringIO(text)) for table, text in TINY.items()} | changed


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype("category"),
        lambda frame: frame.astype(object).where(frame.notna(), None),
        lambda frame: frame.set_index(frame.columns[0]),
        lambda frame: frame.set_index(frame.columns[0], drop=False),
        lambda frame: frame.set_index(list(frame.columns[:2])),
        lambda frame: frame.set_axis(range(7, 7 + len(frame))),
    ],
)
def test_any_dtype_or_index(change):
    assert read_dataset({table: change(frame) for table, frame in frames().items()}) == read()


@pytest.mark.parametrize("zone", [None, "Australia/Sydney", "UTC"])
def test_timestamps(zone):
    paths = frames()["forward_paths"].set_index("path").apply(pd.to_datetime)
    if zone:
        paths = paths.apply(lambda c: c.dt.tz_localize("Australia/Sydney").dt.tz_convert(zone))
    assert read_dataset(frames(forward_paths=paths), settings=SYDNEY) == read(SYDNEY)


def test_dates_clock_times_and_durations():
    given = frames()
    given["load_points"]["minutes_in"] = pd.to_timedelta(["30min", None])
    given["forward_paths"] = pd.DataFrame(
        {
            "path": ["F1", "F2"],
            "port": pd.to_datetime(["2027-03-01", "2027-03-02"]),
            "time": [time(22, 30), time(0)],
            "Whittingham": [2345, 115],
            "Drayton": pd.to_timedelta(["25h30min", None]),
        }
    )
    assert read_dataset(given) == read()


def test_numbers_keep_their_digits_and_whole_floats_are_names():
    given = frames(settings=pd.DataFrame({"setting": ["weight_idle"], "value": [1 / 3]}))
    given["trains"]["train"] = [101.0, 102.0]
    given["trains"]["tonnes"] = pd.array([8500.1, 7200], dtype="float32")
    dataset = read_dataset(given)
    assert (dataset.trains["101"].tonnes, dataset.settings.weights.idle) == (8500.1, 1 / 3)


def test_problems_name_the_table():
    with pytest.raises(DatasetError, match='dumpers, row 3, column dump_rate_tph: "inf"'):
        read_dataset(frames(dumpers=frames()["dumpers"].assign(dump_rate_tph=[1e3, float("inf")])))
    with pytest.raises(DatasetError, match="stackers is given as list"):
        read_dataset(frames(stackers=["S1"]))


@pytest.mark.parametrize("start", ["05:00", "00:00"])
def test_clock_times_that_pandas_has_dated_stay_on_their_days(start):
    texts = {
        "forward_paths": f"path,port,Drayton,Whittingham,days\nF1,{start},06:00,05:30,Mon",
        "outages": f"kind,resource,start,end,days\ndumper,D1,{start},09:00,Mon",
        **swapped("load_points", ",30", ",00:30"),
    }
    given = {table: pd.read_csv(io.StringIO(text)) for table, text in texts.items()}
    for frame in given.values():
        for column in {"port", "Drayton", "Whittingham", "start", "end", "minutes_in"} & {*frame}:
            frame[column] = pd.to_datetime(frame[column], format="%H:%M")
    week = period("2027-03-01")
    assert read_dataset(frames(**given), settings=week, on_warning=pytest.fail) == read(
        week, **texts
    )


@pytest.mark.parametrize(
    ("zone", "clock", "meant"),
    [
        ("Australia/Perth", None, "2027-04-04 02:00+10:00"),
        ("America/New_York", None, "2027-04-04 14:00"),
        ("Australia/Perth", "06:00", "2027-04-04 08:00"),
        ("Australia/Sydney", "06:00", "2027-04-04 06:00"),  # after the clocks have gone back
    ],
)
def test_a_midnight_keeps_its_time_zone(zone, clock, meant):
    trains = frames()["trains"].assign(
        available_from=pd.Timestamp("2027-04-04", tz=zone), time=clock
    )
    dataset = read_dataset(frames(trains=trains), settings=SYDNEY)
    assert dataset.clock.text(dataset.trains["T1"].available_from) == meant


def test_a_cell_may_hold_a_list_of_dates():
    curfew = pd.read_csv(io.StringIO(CURFEW))
    curfew["except_on"] = [list(pd.date_range("2027-03-01", periods=2))]
    (outage,) = read_dataset(frames(outages=curfew)).patterns.outages
    assert sorted(day.day for day in outage.except_on) == [1, 2]

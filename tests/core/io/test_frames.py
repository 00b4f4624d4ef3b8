"""DataFrames go through the same reader as files."""

import io
from datetime import time

import pandas as pd
import pytest

from hvcc_core import DatasetError, read_dataset
from tests.fixtures.tiny import TINY, read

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

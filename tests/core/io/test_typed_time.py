"""A time typed outside any table is read as a cell of its dataset would be."""

import pytest

from hvcc_core.io import examine, read_time
from hvcc_core.model.clock import Clock
from tests.fixtures.tiny import files, swapped


@pytest.mark.parametrize(
    ("available_from", "settings", "meant"),
    [
        ("2027-03-01", {"date_order": "day_first"}, "2027-03-01 07:00"),
        ("2027-03-01", {"date_order": "month_first"}, "2027-01-03 07:00"),
        ("28/02/2027", None, "2027-03-01 07:00"),
        ("02/28/2027", None, "2027-01-03 07:00"),
    ],
)
def test_the_order_that_the_dataset_sets_or_proves_is_used(available_from, settings, meant):
    reading = examine(files(**swapped("trains", "2027-03-01 00:00", available_from)), settings)
    assert Clock().text(read_time("1/03/2027 07:00", Clock(), reading.date_order)) == meant


def test_without_an_order_only_a_date_with_one_meaning_is_read():
    assert examine(files()).date_order is None
    assert read_time("13/3/27 2pm", Clock()) == read_time("3/13/27 14:00", Clock())
    with pytest.raises(ValueError, match="could be day first or month first; write the year first"):
        read_time("1/03/2027 07:00", Clock())


def test_a_repeated_time_is_refused_with_both_its_offsets():
    sydney = Clock("Australia/Sydney")
    with pytest.raises(ValueError, match=r"02:30\+11:00 for the first or .*02:30\+10:00"):
        read_time("2027-04-04 02:30", sydney)
    first, second = (read_time(f"2027-04-04 02:30+{hours}:00", sydney) for hours in (11, 10))
    assert second - first == 60


@pytest.mark.parametrize(("zone", "count"), [(None, 1), ("UTC", 0)])
def test_an_offset_that_cannot_be_applied_is_warned_about(zone, count):
    said, clock = [], Clock(zone)
    minute = read_time("2027-03-05T19:00Z", clock, on_warning=said.append)
    assert clock.text(minute) == "2027-03-05 19:00" and len(said) == count
    assert all("is ignored, so it is read as 2027-03-05 19:00" in line for line in said)

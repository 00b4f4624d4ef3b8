"""Timetables as railways print them: day marks, day codes, ticks and times without colons."""

import pytest

from hvcc_core.io.parsing.weekdays import read_days
from hvcc_core.io.sheet import CellError
from tests.fixtures.tiny import problems, read, swapped, warnings

SYDNEY = {"time_zone": "Australia/Sydney"}
WEEK = {"plan_start": "2027-03-01 00:00", "plan_end": "2027-03-08 00:00"}  # Monday is the 1st
DRAYTON = ("forward_paths", "2027-03-02 01:30")


def times(table, text, overrides=None):
    """The first path's port and Drayton times, without their year and month."""
    dataset = read(overrides, **{table: text})
    path = next(iter(getattr(dataset, table).values()))
    return [dataset.clock.text(at)[8:] for at in (path.port, path.at["Drayton"])]


def weekly(headings, *rows):
    lines = [f"F{n},{cells},06:0{n - 1},08:00" for n, cells in enumerate(rows, 1)]
    return {"forward_paths": "\n".join([f"path,{headings},port,Drayton", *lines])}


def days_run(tables):
    return "".join(name[-1] for name in read(WEEK, **tables).forward_paths if "F1" in name)


@pytest.mark.parametrize("zone", [None, SYDNEY, {"time_zone": "Europe/Berlin"}])
@pytest.mark.parametrize(
    "typed",
    [
        *("01:30+1", "01:30 +1", "01:30+1d", "01:30 (+1)", "0130+1", "1:30 am +1 day", "01:30⁺¹"),
        *("01:30 D+1", "01:30 next day", "01:30+01", "01:30 [+1]"),
        *("2027-03-01 01:30 +1d", "2027-03-02 01:30 (+1)"),
    ],
)
def test_a_day_mark_is_not_an_offset(typed, zone):
    tables = swapped(*DRAYTON, typed)
    assert read(zone, **tables) == read(zone)
    assert warnings(zone, **tables) == []


@pytest.mark.parametrize("typed", ["14:30Z", "14:30 UTC", "15:30 UTC+1", "15:30+01:00", "01:30+11"])
def test_an_offset_is_still_an_offset(typed):
    day = "02" if "+11" in typed else "01"
    assert read(SYDNEY, **swapped(*DRAYTON, f"2027-03-{day} {typed}")) == read(SYDNEY)


@pytest.mark.parametrize(
    ("table", "cells", "meant"),
    [
        ("forward_paths", "06:00,08:00+1", ["01 06:00", "02 08:00"]),
        ("forward_paths", "00:30+1,02:00+1", ["02 00:30", "02 02:00"]),
        ("forward_paths", "24:30,27:00", ["02 00:30", "02 03:00"]),
        ("forward_paths", "24:30,03:00", ["02 00:30", "02 03:00"]),
        ("return_paths", "27:00,24:30", ["02 03:00", "02 00:30"]),
        ("return_paths", "01:00,22:15", ["01 01:00", "28 22:15"]),
        ("return_paths", "01:00,22:15-1", ["01 01:00", "28 22:15"]),
        ("return_paths", "01:00+1,22:15", ["02 01:00", "01 22:15"]),
        ("return_paths", "03:00 (+1),00:15 (+1)", ["02 03:00", "02 00:15"]),
        ("return_paths", "06:00,03:00+1", ["01 06:00", "01 03:00"]),
    ],
)
def test_times_count_from_the_rows_own_day(table, cells, meant):
    assert times(table, f"path,date,port,Drayton\nP,2027-03-01,{cells}", SYDNEY) == meant
    assert times(table, f"path,days,port,Drayton\nP,Mon,{cells}", SYDNEY | WEEK) == meant


def test_a_dated_port_time_with_a_mark_is_refused_unless_that_is_the_zones_offset():
    tables = swapped("forward_paths", "22:30", "22:30+1")
    assert "has both a date and a day mark" in problems(SYDNEY, **tables)[0]
    berlin = {"time_zone": "Europe/Berlin"}
    assert read(berlin, **tables) == read(berlin)


@pytest.mark.parametrize(
    ("days", "spellings"),
    [
        ("56", ["FS", "FSO", "FSa", "0000110", "56", "----FS-", "Fris & Sats"]),
        ("123", ["Mon – Wed"]),
        ("5671", ["fri to monday"]),
        ("246", ["Tues, Thurs and Sa"]),
        ("135", ["MWF", "M/W/F", "MoWeFr", "1.3.5..", "1,3,5", "M-W-F--", "YNYNYNN", "MWFO"]),
        ("12345", ["MTWThF", "MTWTF", "M T W T F", "1111100", "1-5", "SSuX", "except Sat, Sun"]),
        ("67", ["SSu", "SS", "SaSu", "Sat/Sun only", "Weekends"]),
        ("24", ["TTh", "TuTh", "TT"]),
        ("46", ["ThS"]),
        ("6", ["SO", "Saturdays only"]),
        ("1245", ["Mon-Fri except Wed", "weekdays (not Weds)"]),
        ("123456", ["SuX", "Sundays excepted", "daily ex. Sun"]),
        ("1234567", ["1234567", "1111111", "MTWTFSS", "SMTWTFS", "every day"]),
    ],
)
def test_days_in_words_and_codes(days, spellings):
    meant = {int(day) - 1 for day in days}
    assert {text: read_days(text) for text in spellings} == dict.fromkeys(spellings, meant)


@pytest.mark.parametrize("typed", ["S", "5", "11", "111110", "0123456", "FM", "SX", "MX", "Q"])
def test_a_code_with_two_meanings_or_none_is_refused(typed):
    with pytest.raises(CellError):
        read_days(typed)


def test_numbered_days_say_how_they_were_read():
    warning = warnings(WEEK, **weekly("days", "23456", "12"))[-1]
    assert '"23456" was read as Tue, Wed, Thu, Fri, Sat' in warning


@pytest.mark.parametrize("headings", ["Mon,Tue,Wed,Thu,Fri,Sat,Sun", "M,T,W,T,F,S,S"])
@pytest.mark.parametrize(
    "marks",
    [
        "1,0,0,0,1,0,0",
        "Y,N,N,N,y,N,N",
        "x,,,,X,,",
        "TRUE,FALSE,,,TRUE,-,",
        "M,,,,F,,",
        "T,F,F,F,T,F,F",
    ],
)
def test_a_column_for_each_weekday(headings, marks):
    tables = weekly(headings, marks)
    assert days_run(tables) == "15"
    assert not any("Mon" in warning for warning in warnings(WEEK, **tables))


def test_ticks_that_are_unclear_or_absent_are_named():
    headings = "Mon-Fri,Sat,Sun"
    assert days_run(weekly(headings, "Y,,Y")) == "123457"
    assert 'column Sat: "maybe"' in problems(WEEK, **weekly(headings, "Y,maybe,N"))[0]
    assert "a tick or a cross" in problems(WEEK, **weekly(headings, "✓,x,x"))[0]
    assert '"F2" has no day marked' in str(warnings(WEEK, **weekly(headings, "Y,,", ",,")))
    assert "no column for Sun" in str(warnings(WEEK, **weekly("Mon-Fri,Sat", "Y,Y")))


@pytest.mark.parametrize("heading", ["Days run", "Day", "Operating days", "DOW", "Frequency"])
@pytest.mark.parametrize(("typed", "days"), [("MWF", "135"), ("1357", "1357"), ("12345", "12345")])
def test_days_under_another_heading(heading, typed, days):
    assert days_run(weekly(heading, typed)) == days


def test_days_under_an_unknown_heading_are_refused_or_warned_of():
    assert "rename it to days" in problems(WEEK, **weekly("pattern", "MWF"))[0]
    mixed = weekly("pattern", "MWF", "as required")
    assert '"MWF" does not change when a path runs' in str(warnings(WEEK, **mixed))
    assert days_run(weekly("platform", "12")) == "1234567"


@pytest.mark.parametrize(
    ("heading", "typed", "warned"),
    [("Runs", "1357", True), ("Runs", "13:57", False), ("Maitland", "0715", False)],
)
def test_days_that_pass_for_a_junctions_times_are_warned_of(heading, typed, warned):
    said = f'column {heading}: "{typed}" was read as a time at a junction, so its path runs every'
    assert (said in str(warnings(WEEK, **weekly(heading, typed)))) == warned


@pytest.mark.parametrize(
    ("cells", "meant"),
    [("2230,30", ["01 22:30", "02 00:30"]), ("5,1000", ["01 00:05", "01 10:00"])],
)
def test_among_four_digit_times_shorter_ones_have_lost_their_zeros(cells, meant):
    assert times("forward_paths", f"path,port,Drayton\nP,{cells}", WEEK) == meant


def test_with_no_such_evidence_800_is_warned_of_and_30_is_refused():
    forward = "path,port,Drayton\nF1,2027-03-01 06:00,"
    assert '"800" was read as 08:00' in str(warnings(forward_paths=forward + "800"))
    assert '"30" could be hours, minutes' in problems(forward_paths=forward + "30")[0]


def test_a_run_far_from_the_others_is_warned_of():
    (warning,) = warnings(**swapped("forward_paths", "2027-03-01 23:45", "11:45"))
    assert "column Whittingham" in warning
    assert "13.2 hours from the port, where other paths take about 1.5" in warning


def test_a_timetable_with_no_afternoons_is_warned_of():
    def hours(count):
        rows = (f"F{n},2027-03-01 {n % count + 1}:00,{n % count + 2}:00" for n in range(24))
        return str(warnings(forward_paths="\n".join(["path,port,Drayton", *rows])))

    assert "if some are pm" in hours(12)
    assert "if some are pm" not in hours(13)

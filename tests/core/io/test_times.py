"""Date spellings, date order, clock times, weekly timetables and daylight saving."""

import pytest

from hvcc_core.io import dataset_files, examine, read_dataset
from tests.fixtures.tiny import TINY, files, problems, read, swapped, warnings

SYDNEY = {"time_zone": "Australia/Sydney"}
WEEK = {"plan_start": "2027-03-04 00:00", "plan_end": "2027-03-09 00:00"}  # Thursday to Monday


def available_from(typed, overrides=None):
    dataset = read(overrides, **swapped("trains", "2027-03-01 00:00", f'"{typed}"'))
    return dataset.clock.text(dataset.trains["T1"].available_from)


def paths(*lines):
    return "\n".join(["path,port,Drayton", *lines])


def outage(start, end):
    return f"kind,resource,start,end\ndumper,D1,{start},{end}\n"


@pytest.mark.parametrize(
    "typed",
    [
        *("2027-03-13T14:35:00", "2027/3/13 14:35", "2027.03.13 14:35", "20270313T1435"),
        *("13/03/2027 14:35", "13/3/27 2:35 PM", "3/13/2027 2:35pm", "13.03.2027 14.35"),
        *("13-Mar-27 14:35", "13MAR2027 14:35", "13 March 2027, 14:35", "13/03/2027 1435"),
        *("Sat 13th Mar 2027 at 2.35 p.m.", "Saturday, March 13, 2027 2:35 PM"),
        *("2027-03-13 14:34:59.997", "46459.6076388889", "46459,60764", "2027-03-12 38:35"),
    ],
)
def test_date_spellings(typed):
    assert available_from(typed) == "2027-03-13 14:35"


@pytest.mark.parametrize(
    "typed", ["2027-03-02", "2 Mar 2027 12:00 am", "2027-03-01 24:00", "46448"]
)
def test_midnight(typed):
    assert available_from(typed) == "2027-03-02 00:00"


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("2027-02-30 10:00", "is not a date"),
        ("Sun 13 Mar 2027 10:00", "is not a date"),
        ("13 March 10:00", "is not a date"),
        ("2027-03-01 10:75", "is not a time of day"),
        ("2027-03-01 10:00:30", "is not a whole minute"),
        ("10:00", "has no date"),
        ("0227-03-01 10:00", "is the year mistyped?"),
        ("20277-03-01 10:00", "is not a date"),
    ],
)
def test_what_is_not_a_time_is_refused(typed, why):
    (problem,) = problems(**swapped("trains", "2027-03-01 00:00", typed))
    assert problem.startswith(f'trains, row 2, column available_from: "{typed}"') and why in problem


def one_day(date):
    return {
        "trains": "train,operator,tonnes\nT1,PN,8500",
        "forward_paths": paths(f"F1,{date} 01:00,03:00"),
        "return_paths": paths(f"R1,{date} 09:00,07:00"),
    }


def departure(dataset):
    return dataset.clock.text(dataset.forward_paths["F1"].port)


def test_an_order_that_nothing_settles_is_asked_for_once():
    reading = examine(files(**one_day("1/03/2027")))
    (problem,) = reading.problems
    assert reading.date_order_unconfirmed
    assert "1 March 2027 or 3 January 2027" in str(problem) and "date_order" in str(problem)


@pytest.mark.parametrize(("order", "day"), [("day_first", "03-01"), ("MDY", "01-03")])
def test_the_setting_decides_the_order(order, day):
    assert departure(read({"date_order": order}, **one_day("1/03/2027"))) == f"2027-{day} 01:00"


@pytest.mark.parametrize(("other", "day"), [("28/02/2027", "03-01"), ("02/28/2027", "01-03")])
def test_one_date_in_another_table_decides_the_order(other, day):
    tables = one_day("1/03/2027") | {"outages": outage(f"{other} 01:00", f"{other} 02:00")}
    assert departure(read(**tables)) == f"2027-{day} 01:00"


@pytest.mark.parametrize("spelling", ["{day}/03/2027", "03/{day}/2027"])
def test_consecutive_days_decide_the_order_and_say_so(spelling):
    tables = dict(TINY)
    for day in "12":
        tables = {
            t: x.replace(f"2027-03-0{day}", spelling.format(day=day)) for t, x in tables.items()
        }
    assert read(**tables) == read()
    assert "was read as 1 March 2027" in warnings(**tables)[0]


def test_one_mistyped_date_does_not_turn_days_into_months():
    forward = paths("F1,1/03/2027 01:00,03:00", "F2,2/03/2027 01:00,03:00")
    tables = one_day("1/03/2027") | {"forward_paths": forward}
    (problem,) = problems(**tables, outages=outage("1/03/2027 01:00", "1/30/2027 01:00"))
    assert '"1/30/2027 01:00" can only be month first' in problem


@pytest.mark.parametrize("typed", ["0", "0.30", "130"])
def test_a_number_that_may_not_be_a_time_is_refused(typed):
    assert "column Drayton" in problems(**swapped("forward_paths", "2027-03-02 01:30", typed))[0]


def test_iso_dates_are_never_swapped():
    assert available_from("2027-03-01 05:00", {"date_order": "day_first"}) == "2027-03-01 05:00"
    assert (
        available_from("2/3/2027 05:00") == available_from("3/2/2027 05:00") == "2027-03-02 05:00"
    )


def test_dates_in_both_orders_are_refused():
    (problem,) = problems(outages=outage("28/02/2027 01:00", "03/14/2027 01:00"))
    assert '"03/14/2027 01:00" is not a date when read day first' in problem


@pytest.mark.parametrize(
    "typed", ["01:30", "1:30 AM", "0130", "25:30", "1/01/1900 1:30", "1904-01-02 01:30", "1.0625"]
)
def test_a_clock_time_rolls_over_midnight_from_the_port(typed):
    assert read(**swapped("forward_paths", "2027-03-02 01:30", typed)) == read()


def test_a_dash_is_a_junction_that_is_not_passed():
    assert read(**swapped("return_paths", "R2,,", "R2,-,")) == read()


def test_a_weekly_timetable_is_expanded_over_the_plan():
    weekly = "path,days,port,Drayton\nF1,Mon-Fri,23:00,01:30\nF1,Sat,22:00,23:00\nF2,,00:00,02:00"
    dataset = read(WEEK, forward_paths=weekly)
    text = dataset.clock.text
    first = {n: text(p.at["Drayton"]) for n, p in dataset.forward_paths.items() if "F1" in n}
    assert first == {
        "F1 2027-03-04": "2027-03-05 01:30",
        "F1 2027-03-05": "2027-03-06 01:30",
        "F1 2027-03-08": "2027-03-09 01:30",
        "F1 2027-03-06": "2027-03-06 23:00",
    }
    assert [n[-2:] for n in dataset.forward_paths if "F2" in n] == ["04", "05", "06", "07", "08"]


@pytest.mark.parametrize(
    ("overrides", "heading", "days", "expected"),
    [
        ({}, "days", "Mon", "give plan_start and plan_end"),
        (WEEK, "days", "T", 'column days: "T" is not a list of days'),
        (WEEK, "runs", "Mon-Fri", "rename it to days"),
        (WEEK | {"plan_end": "2127-03-09 00:00"}, "days", "Mon", "by at most 120 days"),
    ],
)
def test_a_weekly_timetable_that_cannot_be_expanded(overrides, heading, days, expected):
    weekly = f"path,{heading},port,Drayton\nF1,{days},23:00,01:30"
    assert expected in problems(overrides, forward_paths=weekly)[0]


@pytest.mark.parametrize(("day", "minutes"), [("2027-10-03", 120), ("2027-04-04", 240)])
def test_durations_are_true_across_daylight_saving(day, minutes):
    tables = one_day(day) | {"forward_paths": paths(f"F1,{day} 01:00,04:00")}
    path = read(SYDNEY, **tables).forward_paths["F1"]
    assert path.at["Drayton"] - path.port == minutes


@pytest.mark.parametrize(("day", "why"), [("2027-10-03", "not exist"), ("2027-04-04", "twice")])
@pytest.mark.parametrize("typed", ["02:30", "{} 02:30"])
def test_a_time_skipped_or_repeated_is_reported(day, why, typed):
    tables = one_day(day) | {"forward_paths": paths(f"F1,{day} 01:00,{typed.format(day)}")}
    (problem,) = problems(SYDNEY, **tables)
    assert problem.startswith("forward_paths, row 2, column Drayton") and why in problem


def test_an_offset_tells_the_repeated_hour_apart():
    tables = one_day("2027-04-04") | {
        "forward_paths": paths("F1,2027-04-04 02:50+11:00,02:10+10:00")
    }
    path = read(SYDNEY, **tables).forward_paths["F1"]
    assert path.at["Drayton"] - path.port == 20


def test_a_weekly_path_is_left_out_on_the_day_its_time_is_skipped():
    overrides = SYDNEY | {"plan_start": "2027-10-02 00:00", "plan_end": "2027-10-04 00:00"}
    tables = one_day("2027-10-02") | {"forward_paths": paths("F1,02:30,04:00")}
    assert list(read(overrides, **tables).forward_paths) == ["F1 2027-10-02"]
    assert any("left out on 2027-10-03" in warning for warning in warnings(overrides, **tables))


def test_offsets_without_a_time_zone_are_not_ignored_in_silence():
    assert "UTC offset" in warnings(outages=outage("2027-03-01T01:00Z", "2027-03-01T02:00Z"))[0]
    mixed = outage("2027-03-01 01:00+11:00", "2027-03-01 02:00+10:00")
    assert "set time_zone" in problems(outages=mixed)[0]


@pytest.mark.parametrize("zone", [None, SYDNEY])
@pytest.mark.parametrize(
    "times",
    [
        *("05:00-13:00", "05:00-11:00", "22:00-06:00", "05:00 - 13:00", "05:00–17:30", "5:00-9:00"),
        *("05:00-1100", "05:00 to 13:00", "5am-1pm", "05:00:00-11:00:00", "22:00-00:00"),
    ],
)
def test_a_range_in_one_cell_is_refused_by_name(times, zone):
    for tables in (
        {"outages": outage(f"2027-03-01 {times}", "2027-03-03 13:00")},
        {"outages": outage(times, "23:00")},
        {"forward_paths": paths(f"F1,{times},23:00")},
        {"forward_paths": paths(f"F1,2027-03-04 01:00,{times}")},
    ):
        said = problems(WEEK | (zone or {}), **tables)
        assert any(f'{times}"' in line and "a range of times" in line for line in said)


@pytest.mark.parametrize(
    "typed",
    ["2027-03-01T05:00-05:00", "2027-03-01 05:00:00-05:00", "2027-03-01 05:00 UTC-05:00"],
)
def test_a_western_offset_is_still_an_offset(typed):
    assert available_from(typed, SYDNEY) == "2027-03-01 21:00"


def test_a_western_offset_is_read_in_its_own_zone_and_written_so_that_it_reads_back():
    new_york = {"time_zone": "America/New_York"}
    assert available_from("2027-11-07 01:30-05:00", new_york) == "2027-11-07 01:30-05:00"
    dataset = read(SYDNEY, outages=outage("22:00 UTC-05:00", "23:00 UTC-05:00"))
    assert read_dataset(dataset_files(dataset)).patterns.outages == dataset.patterns.outages


@pytest.mark.parametrize("end", ["2027-03-02", "2 Mar 2027", "46448"])
def test_an_outage_that_ends_on_a_bare_date_is_warned_about(end):
    (warning,) = warnings(outages=outage("2027-03-01", end))
    assert warning.startswith(f'outages, row 2, column end: "{end}" ends the outage as that day')
    assert warnings(outages=outage("2027-03-01", "2027-03-02 00:00")) == []


def excepted(cell, port="04:00", days="daily", overrides=None):
    table = f'path,port,Drayton,Whittingham,days,except_on\nF1,{port},{port},{port},{days},"{cell}"'
    reading = examine(files(forward_paths=table), WEEK | (overrides or {}))
    (path,) = reading.dataset.patterns.forward_paths
    return sorted(day.day for day in path.except_on), [str(w) for w in reading.warnings]


@pytest.mark.parametrize(
    "cell",
    [
        *("Mar 6, 2027, Mar 13, 2027", "Sat, 6 Mar 2027; Saturday, March 13th, 2027"),
        *("2027-03-06\n2027-03-13", "6/3/2027\r\n13/3/2027", "2027-03-06 2027-03-13"),
        *("6 Mar, 2027 and 13 Mar 2027", "6-Mar-27,2027-03-13", "2027-03-06 00:00,13/3/27"),
    ],
)
def test_lists_of_exceptions(cell):
    assert excepted(cell) == ([6, 13], [])


def test_a_dash_is_no_exception_and_days_without_their_year_are_refused():
    assert excepted("-") == ([], [])
    table = 'path,port,Drayton,except_on\nF1,04:00,06:00,"Mar 6, 13"'
    assert "is not a list of dates" in problems(WEEK, forward_paths=table)[0]


def test_an_exception_with_an_offset_is_on_its_local_date():
    assert excepted("2027-03-05T17:00:00Z", overrides=SYDNEY) == ([6], [])
    assert excepted("2027-03-05T17:00:00Z", "17:00Z", overrides=SYDNEY)[0] == [5]
    days, (warning,) = excepted("2027-03-05T17:00:00Z")
    assert days == [5] and "UTC offset, which is ignored" in warning


def test_an_exception_on_a_day_when_the_row_does_not_apply_is_warned_about():
    assert excepted("2027-03-06", "25:30", "Fri-Sat") == ([6], [])
    (warning,) = excepted("2027-03-07", "25:30", "Sat")[1]
    assert warning.startswith("forward_paths, row 2, column except_on: the row for F1 does not")
    curfew = "kind,resource,start,end,days,except_on\ndumper,D1,22:00,10:00,Sat,2027-03-07"
    assert "D1 does not apply on Sunday 2027-03-07" in warnings(outages=curfew)[0]


def test_a_file_of_clock_times_from_pandas_is_on_its_own_day_and_says_so():
    given = {"outages": outage("1900-01-01 05:00:00", "1900-01-01 09:00:00")}
    assert read(**given).patterns == read(outages=outage("05:00", "09:00")).patterns
    assert "was read as 05:00" in warnings(**given)[0]
    from_excel = paths("F1,22:00,23:00", "F2,1900-01-01 01:30,03:00")
    assert read(WEEK, forward_paths=from_excel).patterns.forward_paths[1].port.minutes == 1530


@pytest.mark.parametrize(("eta", "warned"), [("2027-03-02", 1), ("2027-03-02 00:00", 0)])
def test_an_eta_with_no_time_of_day_is_warned_about(eta, warned):
    said = warnings(stockpiles=f"stockpile,row,ship_eta\nP1,A,{eta}\nP2,B,")
    assert sum("ship_eta" in line and "waiting from 00:00" in line for line in said) == warned

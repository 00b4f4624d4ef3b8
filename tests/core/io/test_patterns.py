"""Outages that repeat, and weekly patterns that outlast writing and changes to their dated rows."""

import pytest

from hvcc_core import Outage, check_schedule, read_dataset, replan, write_dataset
from hvcc_core.io import dataset_files
from hvcc_core.io.schema import data_warnings, to_tables
from hvcc_core.studies.what_ifs import lift_outage
from tests.fixtures.tiny import FIRST, problems, read, warnings
from tests.fixtures.weekly import CURFEW, TIMETABLE, period, weekly

SYDNEY = {"time_zone": "Australia/Sydney"}


def outages(*rows, headings="start,end,days"):
    return "\n".join([f"kind,resource,{headings}", *(f"load_point,Bulga,{row}" for row in rows)])


def spans(dataset):
    text = dataset.clock.text
    return [f"{text(o.start)[5:]} to {text(o.end)[8:]}" for o in dataset.outages]


def written(dataset, table):
    return dataset_files(dataset)[f"{table}.csv"].decode("utf-8-sig").splitlines()[1:]


def reread(dataset):
    return read_dataset(dataset_files(dataset))


@pytest.mark.parametrize(
    ("row", "meant"),
    [
        ("22:00,07:00,", ["02-28 22:00 to 01 07:00", "03-01 22:00 to 02 07:00", ]),
        ("2200,700,Mon", ["03-01 22:00 to 02 07:00"]),
        ("10 pm,24:00,Mon-Fri", ["03-01 22:00 to 02 00:00"]),
        ("18:00,09:00+2,Sat", ["02-27 18:00 to 01 09:00"]),
        ("00:00,24:00,Tue", ["03-02 00:00 to 03 00:00"]),
        ("09:00,10:00,Thu", []),
    ],
)  # fmt: skip
def test_an_outage_repeats_on_the_days_of_its_start(row, meant):
    dataset = weekly(outages=outages(row))
    assert spans(dataset) == meant
    assert reread(dataset).patterns == dataset.patterns


def test_it_needs_no_period_beside_dated_paths_and_binds_until_the_last_train_is_free():
    dataset = read(outages="kind,resource,start,end\ntrain,T1,08:29,09:00")
    assert [v.rule for v in check_schedule(dataset, [FIRST])] == ["outage"]  # free at 08:30


@pytest.mark.parametrize(
    ("night", "times", "minutes"),
    [
        ("2027-10-02", "22:00,06:00", 420),  # the clocks go from 02:00 to 03:00
        ("2027-10-02", "22:00,02:30", 240),
        ("2027-10-02", "02:30+1,04:00+1", 60),
        ("2027-10-02", "02:10+1,02:50+1", None),
        ("2027-04-03", "22:00,06:00", 540),  # and from 03:00 back to 02:00
        ("2027-04-03", "22:00,02:00", 240),
        ("2027-04-03", "22:00,02:30", 330),
        ("2027-04-03", "02:30+1,04:00+1", 150),
    ],
)
def test_across_daylight_saving_it_follows_the_clock(night, times, minutes):
    dataset = weekly(SYDNEY | period(night), outages=outages(f"{times},Sat"))
    assert [o.end - o.start for o in dataset.outages] == ([minutes] if minutes else [])


def test_beside_dated_times_days_are_a_note():
    table = outages("2027-03-01 22:00,2027-03-02 06:00,daily")
    (outage,) = read(outages=table).outages
    assert outage.extra == (("days", "daily"),)
    assert "repeats only if its start and end are clock times" in warnings(outages=table)[0]


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (outages("22:00,06:00,Funday"), 'row 2, column days: "Funday" is not a list of days'),
        (outages("22:00,2027-03-02 06:00,"), 'column start: "22:00" has no date'),
        (outages("22:00+1,06:00+1,"), "must be after the start"),
        (outages("22:00,06:00,soon", headings="start,end,except_on"), "is not a list of dates"),
        (outages("22:00,06:00,Mon-Fri", headings="start,end,when"), "rename it to days"),
        ("kind,resource,start,end\ndumper,D9,22:00,06:00", '"D9" is not in dumpers'),
    ],
)
def test_mistakes_are_named(table, said):
    assert said in problems(outages=table)[0]


def test_what_may_not_be_meant_is_warned_of():
    assert "read as 24 hours later" in str(warnings(outages=outages("06:00,06:00,Mon")))
    dated = outages("22:00,06:00,2027-03-01", headings="start,end,night")
    assert "is only a note, so the outage repeats" in str(warnings(outages=dated))


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
@pytest.mark.parametrize("zone", [{}, SYDNEY])
def test_patterns_are_written_as_patterns(tmp_path, name, zone):
    dataset = weekly(
        zone,
        forward_paths="path,Days,port,DRAYTON,Whittingham,notes,except_on\n"
        "F1,MWF,22:30,01:30,23:45,slow,2027-12-24\nF2,Sun,00:30+1,04:00+1,02:00+1,,\n"
        "F3,0000000,06:00,08:00,,,\nF4,,23:00+10:00,01:00+10:00,,,\n"
        "X1,relief,2027-03-01 09:00,12:00,,,",
        return_paths="path,port,Drayton,Whittingham\nR1,01:00,22:15,23:30\nR2,09:00,08:00-1,",
        outages=outages("22:00,06:00,", "2027-03-01 09:00,2027-03-01 10:00,"),
    )
    write_dataset(dataset, tmp_path / name)
    again = read_dataset(tmp_path / name)
    assert (again, again.patterns) == (dataset, dataset.patterns)
    assert [row[:2] for row in written(again, "forward_paths")] == ["F1", "F2", "F3", "F4", "X1"]


def test_a_weekly_path_does_not_run_on_its_exceptions():
    table = "path,port,Drayton,except_on\nF1,06:00,08:00,2027-03-01; 5 Mar 2027"
    assert list(weekly(forward_paths=table).forward_paths) == ["F1 2027-03-02"]


def test_a_warning_names_the_row_of_the_pattern():
    dataset = weekly(forward_paths=TIMETABLE["forward_paths"] + "\nF9,06:00,,05:00")
    (warning,) = {
        w.row for w in data_warnings(dataset, to_tables(dataset)) if w.column == "Drayton"
    }
    assert written(dataset, "forward_paths")[warning - 2].startswith("F9")


def test_an_occurrence_that_code_removes_becomes_an_exception():
    dataset = weekly(outages=CURFEW)
    fewer = dataset.replace(
        outages=dataset.outages[1:], forward_paths=[*dataset.forward_paths.values()][1:]
    )
    assert reread(fewer) == fewer
    assert written(fewer, "outages") == ["load_point,Bulga,22:00,07:00,Curfew,,daily,2027-02-28"]


def test_a_table_that_code_replaces_takes_its_patterns_with_it():
    other = Outage("dumper", "D1", *read().return_paths["R1"].at.values())
    replaced = weekly(outages=CURFEW).replace(outages=[other], forward_paths=read().forward_paths)
    again = reread(replaced)
    assert again == replaced
    assert not again.patterns.outages and not again.patterns.forward_paths
    assert again.patterns.return_paths


def test_outages_go_on_repeating_over_paths_that_code_adds():
    longer = weekly(period("2027-03-01", days=5))
    dataset = weekly(outages=CURFEW).replace(return_paths=longer.return_paths)
    assert spans(dataset) and set(dataset.outages) == set(
        weekly(period("2027-03-01", days=5), outages=CURFEW).outages
    )


def test_lifting_its_only_occurrence_does_not_end_a_weekly_closure():
    dataset = weekly(outages=outages("09:00,17:00,Tue"))
    lifted = reread(lift_outage(dataset, *dataset.outages).dataset)
    assert lifted.outages == ()
    assert written(lifted, "outages") == ["load_point,Bulga,09:00,17:00,,,Tue,2027-03-02"]


def test_a_replan_keeps_the_pattern_of_paths_that_have_all_left():
    dataset = weekly(period("2027-03-01", days=1))
    state = replan(dataset, [], now="2027-03-01 12:00", iteration_limit=1).result.schedule.dataset
    again = reread(state)
    assert again == state and "F1 2027-03-01" not in again.open_paths
    assert [path.name for path in again.patterns.forward_paths] == ["F1", "F2"]

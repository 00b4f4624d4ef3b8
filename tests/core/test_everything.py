"""Every part that uses the rules, on a railway where every rule and offset matters."""

import pytest

from hvcc_core import Schedule, alternatives, check_schedule, read_dataset, solve, write_dataset
from hvcc_core.analysis.insertions import fleets_for
from hvcc_core.analysis.shortfall import shortest_wait
from hvcc_core.io.schema import setting_values, to_tables
from hvcc_core.io.schema.columns import SETTING, TABLES
from tests.fixtures.everything import EVERYTHING, LATE, at
from tests.fixtures.random_railway import valid_trips


def test_every_column_is_set_and_no_two_offsets_are_alike():
    tables, settings = to_tables(EVERYTHING), setting_values(EVERYTHING)
    cells = [(SETTING[name], value) for name, value in settings.items()]
    for name, spec in TABLES.items():
        assert tables[name] or spec.former
        cells += [
            (column, row.values[column.name]) for row in tables[name] for column in spec.columns
        ]
    no_junctions = [outage for outage in EVERYTHING.outages if outage.kind != "junction"]
    assert [column.name for column, value in cells if not value] == ["closed_to"] * len(
        no_junctions
    )
    offsets = [value for column, value in cells if column.kind == "minutes"]
    assert len(set(offsets)) == len(offsets)


def test_a_trips_times_worked_out_on_paper():
    (trip,) = Schedule.of(EVERYTHING, [LATE]).trips
    assert trip.arrive == at("01:33")  # 01:20 at the junction, 11 in, 2 waiting
    assert trip.loaded == at("02:30")  # 5 setup, 51.4 loading
    assert trip.recharged == at("02:53")
    assert trip.leave == at("03:18")  # 13 before 03:31
    assert trip.dump == at("06:05")  # 05:11 at the port, 7 on, 47 waiting
    assert trip.dumped == at("07:02")  # 12 setup, 45 at the stacker's rate
    assert trip.free == at("07:52")  # 19 to park, 31 changeover
    assert check_schedule(EVERYTHING, [LATE]) == []


@pytest.mark.parametrize("name", ["folder", "all.zip", "all.xlsx"])
def test_it_reads_back_as_it_was_written(name, tmp_path):
    write_dataset(EVERYTHING, tmp_path / name)
    assert read_dataset(tmp_path / name) == EVERYTHING


@pytest.fixture(scope="module")
def solved():
    return solve(EVERYTHING, time_limit=None, iteration_limit=3, threads=1)


@pytest.fixture(scope="module")
def valid_alone():
    return valid_trips(EVERYTHING)


def test_the_solver_counts_the_roundtrips_that_the_check_accepts(solved, valid_alone):
    assert solved.roundtrips == len(valid_alone) > 100
    assert len(solved.schedule.trips) >= 3


def test_alternatives_are_the_swaps_that_the_check_accepts(solved, valid_alone):
    trips = solved.schedule.roundtrips
    for old in (trip for trip in trips if trip != LATE):
        rest = [trip for trip in trips if trip != old]
        candidates = {t.roundtrip for t in valid_alone if t.component == old.component} - {old}
        valid = {new for new in candidates if not check_schedule(EVERYTHING, [*rest, new])}
        found = alternatives(solved.schedule, old, limit=10_000)
        assert {option.trip.roundtrip for option in found} == valid != set()


def test_the_shortest_wait_is_that_of_the_tightest_trip():
    dataset = EVERYTHING.replace(outages=())
    trips = valid_trips(dataset)
    for order in dataset.components.values():
        least = min(trip.idle for trip in trips if trip.component == order.name)
        point = dataset.load_points[order.load_point]
        assert shortest_wait(dataset, point, fleets_for(dataset, order)) == least

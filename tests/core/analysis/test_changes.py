from hvcc_core import Schedule, changes
from hvcc_core.analysis.measures import Measures, measures, unbeaten
from hvcc_core.model.dataset import Table
from hvcc_core.model.records import Stockpile, Train
from tests.fixtures.hourly import at, railway, trip

HOURS = range(20)


def test_measures_are_in_planners_units():
    piles = [Stockpile(f"P{n}", "A", "D1", "S1", ship_eta=at(24 * n)) for n in (1, 2)]
    dataset = railway(out=HOURS, back=HOURS, orders=(6000, 7000), routes=2, stockpiles=Table(piles))
    schedule = Schedule.of(dataset, [trip(0, 2), trip(5, 9, component="C2", route=2)])
    assert measures(schedule)[:5] == (12000, 2, 50, 50, 6000)
    assert measures(Schedule.of(dataset, [])) == Measures(*[0] * 9)


def test_a_run_is_beaten_only_by_one_as_good_on_every_measure():
    plain = Measures(100, 5, 50, 50, 0, 0, 0, 0, 0)
    more_idle, trade = plain._replace(idle_hours=6), plain._replace(tonnes=110, idle_hours=9)
    assert unbeaten([plain, more_idle, trade, plain]) == [True, False, True, True]


def test_changes_sorts_trips_per_operator():
    trains = Table([Train("T1", "PN", 6000), Train("T2", "AZ", 3000)])
    dataset = railway(out=HOURS, back=HOURS, orders=(30000, 30000), routes=2).replace(trains=trains)
    before = Schedule.of(dataset, [trip(0, 2), trip(5, 7), trip(10, 12)])
    after = Schedule.of(dataset, [trip(0, 2), trip(10, 12, route=2), trip(5, 7, "T2")])
    found = changes(before, after)
    assert found.by_operator().to_numpy().tolist() == [
        ["AZ", 0, 0, 0, 1, 3000],
        ["PN", 1, 1, 1, 0, -6000],
    ]
    assert found.table()[["change", "forward_path", "detail"]].to_numpy().tolist() == [
        ["kept", "F0", ""],
        ["cancelled", "F5", ""],
        ["added", "F5", ""],
        ["changed", "F10", "dumper D1 → D2; stacker S1 → S2"],
    ]

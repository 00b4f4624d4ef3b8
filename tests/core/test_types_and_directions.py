"""Train types at load points, and junctions that are closed in one direction."""

from dataclasses import replace

import pytest

from hvcc_core import Schedule, Train, read_dataset, roll, shortfall, simulate, solve
from hvcc_core.analysis.shortfall import shortages
from hvcc_core.io import dataset_files, examine, find_tables, laid_over
from hvcc_core.studies import fixes
from hvcc_planner.store import dataset_document, dataset_from
from tests.fixtures import ROOT
from tests.fixtures.hourly import at, outage, railway, trip
from tests.fixtures.tiny import problems, read, warnings

TRAINS = "train,operator,tonnes,train_type\nT1,PN,8500,Long\nT2,AZ,7200,Class 82\n"
OUTAGES = "kind,resource,start,end,closed_to\n"
DRAYTON = "junction,Drayton,2027-03-02 01:00,2027-03-02 05:00"


def listing(types):
    heading = "load_point,junction,load_rate_tph,train_types"
    return f'{heading}\nMount Arthur,Drayton,4250,"{types}"\nBulga,Whittingham,3600,\n'


def test_the_optimum_of_small_types_is_proven():
    result = solve(read_dataset(ROOT / "tests/data/small-types"), time_limit=None)
    assert (result.status, result.objective) == ("optimal", pytest.approx(11.663909, abs=1e-6))


@pytest.mark.parametrize(
    "typed", ["long,CLASS82", "Long; Class 82", "Long\nClass 82", "Long,, Class 82,"]
)
def test_a_list_of_types_takes_the_trains_spelling(typed):
    tables = {"trains": TRAINS, "load_points": listing(typed)}
    assert read(**tables).load_points["Mount Arthur"].train_types == "Long, Class 82"
    assert warnings(**tables) == []


def test_a_dash_lists_no_type():
    assert read(load_points=listing("-")).load_points["Mount Arthur"].train_types is None


def test_a_type_that_no_train_has_and_a_train_with_no_type_are_warned_about():
    trains = TRAINS.replace("Class 82", "")
    untyped, unknown = warnings(trains=trains, load_points=listing("Lung"))
    assert "no train can load here" in unknown
    assert "did you mean Long" in unknown.replace("Did", "did").replace('"', "")
    assert "blank for T2, which cannot load at Mount Arthur" in untyped


@pytest.mark.parametrize(
    ("typed", "way"),
    [("Forward", "forward"), ("return paths", "return"), ("both", None), ("-", None)],
)
def test_a_direction_is_read_however_it_is_spelt(typed, way):
    assert read(outages=f"{OUTAGES}{DRAYTON},{typed}").outages[0].closed_to == way


def test_an_unknown_direction_and_a_direction_for_a_dumper_are_refused():
    dumper = DRAYTON.replace("junction,Drayton", "dumper,D1")
    unknown, misplaced = problems(outages=f"{OUTAGES}{DRAYTON},up\n{dumper},forward")
    assert "is not forward or return" in unknown
    assert "applies only to an outage of a junction" in misplaced


def test_a_repeating_closure_keeps_its_direction_in_files_saved_plans_and_rolls():
    dataset = read(outages=f"{OUTAGES}junction,Drayton,01:00,05:00,return")
    rolled = roll(dataset, [], now="2027-03-02 00:00", repeat_paths=True).dataset
    for each in (dataset, rolled):
        assert {outage.closed_to for outage in each.outages} == {"return"}
        assert read_dataset(dataset_files(each)) == each == dataset_from(dataset_document(each))


def test_adding_a_closure_of_the_other_direction_keeps_both():
    dataset = read(outages=f"{OUTAGES}{DRAYTON},forward")

    def ways_after(text):
        found = laid_over(dataset, find_tables({"outages.csv": text.encode()}), add=True)
        return [outage.closed_to for outage in examine(found).dataset.outages]

    assert ways_after(f"{OUTAGES}{DRAYTON},return") == ["forward", "return"]
    assert ways_after(f"kind,resource,start,end,reason\n{DRAYTON},Points") == ["forward", None]


def test_a_shortfall_names_the_types_and_the_fix_adds_a_train_of_one():
    dataset = railway(mine={"train_types": "Short, Heavy"})
    dataset = dataset.replace(trains=[Train("T1", "PN", 6000, train_type="Long")])
    (found,) = shortages(Schedule.of(dataset, []))
    assert found.cause == "no_train"
    assert "M1 takes trains of type Short or Heavy, and T1 is of type Long" in found.detail
    (fix,) = fixes(dataset, [found])
    assert solve(fix.dataset, time_limit=None, iteration_limit=3).schedule.tonnes == 6000


def test_a_shortfall_blames_only_the_closure_that_is_in_the_way():
    closures = [
        outage("junction", "J", 0, 1.5, "return"),
        outage("junction", "J", 1.5, 3, "return"),
    ]
    (detail,) = shortfall(Schedule.of(railway(outages=closures), []))["detail"]
    assert detail.count("junction J") == 1
    assert "closed to return paths from 2027-03-01 01:30" in detail


@pytest.mark.parametrize(("way", "tonnes"), [("forward", 6000), ("return", 0)])
def test_a_late_train_takes_no_spare_path_that_is_closed_to_it(way, tonnes):
    dataset = railway(back=(2, 9), outages=[outage("junction", "J", 8, 10, way)])
    stoppage = {"delay_stoppage_percent": 100, "delay_stoppage_min": 30}
    point = replace(dataset.load_points["M1"], delay_running_percent=100, **stoppage)
    played = simulate(Schedule.of(dataset.replace(load_points=[point]), [trip(0, 2)]), days=50)
    assert played.delivered_tonnes == pytest.approx(tonnes, abs=400)


def test_a_train_on_its_way_home_runs_through_a_closure_to_forward_paths():
    dataset = railway(outages=[outage("junction", "port", 2.5, 3.5, "forward")])
    (row,) = roll(dataset, [trip(0, 2)], now="2027-03-01 02:30").dataset.departed_trips
    assert row.dump == at(3)

"""One table added to a dataset's, or put in its place."""

from dataclasses import replace

import pytest

from hvcc_core import read_dataset
from hvcc_core.io import (
    Page,
    dataset_files,
    examine,
    find_table,
    find_tables,
    laid_over,
    workbook_bytes,
)
from tests.fixtures.tiny import TINY, files, read, swapped, warnings
from tests.fixtures.weekly import CURFEW, weekly


def reading(dataset, add=True, **tables):
    found = find_tables({f"{table}.csv": text.encode() for table, text in tables.items()})
    return examine(laid_over(dataset, found, add=add))


def test_a_new_name_is_added_and_a_known_one_is_updated_in_the_columns_given():
    orders = (
        "Orders\nTonnes;Component;Load point;Stockpile\n8.500,5;c1;mount arthur;P2\n900;C3;Bulga;P1"
    )
    one, two, three = reading(read(), components=orders).dataset.components.values()
    assert (one.name, one.tonnes, one.stockpile, one.operator) == ("C1", 8500.5, "P2", "PN")
    assert (two, three.name) == (read().components["C2"], "C3")
    assert list(reading(read(), False, components=orders).dataset.components) == ["c1", "C3"]


def test_problems_go_by_the_rows_that_were_given():
    orders = (
        "component,load_point,stockpile,tonnes\nC1,Bulga,P1,900\nC1,Bulga,P1,900\nC4,Bulgar,P1,900"
    )
    problems = reading(read(), components=orders).problems
    assert [(p.row, p.value) for p in problems] == [(3, "C1"), (4, "Bulgar")]


def test_a_path_of_the_same_name_is_retimed_or_else_belongs_to_another_day():
    paths = "path,port,drayton\nF1,2/3/27 22:30,01:30\nF2,2/3/27 00:10,02:00"
    result = reading(read(), forward_paths=paths)
    assert list(result.dataset.forward_paths) == ["F1", "F2", "F1 2027-03-02"]
    assert result.dataset.forward_paths["F2"].port == read().forward_paths["F2"].port + 10
    assert "is also a path of another day" in str(result.warnings)
    assert reading(result.dataset, forward_paths=paths).dataset == result.dataset


def test_weekly_rows_are_added_and_updated_as_patterns():
    paths = "path,days,port,Drayton\nF1,Tue,07:00,10:00\nF3,Sun,08:00,11:00"
    both = CURFEW + "\ndumper,D1,09:00,10:00,"
    dataset = reading(weekly(outages=CURFEW), forward_paths=paths, outages=both).dataset
    assert [path.name for path in dataset.patterns.forward_paths] == ["F2", "F1", "F3"]
    assert sorted(dataset.forward_paths) == ["F1 2027-03-02", "F2 2027-03-01", "F2 2027-03-02"]
    assert [outage.resource for outage in dataset.patterns.outages] == ["Bulga", "D1"]

    one_run = "path,port,Drayton\nF1 2027-03-02,2027-03-02 07:10,10:10"
    written = dataset_files(reading(dataset, forward_paths=one_run).dataset)["forward_paths.csv"]
    assert b"F1,07:00,07:15,10:00,Tue,2027-03-02" in written


def test_an_outage_that_is_there_already_is_updated_however_its_kind_is_spelt():
    old = weekly(outages="kind,resource,start,end,notes\nload_point,Bulga,22:00,07:00,by consent")
    again = CURFEW.replace("load_point", "Load points")
    (outage,) = reading(old, outages=again).dataset.patterns.outages
    assert (outage.reason, outage.extra) == ("Curfew", (("notes", "by consent"),))


def test_a_weekly_path_that_is_added_again_changes_only_in_the_columns_given():
    def written(dataset):
        return dataset_files(dataset)["forward_paths.csv"]

    def table(row):
        return f"path,port,Drayton,Whittingham,days,except_on,notes\n{row}"

    old = weekly(forward_paths=table("F1,06:00,09:00,08:00,Tue,2027-03-09,slow"))
    for given, row in (
        ("path,port,drayton\nf1,06:30,09:30", "F1,06:30,09:30,08:00,Tue,2027-03-09,slow"),
        (table("F1,19:00,22:00,21:00,Tue,,"), "F1,19:00,22:00,21:00,Tue,,slow"),
        ("path,port,Mon,Tue\nF1,06:00,Y,N", "F1,06:00,09:00,08:00,Mon,2027-03-09,slow"),
        ("path,port,whittingham,days,Except on\nF1,06:00,-,,", "F1,06:00,09:00,,daily,,slow"),
    ):
        new, meant = reading(old, forward_paths=given).dataset, weekly(forward_paths=table(row))
        assert (new.forward_paths, written(new)) == (meant.forward_paths, written(meant))
    (late,) = reading(old, forward_paths="path,port,Drayton\nF1,08:30,11:30").problems
    assert (late.row, late.column) == (2, "Whittingham")


def test_a_dated_path_keeps_its_times_at_the_junctions_that_are_not_given():
    old = weekly(forward_paths="path,port,Drayton,Whittingham\nF1,2027-03-01 06:00,09:00,08:00")
    new = reading(old, forward_paths="path,port,drayton\nF1,2027-03-01 06:00,09:30").dataset
    path = new.forward_paths["F1"]
    assert path.at == {"Drayton": path.port + 210, "Whittingham": path.port + 120}


def test_a_repeating_outage_keeps_its_exceptions_unless_they_are_given():
    plain = "kind,resource,start,end\nload_point,Bulga,22:00,07:00"
    with_column = plain.replace("end", "end,except_on")
    old = weekly(outages=f"{with_column},2027-03-01")
    for given, days in ((plain, [1]), (f"{with_column},2027-03-02", [2]), (f"{with_column},", [])):
        (outage,) = reading(old, outages=given).dataset.patterns.outages
        assert [day.day for day in outage.except_on] == days


def test_added_settings_leave_the_others():
    dataset = reading(weekly(), settings="setting,value\nPlan end,2027-03-04 00:00").dataset
    assert dataset.settings == weekly().settings and "F1 2027-03-03" in dataset.forward_paths


def said(result):
    return "\n".join(map(str, (*result.problems, *result.warnings)))


@pytest.mark.parametrize("name", ["F1", "f1 2027-03-02"])
def test_a_path_updates_that_days_run_whichever_of_them_has_the_date_in_its_name(name):
    table = "path,port,Drayton\n{},2027-03-02 06:10,09:00".format
    for old, meant in (
        (weekly(), "F1 2027-03-02"),
        (read(forward_paths=table("F1 2027-03-02")), "F1 2027-03-02"),
        (read(forward_paths=table("F1")), "F1"),
    ):
        new = reading(old, forward_paths=table(name).replace("06:10", "06:20")).dataset
        assert set(new.forward_paths) == set(old.forward_paths)
        assert new.clock.text(new.forward_paths[meant].port) == "2027-03-02 06:20"


def test_a_run_that_is_given_as_it_is_stays_a_part_of_its_pattern():
    new = reading(weekly(), forward_paths="path,port,Drayton\nF1,2027-03-02 06:00,09:00").dataset
    assert dataset_files(new) == dataset_files(weekly())


def test_several_days_may_be_added_under_one_name():
    old = read(**swapped("forward_paths", "F1,", "F1 2027-03-01,"))
    paths = "path,port,Drayton\nF1,2027-03-02 22:30,01:30\nF1,2027-03-03 22:30,01:30"
    new = reading(old, forward_paths=paths).dataset
    assert [name[-2:] for name in new.forward_paths if "F1" in name] == ["01", "02", "03"]


def test_weekly_rows_that_share_a_name_outlast_the_adding_of_another():
    old = weekly(forward_paths="path,days,port,Drayton\nF1,Mon,06:00,09:00\nF1,Tue,07:00,10:00")
    new = reading(old, forward_paths="path,port,Drayton\nF2,12:00,15:00").dataset
    assert [path.name for path in new.patterns.forward_paths] == ["F1", "F1", "F2"]


def test_paths_with_the_same_times_are_warned_about_wherever_they_come_from():
    again = "X,2027-03-01 22:30,2027-03-01 23:45,"
    (warning,) = warnings(forward_paths=TINY["forward_paths"] + again)
    assert warning.startswith('forward_paths, row 4, column path: "X" has the same times as F1')
    (twice,) = reading(weekly(), return_paths="path,port,Drayton\nX,15:00,12:00").warnings
    assert (twice.row, twice.value) == (2, "X 2027-03-01") and "R1 2027-03-01" in twice.message
    assert warnings(forward_paths=TINY["forward_paths"] + again.replace("23:45", "23:50")) == []


NUMBERED = {
    "trains": "train,operator,tonnes\n007,01,8500",
    "forward_paths": "path,port,Drayton,Whittingham\n0202,06:00,09:00,08:00",
    "outages": "kind,resource,start,end\ntrain,007,01:00,02:00",
    "yard_routes": "row,dumper,stacker\n01,D1,S1",
    "stockpiles": "stockpile,row\nP1,01\nP2,01",
}


@pytest.mark.parametrize("table", NUMBERED)
def test_a_table_whose_names_have_lost_their_zeros_adds_nothing(table):
    resaved = NUMBERED[table].replace("007", "7").replace("01,", "1,").replace("0202", "202")
    result = reading(weekly(**NUMBERED), **{table: resaved})
    assert dataset_files(result.dataset) == dataset_files(weekly(**NUMBERED))
    assert ("was taken for" in said(result)) == (table not in ("outages", "stockpiles"))


def test_headings_take_the_spelling_of_the_table_that_is_updated():
    table = "path,port,{},{}\nF1,2027-03-01 06:00,{}".format
    old = read(forward_paths=table("01", "notes", "08:00,slow"))
    path = reading(old, forward_paths=table("1", "Notes", "08:30,ok")).dataset.forward_paths["F1"]
    assert (path.at, path.extra) == ({"01": path.port + 150}, (("notes", "ok"),))


def test_names_that_differ_in_their_zeros_are_two_if_both_are_given():
    trains = "train,operator,tonnes\n7,PN,900\n007,PN,900"
    assert list(reading(weekly(**NUMBERED), trains=trains).dataset.trains) == ["007", "7"]


def test_the_date_order_is_kept_for_tables_that_are_added_later():
    orders = "component,load_from\nC1,3/4/2027 18:00"
    written = read_dataset(dataset_files(read({"date_order": "DMY"})))
    shown = replace(find_tables({"components.csv": orders.encode()}), date_order="day_first")
    for result in (
        reading(written, components=orders),
        examine(laid_over(read(), shown, add=True)),
    ):
        assert written.clock.text(result.dataset.components["C1"].load_from) == "2027-04-03 18:00"
        assert result.warnings == []


def test_a_row_that_is_there_already_needs_only_the_columns_that_change():
    one, two = reading(read(), components="Tonnes,Order\n12000,c1").dataset.components.values()
    assert (one, two) == (replace(read().components["C1"], tonnes=12000), read().components["C2"])
    assert reading(read(), False, components="component,tonnes\nC1,12000").dataset is None

    path = reading(read(), forward_paths="path,Drayton,\nF1,01:45,").dataset.forward_paths["F1"]
    assert path.at == {"Whittingham": path.port + 75, "Drayton": path.port + 195}
    result = reading(weekly(), forward_paths="path,except_on\nF1,2027-03-02")
    assert set(weekly().forward_paths) - set(result.dataset.forward_paths) == {"F1 2027-03-02"}


@pytest.mark.parametrize(
    ("table", "text", "why"),
    [
        ("components", "component,tonnes\nC9,900", "its row also needs load_point and stockpile"),
        ("components", "component,tones\nC1,900", 'missing; is it the one headed "tones"?'),
        ("components", "load_point,tonnes\nBulga,900", "column component: the column is missing"),
        ("forward_paths", "path,Drayton\nF9,01:45", '"F9" is not yet in forward_paths'),
        ("forward_paths", "path,Departs\nF1,22:45", 'missing; is it the one headed "Departs"?'),
        ("outages", "kind,resource,start\ntrain,T1,2027-03-01 01:00", "end: the column is missing"),
    ],
)
def test_any_other_row_needs_all_its_columns(table, text, why):
    (problem,) = reading(read(), **{table: text}).problems
    assert why in str(problem)


@pytest.mark.parametrize("title", ["orders", "Order", "Orders (components)", "Plan - Orders (2)"])
def test_the_dashboards_words_name_tables_and_columns(title):
    orders = TINY["components"].replace("component,load_point", "Order,Mine")
    mines = TINY["load_points"].replace("load_point", "Mine")
    assert read(components=None, load_points=None, Mines=mines, **{title: orders}) == read()
    assert read(outages=CURFEW.replace("load_point", "Mine")) == read(outages=CURFEW)


def test_those_words_give_way_to_the_formats_own_names():
    noted = swapped("components", "operator", "Mine")
    assert read(**noted).components["C1"].extra == (("Mine", "PN"),)
    updated = reading(read(**noted), components="component,Mine\nC1,Bulga").dataset.components["C1"]
    assert (updated.load_point, updated.extra) == ("Mount Arthur", (("Mine", "Bulga"),))
    (warning,) = warnings(orders="anything")
    assert warning.startswith('"orders" was not read, because components.csv is that table')
    bare = find_table({"pasted.csv": b"C3,Mine,P1,900"}, "components", ["component"])
    assert bare.sheets["components"].rows == [["component"], ["C3", "Mine", "P1", "900"]]


def test_whatever_is_added_is_either_read_or_named(tmp_path):
    book = workbook_bytes([Page("Sheet1", ["train", "tonnes"], [["T1", 8000]])])
    (tmp_path / "Trains.xlsx").write_bytes(book)
    (tmp_path / "orders.csv").write_text("component,tonnes\nC1,8000")
    (tmp_path / "tuesday.csv").write_text("path,port")
    result = examine(laid_over(read(), find_tables(tmp_path), add=True))
    assert result.dataset.trains["T1"].tonnes == result.dataset.components["C1"].tonnes == 8000
    assert [(w.value, w.message) for w in result.warnings] == [("tuesday", "was not read")]
    one = find_table(files(), "trains", [])
    assert str(one.warnings[0]).startswith('only trains.csv was read, not "settings"')

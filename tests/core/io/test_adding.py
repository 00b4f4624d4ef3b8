"""One table added to a dataset's, or put in its place."""

from hvcc_core.io import dataset_files, examine, find_tables, laid_over
from tests.fixtures.tiny import read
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

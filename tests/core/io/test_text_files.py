"""CSV files as people save them read as the clean ones do."""

import pytest

from hvcc_core import read_dataset
from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.reader import examine
from tests.fixtures.tiny import TINY, files, problems, read, swapped, warnings, write_folder


def every_table(change):
    return {table: change(text) for table, text in TINY.items()}


def on_lines(change):
    return lambda text: "\n".join(change(text.splitlines())) + "\n"


def on_cells(change):
    return on_lines(lambda lines: [",".join(change(line.split(","))) for line in lines])


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    accented = every_table(lambda text: text.replace("Bulga", "Bulgá"))
    encoded = {table: text.encode(encoding) for table, text in accented.items()}
    assert read(**encoded) == read(**accented)


def test_a_guessed_code_page_is_declared():
    trains = "train,operator,tonnes\nRené,PN,8500\nZoë,PN,8500\n".encode("cp1252")
    assert list(read(trains=trains).trains) == ["René", "Zoë"]
    assert 'giving "René"' in warnings(trains=trains)[0]


LAYOUTS = {
    "semicolons": lambda text: text.replace(",", ";"),
    "tabs": lambda text: text.replace(",", "\t"),
    "sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "windows lines": lambda text: text.replace("\n", "\r\n"),
    "old mac lines": lambda text: text.replace("\n", "\r"),
    "title rows": lambda text: "Coal plan, March; draft\nPrinted:,Monday\n\n" + text,
    "blank rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "formatted empty rows": lambda text: text + ",,,\r\n" * 200_000,
    "repeated headings": lambda text: text + text.splitlines()[0],
    "code fence": lambda text: f"```csv\n{text}```\n",
    "padded quotes": on_cells(lambda cells: [f' "{cell}" ' if cell else "" for cell in cells]),
    "columns reversed": on_cells(reversed),
    "rows reversed": on_lines(lambda lines: [lines[0], *lines[:0:-1]]),
    "headings in capitals": on_lines(
        lambda lines: [lines[0].replace("_", "\N{NO-BREAK SPACE}").upper(), *lines[1:]]
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("table", ["trains", "components", "forward_paths", "settings"])
def test_layouts(layout, table):
    assert read(**{table: LAYOUTS[layout](TINY[table])}) == read()


@pytest.mark.parametrize(
    "name", ["Load Points.CSV", "load-point.tsv", "load_points (1).csv", "Plan - LoadPoints.txt"]
)
def test_table_names(name):
    given = files(load_points=None) | {name: TINY["load_points"].encode(), "notes.csv": b"\xff\0"}
    assert read_dataset(given) == read()


def test_a_zip_with_a_folder_and_litter_inside():
    inside = {f"March plan/{name}": content for name, content in files().items()}
    litter = {"__MACOSX/March plan/._trains.csv": b"\0\5", "March plan/.DS_Store": b"\0"}
    assert read_dataset({"plan.zip": zip_bytes(inside | litter)}) == read()


def test_the_name_defaults_to_the_folders(tmp_path):
    assert (
        read_dataset(write_folder(tmp_path / "Tuesday", settings=None)).settings.name == "Tuesday"
    )


@pytest.mark.parametrize(
    ("delimiter", "typed", "tonnes"),
    [
        (",", '"8,500"', 8500),
        (",", '"8,500.5"', 8500.5),
        (",", '"8500,5"', 8500.5),
        (",", "8 500 t", 8500),
        (",", "8'500", 8500),
        (",", "8.5E+03", 8500),
        (",", "8499.99999999999", 8500),
        (",", "8.125", 8.125),
        (";", "8.500", 8500),
        (";", "8,500", 8500),
        (";", "8.500,5", 8500.5),
        ("\t", "8\N{NARROW NO-BREAK SPACE}500,5", 8500.5),
    ],
)
def test_numbers(delimiter, typed, tonnes):
    trains = "train,operator,tonnes\nT1,PN,".replace(",", delimiter) + typed
    assert read(trains=trains).trains["T1"].tonnes == tonnes


@pytest.mark.parametrize("typed", ['"85,00,0"', "8.5.0", "8500 kt", "inf", "nan", "8_500", "85 00"])
def test_what_is_not_a_number_is_refused(typed):
    (problem,) = problems(**swapped("trains", "8500", typed))
    assert problem.startswith("trains, row 2, column tonnes:") and "is not a number" in problem


def test_an_ambiguous_number_follows_the_files_decimal_mark_or_is_refused():
    ambiguous = "setting;value\nweight_idle;1,250\n"
    assert "could be 1250 or 1.25" in problems(settings=ambiguous)[0]
    assert read(settings=ambiguous + "weight_urgency;0,5").settings.weights.idle == 1.25
    assert read(settings=ambiguous + "weight_urgency;0.5").settings.weights.idle == 1250


@pytest.mark.parametrize("typed", ["0:30", "00:30:00", "30 min", "30.0", "29.9999999999"])
def test_minutes(typed):
    assert read(**swapped("load_points", ",30", f",{typed}")) == read()


@pytest.mark.parametrize("typed", ["mount arthur", " Mount  Arthur ", "MOUNTARTHUR"])
def test_references_ignore_case_and_spacing(typed):
    assert (
        read(**swapped("components", "Mount Arthur,P1,17000,PN", f"{typed},p1,17000,pn")) == read()
    )


def test_so_does_the_kind_of_an_outage():
    outages = "kind,resource,start,end\nTrain Delay,t1,2027-03-01 10:00,2027-03-01 11:00"
    assert [(o.kind, o.resource) for o in read(outages=outages).outages] == [("train_delay", "T1")]


@pytest.mark.parametrize(
    "name", ["NA", "None", "null", "nan", "007", "1e3", "TRUE", "1-2", "Total"]
)
def test_names_that_look_like_something_else(name):
    dataset = read(**every_table(lambda text: text.replace("P1", name)))
    assert dataset.components["C1"].stockpile == name and name in dataset.stockpiles


def test_a_number_that_lost_its_zeros_matches_only_if_it_can_mean_one_name():
    components = swapped("components", "P1", "7")
    assert (
        read(**swapped("stockpiles", "P1", "007"), **components).components["C1"].stockpile == "007"
    )
    assert (
        '"7" is not in' in problems(stockpiles="stockpile,row\n07,A\n007,A\nP2,B", **components)[0]
    )


def test_other_columns_are_kept_and_ignored():
    dataset = read(
        trains='train,Notes,operator,tonnes\nT1,"New, and\nshiny",PN,8500\n',
        forward_paths="path,port,Drayton,driver\nF1,2027-03-01 22:30,01:30,Kim\n",
    )
    assert dataset.trains["T1"].extra == (("Notes", "New, and\nshiny"),)
    assert list(dataset.forward_paths["F1"].at) == ["Drayton"]
    assert dataset.forward_paths["F1"].extra == (("driver", "Kim"),)


@pytest.mark.parametrize(
    "tables",
    [
        {"components": TINY["components"] + "Total,,,24200,\n"},
        {"stackers": TINY["stackers"] + "TOTAL\n"},
        swapped("trains", "\nT1", "\n,,(t),\nT1"),
    ],
)
def test_totals_and_units_are_left_out_with_a_warning(tables):
    assert read(**tables) == read()
    assert "left out" in warnings(**tables)[0]


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (swapped("dumpers", "8500", "8,500"), 'row 2: "500" is beyond the last heading'),
        (swapped("trains", "T2", '"T2'), "trains, row 3: a quotation mark"),
        (swapped("trains", "available_from", "Tonnes"), "two columns have this heading"),
        (swapped("trains", "tonnes", "tonnes (kt)"), 'is it the one headed "tonnes (kt)"?'),
        (swapped("trains", "PN", "#REF!"), "is a spreadsheet error"),
        ({"trains": "T1,PN,8500\n"}, "trains: no headings were found"),
        ({"trains": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(200))}, "not text"),
    ],
)
def test_a_file_that_could_be_misread_is_refused(tables, expected):
    assert any(expected in problem for problem in problems(**tables))


def test_a_table_given_twice_is_refused():
    (problem,) = examine(files() | {"trains (1).csv": TINY["trains"].encode()}).problems
    assert "trains.csv and trains (1).csv" in str(problem)


def test_a_table_saved_as_a_workbook_among_csv_files_is_not_passed_over(tmp_path):
    (write_folder(tmp_path) / "outages.xlsx").write_bytes(b"")
    assert "outages.xlsx is a workbook" in str(examine(tmp_path).problems[0])

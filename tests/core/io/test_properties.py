"""Writing then reading changes nothing, and no damage to a file gives a stray exception."""

import csv
import io
import os

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from hvcc_core import Dataset, Weights, read_dataset, write_dataset
from hvcc_core.io.formats.archives import unzip, zip_bytes
from hvcc_core.io.reader import examine
from hvcc_core.io.schema.validation import ensure_valid
from hvcc_core.io.sheet import tidy
from hvcc_core.io.writing.datasets import dataset_files, dataset_workbook
from hvcc_core.model import records
from hvcc_core.model.clock import Clock
from hvcc_core.model.dataset import Table
from hvcc_core.model.records import name_key
from tests.fixtures.tiny import FIRST, ROOT, TINY, files, read, trips_csv


def seeded(examples):
    """HVCC_FUZZ=20 runs twenty times as many examples."""
    count = examples * int(os.environ.get("HVCC_FUZZ", "1"))
    phases = (Phase.generate, Phase.shrink)
    return settings(max_examples=count, derandomize=True, deadline=None, phases=phases)


AWKWARD = (
    *("=1+1", "'=1+1", "''-x", "'", "@x", "+61", "-", "<b>x</b>", "<r>x</r>", "$A_1$", "{=A1}"),
    *("NA", "007", "1e3", "1,5", "8.500", "2027-03-01", "10:30", "TRUE", 'a"b', "a;b", "_x000D_"),
)
letters = st.characters(categories=["L", "N", "P", "S", "Zs"], exclude_characters="#")
names = (st.sampled_from(AWKWARD) | st.text(letters, min_size=1, max_size=6)).map(tidy).filter(bool)
notes = st.just(()) | st.tuples(st.tuples(st.just("notes"), names | st.just("two\nlines")))
tonnes = st.integers(1, 10**11).map(lambda grams: grams / 10**6) | st.sampled_from([8.125, 8500.0])
minutes = st.integers(0, 2000)
weights = st.floats(0, 1000) | st.just(1.125)


@st.composite
def datasets(draw):
    def some(strategy):
        return draw(st.none() | strategy)

    def table(make, at_least=1):
        named = draw(st.lists(names, min_size=at_least, max_size=3, unique_by=name_key))
        return Table(make(name, extra=draw(notes)) for name in named)

    def path(sign):
        def make(name, extra):
            port = draw(times)
            passed = draw(st.lists(st.sampled_from(junctions), unique=True))
            passes = tuple(
                (junction, port + sign * 30 * draw(st.integers(0, 50))) for junction in passed
            )
            return records.TrainPath(name, port, passes, extra=extra)

        return make

    zone = some(st.just("Australia/Sydney"))
    # Around the night when Sydney's clocks go back, with plenty of midnights.
    start = Clock(zone).minute("2027-04-04 00:00")
    times = st.integers(-8, 60).map(lambda half_hours: start + 30 * half_hours)
    junctions = draw(st.lists(names, min_size=1, max_size=3, unique_by=name_key))
    operator, row = draw(names), draw(names)
    points = table(
        lambda name, extra: records.LoadPoint(
            *(name, draw(st.sampled_from(junctions)), draw(tonnes), None, draw(minutes)),
            max_train_tonnes=some(tonnes),
            max_trains_per_day=some(st.integers(0, 9)),
            extra=extra,
        )
    )
    dumpers = table(lambda name, extra: records.Dumper(name, draw(tonnes), extra=extra))
    stackers = table(lambda name, extra: records.Stacker(name, None, some(tonnes), extra=extra))
    point, dumper, stacker = (next(iter(each)) for each in (points, dumpers, stackers))
    piles = table(
        lambda name, extra: records.Stockpile(name, row, dumper, ship_eta=some(times), extra=extra)
    )
    pile, out = next(iter(piles)), draw(times)
    return Dataset(
        settings=records.Settings(
            draw(names),
            draw(minutes),
            draw(minutes),
            Weights(*(draw(weights) for _ in "12345")),
            zone,
        ),
        trains=table(
            lambda n, extra: records.Train(n, operator, draw(tonnes), some(times), extra=extra)
        ),
        load_points=points,
        dumpers=dumpers,
        stackers=stackers,
        yard_routes=(records.YardRoute(row, dumper, stacker),),
        stockpiles=piles,
        components=table(
            lambda n, extra: records.Component(n, point, pile, draw(tonnes), extra=extra), 0
        ),
        forward_paths=table(path(+1), 0),
        return_paths=table(path(-1), 0),
        outages=(records.Outage("load_point", point, out, out + 60, some(names)),),
        clashes=(records.Clash(pile, pile),),
    )


@seeded(40)
@given(datasets())
def test_write_then_read_is_the_identity(dataset):
    ensure_valid(dataset)
    assert read_dataset(dataset_files(dataset)) == dataset
    assert read_dataset({"plan.xlsx": dataset_workbook(dataset)}) == dataset


@pytest.mark.parametrize("name", ["folder", "plan.zip", "plan.xlsx"])
def test_writing_over_another_dataset_leaves_nothing_of_it(name, tmp_path):
    ruled = read_dataset(ROOT / "tests" / "data" / "small-rules")
    for dataset in (ruled, read(fixed_trips=trips_csv(FIRST)), read()):
        write_dataset(dataset, tmp_path / name)
        assert read_dataset(tmp_path / name) == dataset


def assert_dataset_or_problems(source):
    reading = examine(source)
    assert (reading.dataset is None) == bool(reading.problems)
    assert all(map(str, reading.problems + reading.warnings))
    if reading.dataset:
        ensure_valid(reading.dataset)


FULL = {
    "settings": TINY["settings"] + "time_zone,Australia/Sydney\ndate_order,\n"
    "plan_start,2027-03-01 00:00\nplan_end,2027-03-03 00:00\nweight_idle,0.5\n",
    "forward_paths": "path,port,Drayton,days\nF1,2027-03-01 22:30,01:30,\nF2,10:00,12:00,Mon-Fri\n",
    "outages": "kind,resource,start,end\njunction,Drayton,2027-03-01 01:00,2027-03-01 02:00\n",
    "clashes": "stockpile_a,stockpile_b\nP1,P2\n",
    "fixed_trips": trips_csv(FIRST),
}
HOSTILE = (
    *("", " ", "0", "-0", "1e999", "1e-999", "9" * 5000, "99999", "²", "½", "٣", "\ud7ff", "port"),
    *("9999-12-31 23:59", "0001-01-01", "1899-12-30", "2198-12-31 47:00", "999:59", "0:00+99:99"),
    *(
        "1/2/3",
        "31/12/27 0:00",
        "2027-10-03 02:30",
        "Australia",
        "junction",
        "days",
        "date",
        "path",
    ),
)
cell_texts = (
    st.sampled_from(AWKWARD + HOSTILE)
    | st.text(max_size=8)
    | st.text("0123456789:/-.,+ TapmZ", max_size=22)
)
places = st.integers(0, 10**6)


@seeded(300)
@given(
    st.lists(st.tuples(st.sampled_from(list(TINY | FULL)), places, places, cell_texts), max_size=4)
)
def test_any_cell_may_hold_anything(changes):
    tables = {name: list(csv.reader(text.splitlines())) for name, text in (TINY | FULL).items()}
    for table, row, column, text in changes:
        cells = tables[table][row % len(tables[table])]
        cells[column % len(cells)] = text
    texts = {}
    for name, rows in tables.items():
        csv.writer(out := io.StringIO()).writerows(rows)
        texts[name] = out.getvalue()
    assert_dataset_or_problems(files(**texts))


splices = st.lists(
    st.tuples(places, st.integers(0, 30), st.binary(max_size=4) | cell_texts.map(str.encode)),
    min_size=1,
    max_size=3,
)


def spliced(content, edits):
    for place, length, inserted in edits:
        at = place % (len(content) + 1)
        content = content[:at] + inserted + content[at + length :]
    return content


@seeded(200)
@given(st.sampled_from(list(files(**FULL))), splices)
def test_a_text_file_may_be_damaged_anywhere(name, edits):
    whole = files(**FULL)
    assert_dataset_or_problems(whole | {name: spliced(whole[name], edits)})


BOOK = dataset_workbook(read(**FULL))
PARTS = unzip("plan.xlsx", BOOK)


@seeded(100)
@given(st.sampled_from([BOOK, zip_bytes(files())]), places, st.binary(min_size=1, max_size=4))
def test_an_archive_may_be_damaged_anywhere(content, place, noise):
    assert_dataset_or_problems({"plan.zip": spliced(content, [(place, len(noise), noise)])})


@seeded(100)
@given(st.sampled_from([part for part in PARTS if part.startswith("xl/")]), splices)
def test_a_workbook_may_be_damaged_inside(part, edits):
    assert_dataset_or_problems(
        {"plan.xlsx": zip_bytes(PARTS | {part: spliced(PARTS[part], edits)})}
    )

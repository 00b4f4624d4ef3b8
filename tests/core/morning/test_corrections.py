"""Totals, corrections and logs that are late or odd, on the hourly railway."""

from dataclasses import replace

import pytest

from hvcc_core import (
    Actual,
    DatasetError,
    Schedule,
    Stockpile,
    read_actuals,
    replan,
    review,
    roll,
    solve,
    update,
)
from hvcc_core.morning import News, OrderChange, carry_over, published_trips, with_added
from tests.fixtures.hourly import at, clock_time, outage, railway, trip, with_order

QUICK = {"time_limit": None, "iteration_limit": 3, "threads": 1}
PATHS = {"out": (0, 5, 12, 30), "back": (2, 7, 9, 14, 32)}
RAILWAY = railway(**PATHS, trains=2, orders=(60000,), routes=2)
PLAN = Schedule.of(RAILWAY, [trip(0, 2), trip(5, 7), trip(30, 32)])


def rolled(dataset, hour, *log, plan=PLAN):
    return roll(dataset, plan, now=clock_time(hour), actuals=log).dataset


def book(*rows):
    return {"components.csv": "\n".join(["component,load_point,stockpile,tonnes", *rows]).encode()}


def read(text, dataset=RAILWAY, plan=PLAN, **options):
    return read_actuals({"log.csv": text.encode()}, dataset, plan, **options)


def test_an_order_keeps_its_total_and_any_figure_given_for_it_is_a_total():
    left = rolled(RAILWAY, 11)
    assert (left.components["C1"].tonnes, left.tonnes_left("c1"), left.demand) == (
        60000,
        48000,
        48000,
    )
    for total, wanted in ((60000, 48000), (48000, 36000), (5000, 0)):
        warnings = []
        changed = with_added(left, book(f"C1,M1,P1,{total}"), warnings.append)
        assert changed.tonnes_left("C1") == wanted
        assert any("more than their totals" in w.message for w in warnings) == (not wanted)


def test_a_moved_order_keeps_its_deliveries_and_its_running_coal():
    dataset = railway(**PATHS, orders=(18000, 0))
    left, warnings = rolled(dataset, 6), []
    moved = with_added(left, book("c1,M2,P2,18000"), warnings.append)
    assert moved.tonnes_left("C1") == 12000 and "have moved" in str(warnings)
    assert [(t.component, t.load_point) for t in solve(moved, **QUICK).schedule.trips] == [
        ("C1", "M1"),
        ("C1", "M2"),
    ]


def test_a_filled_orders_name_is_refused_for_another_ship():
    piles = [Stockpile("P1", "A", ship="Heron"), Stockpile("P2", "A", ship="Tern")]
    left = rolled(railway(**PATHS, orders=(12000,), stockpiles=piles), 11, plan=PLAN.trips[:2])
    assert with_added(left, book("C1,M1,P1,12000")).demand == 0
    with pytest.raises(DatasetError, match=r"row 2, column component: .* for Heron, .* of its own"):
        with_added(left, book("C1,M1,P2,12000"))


def test_a_cancellation_outlasts_an_order_book_that_comes_with_it():
    news = News(
        disruptions=[OrderChange("C1", 0)],
        additions=[lambda d: with_added(d, book("C1,M1,P1,60000"))],
    )
    done, _ = carry_over(RAILWAY, published_trips("plan", PLAN), at(6), news)
    assert done.dataset.demand == 0 and "Your change of C1 to 0 t stands" in str(done.notes)


def test_a_closed_trip_is_corrected_cell_by_cell():
    dataset = rolled(RAILWAY, 11)
    for line, wanted in (
        ({"tonnes": 5000}, 49000),
        ({"dumped": at(4.5)}, 49000),
        ({"status": "cancelled"}, 54000),
        ({"status": "cancelled"}, 54000),
        ({"depart": at(0)}, 49000),
    ):
        dataset = rolled(dataset, 20, Actual(forward_path="F0", **line))
        assert dataset.tonnes_left("C1") == wanted, line


def test_a_late_log_gives_the_same_account_as_a_prompt_one_and_can_be_taken_back():
    late = Actual(forward_path="F0", dumped=at(6))
    prompt, tardy = rolled(RAILWAY, 11, late), rolled(rolled(RAILWAY, 11), 11, late)
    assert prompt.tonnes_left("C1") == tardy.tonnes_left("C1") == 54000
    assert rolled(tardy, 11, replace(late, dumped=at(4))).tonnes_left("C1") == 48000


def test_a_trip_whose_train_was_not_back_has_run_if_another_train_is_logged_for_it():
    knocked_out = rolled(RAILWAY, 11, Actual(forward_path="F0", dumped=at(6)))
    covered = rolled(knocked_out, 11, Actual(forward_path="F5", train="T2"))
    assert (knocked_out.tonnes_left("C1"), covered.tonnes_left("C1")) == (54000, 48000)


def test_an_estimate_that_a_later_log_confirms_is_a_fact():
    times = Actual(forward_path="F0", leave=at(2.5), dump=at(3.5), dumped=at(4.5))
    assert rolled(rolled(RAILWAY, 1.5, times), 4.75, times).tonnes_left("C1") == 54000


def test_a_train_that_leaves_after_its_path_home_takes_a_later_one():
    done = replan(
        RAILWAY,
        PLAN,
        now=clock_time(3.5),
        actuals=[Actual(forward_path="F0", depart=at(3))],
        **QUICK,
    )
    first = done.result.schedule.trips[0]
    assert (first.loaded, first.return_path, first.free) == (at(5), "R7", at(9))


def test_a_train_that_is_turned_back_has_to_come_home_first():
    dataset = railway(out=(0, 1.5, 2), back=(2, 4), orders=(6000,))
    turned = Actual(forward_path="F0", status="cancelled", depart=at(0), arrive=at(1))
    left = rolled(dataset, 1.25, turned, plan=[trip(0, 2)])
    assert left.outages_of("train", "T1")[0].end == at(2)
    assert [t.forward_path for t in solve(left, **QUICK).schedule.trips] == ["F2"]


def test_a_row_with_no_path_is_the_trip_that_its_train_was_making():
    line = Actual(train="T1", component="C1", depart=at(0) + 2, dump=at(3), tonnes=5900)
    assert rolled(RAILWAY, 4.5, line).tonnes_left("C1") == 54100
    assert review(RAILWAY, PLAN, [line]).delivered_tonnes == 17900


def test_a_train_that_is_reported_in_two_places_is_refused_with_the_other_trips_name():
    dataset = rolled(RAILWAY, 11, Actual(forward_path="F0", depart=at(0), dumped=at(4)))
    with pytest.raises(
        DatasetError, match=r"row 2, column actual_depart: .* T1 in two places.* F0"
    ):
        read(f"forward_path,actual_depart\nF5,{clock_time(3)}", dataset)


@pytest.mark.parametrize(("swapped", "other"), [("F0", "F0.5"), ("F0.5", "F0")])
def test_the_review_and_the_roll_both_cancel_a_trip_whose_train_was_elsewhere(swapped, other):
    dataset = railway(out=(0, 0.5), back=(2, 2.5), trains=2, orders=(6000, 6000), routes=2)
    plan = Schedule.of(dataset, [trip(0, 2), trip(0.5, 2.5, "T2", "C2", 2)])
    train = next(t.train for t in plan.trips if t.forward_path == other)
    line = Actual(forward_path=swapped, train=train)
    done = review(dataset, plan, [line])
    assert (done.delivered_tonnes, done.cancelled_trips, done.on_time_percent) == (6000, 1, 50)
    assert rolled(dataset, 8, line, plan=plan).demand == 6000


def test_the_record_comes_with_the_plan_to_a_dataset_that_has_none_or_an_older_one():
    cancelled = [Actual(forward_path="F5", status="cancelled")]
    first = rolled(RAILWAY, 6)
    plan = replan(first, PLAN, now=clock_time(6), actuals=cancelled, **QUICK).result
    for dataset in (RAILWAY, first):
        assert roll(dataset, plan, now=clock_time(11)).dataset.tonnes_left("C1") == 54000


def test_update_is_a_roll_the_added_tables_and_a_solve():
    done = update(RAILWAY, PLAN, now=clock_time(11), add=[book("C1,M1,P1,18000")], **QUICK)
    assert done.result.schedule.dataset.demand == done.result.schedule.tonnes == 6000
    assert done.changes.counts()["kept"] == 1


def test_an_order_that_is_filled_within_its_tolerance_takes_no_more():
    dataset = with_order(RAILWAY, "C1", tonnes=16000, tolerance_tonnes=5000)
    left = rolled(dataset, 11)
    assert (left.tonnes_left("C1"), solve(left, **QUICK).schedule.tonnes) == (4000, 0)


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("forward_path,actual_dump\nF0,2027-03-01 03:10:41", {"dump": at(3) + 11}),
        ("forward_path,actual_dump\nF0,03:10", {"dump": at(3) + 10}),
        (
            "forward_path,actual_depart,actual_dump\nF0,23:55,0310",
            {"depart": at(0) - 5, "dump": at(3) + 10},
        ),
        (
            "forward_path,status,actual_dump,actual_tonnes\nF0,Completed,n/a,N/A",
            {"status": "finished"},
        ),
    ],
)
def test_a_log_from_train_control_is_read(text, fields):
    assert read(text) == [Actual(forward_path="F0", **fields)]


def test_a_day_sheets_time_after_midnight_is_on_the_next_day():
    dataset = railway(out=(22,), back=(24,))
    (line,) = read("date,forward_path,actual_dump\n2027-03-01,F22,01:40", dataset, [trip(22, 24)])
    assert line.dump == at(25) + 40


@pytest.mark.parametrize(
    ("cells", "why"),
    [
        ("actual_dump\nF0,2027-03-01T02:30:00Z", "column actual_dump: .* no time zone"),
        ("actual_tonnes\nF0,0", "column actual_tonnes: .* not in yet"),
        ("actual_dump\nF30,2027-03-01 09:00", "column actual_dump: .* long before the trip"),
    ],
)
def test_an_ambiguous_cell_is_refused_by_name(cells, why):
    with pytest.raises(DatasetError, match=f"row 2, {why}"):
        read(f"forward_path,{cells}")


def test_a_plain_path_name_is_the_run_that_its_time_or_the_clock_shows():
    names = {"F0": "F1 2027-03-01", "F30": "F1 2027-03-02"}
    paths = [replace(p, name=names.get(p.name, p.name)) for p in RAILWAY.forward_paths.values()]
    dataset = RAILWAY.replace(forward_paths=paths)
    plan = [t._replace(forward_path=names.get(t.forward_path, "F5")) for t in PLAN.roundtrips]
    dated, plain = "forward_path,actual_depart\nf1,2027-03-02 06:02", "forward_path,status\nF1,done"
    assert read(dated, dataset, plan)[0].forward_path == "F1 2027-03-02"
    assert read(plain, dataset, plan, now=clock_time(11))[0].forward_path == "F1 2027-03-01"
    with pytest.raises(DatasetError, match="could be F1 2027-03-01"):
        read(plain, dataset, plan)


def test_a_date_that_could_be_either_of_two_runs_needs_its_order_said():
    """The runs are on 3 April and 4 March."""
    dataset = railway(out=(72, 792), back=(74, 794), orders=(12000,))
    names = ["F1 2027-03-04", "F1 2027-04-03"]
    paths = [replace(p, name=n) for p, n in zip(dataset.forward_paths.values(), names, strict=True)]
    dataset = dataset.replace(forward_paths=paths)
    plan = [trip(h, h + 2)._replace(forward_path=n) for h, n in zip((72, 792), names, strict=True)]
    plain = "forward_path,actual_depart\nF1,3/4/2027 00:05"
    with pytest.raises(DatasetError, match="could mean F1 2027-04-03 or F1 2027-03-04"):
        read(plain, dataset, plan)
    (said,) = read(plain, dataset.with_settings(date_order="day_first"), plan)
    (dated,) = read(plain.replace("F1", names[1]), dataset, plan)
    assert said == dated == Actual(forward_path=names[1], depart=at(792) + 5)


def test_an_added_outage_that_repeats_a_start_moves_its_end_and_a_full_closure_is_its_own():
    dataset = RAILWAY.replace(
        outages=[outage("load_point", "M1", 12, 30), outage("junction", "J", 12, 14, "return")]
    )
    noon, one, two = map(clock_time, (12, 13, 14))
    rows = f"load_point,M1,{noon},{one}\njunction,J,{noon},{two}"
    added = with_added(dataset, {"outages.csv": f"kind,resource,start,end\n{rows}".encode()})
    assert [(o.end, o.closed_to) for o in added.outages] == [
        (at(13), None),
        (at(14), "return"),
        (at(14), None),
    ]

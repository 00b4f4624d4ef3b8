import pytest

from hvcc_core import (
    FixedTrip,
    Schedule,
    Train,
    TrainPath,
    Weights,
    check_schedule,
    read_dataset,
    replan,
    write_dataset,
)
from tests.fixtures.hourly import at, clock_time, outage, railway, trip, with_order

DAY = {"out": range(16), "back": range(20)}


def run(dataset, published, hour, **options):
    """Replan, and hold the outcome to what every replan promises."""
    done = replan(dataset, published, now=clock_time(hour), iteration_limit=3, threads=1, **options)
    schedule = done.result.schedule
    assert not check_schedule(schedule.dataset, schedule.roundtrips)
    before = sorted(getattr(published, "roundtrips", published))
    assert sorted(c.before for c in done.changes.lines if c.before) == before
    assert sorted(c.after for c in done.changes.lines if c.after) == sorted(schedule.roundtrips)
    return done


def test_a_poor_departed_trip_stays_and_nothing_new_leaves_before_now():
    poor = trip(0, 4, route=2)
    done = run(railway(**DAY, trains=2, routes=2, orders=(12000,)), [poor], 3, stability=0)
    assert done.changes.counts() == {"kept": 1, "changed": 0, "cancelled": 0, "added": 1}


@pytest.mark.parametrize(("stability", "kind"), [(0.49, "changed"), (0.51, "kept")])
def test_a_trip_changes_only_if_the_gain_outweighs_stability(stability, kind):
    done = run(railway(**DAY, routes=2), [trip(5, 7, route=2)], 5, stability=stability)
    assert [line.kind for line in done.changes.lines] == [kind]
    assert done.stability_bonus == (stability if kind == "kept" else 0)
    assert done.result.objective == pytest.approx(1.2 if kind == "kept" else 1.7)


def test_a_plan_that_still_works_gains_no_trip_worth_less_than_stability():
    dataset = railway(**DAY, orders=(12000,))
    assert run(dataset, [trip(5, 7)], 0, stability=2).changes.count("added") == 0
    assert run(dataset, [trip(5, 7)], 0).changes.count("added") == 1


def test_the_default_stability_is_a_tenth_of_the_weights():
    dataset = railway(**DAY).with_settings(weights=Weights(100, 50, 50, 20, 30))
    assert run(dataset, [trip(5, 7)], 0).stability == pytest.approx(25)
    assert run(railway(**DAY), [trip(5, 7)], 0).stability == pytest.approx(0.22)


def fate(done, train="T1"):
    """The first trip of a train: its return path, dumper, and hours of loading and of dumping."""
    first = next(t for t in done.result.schedule.trips if t.train == train)
    return first.return_path, first.dumper, (first.arrive - at(0)) / 60, (first.dump - at(0)) / 60


def again(done, hour, **tables):
    schedule = done.result.schedule
    return run(schedule.dataset.replace(**tables), schedule.roundtrips, hour)


@pytest.mark.parametrize(
    ("hit", "now", "expected"),
    [
        (("dumper", "D1", 2.5, 6), 2.5, ("R2", "D1", 1, 6)),  # queues at the port
        (("dumper", "D1", 3.5, 6), 3.5, ("R2", "D1", 1, 3)),  # pauses while dumping
        (("dumper", "D1", 3, 4), 6, ("R2", "D1", 1, 4)),  # was late, as it turns out
        (("stacker", "S1", 3, 3.25), 1, ("R2", "D1", 1, 3.25)),
        (("stockpile", "P1", 0, 5), 1, ("R2", "D1", 1, 5)),
        (("load_point", "M1", 0.5, 1.25), 0.5, ("R3", "D1", 1.25, 4)),  # misses its path home
        (("load_point", "M1", 1.5, 1.75), 1.5, ("R3", "D1", 1, 4)),  # pauses while loading
        (("train", "T1", 0.5, 2), 0.5, ("R4", "D1", 2.5, 5)),  # stands on the way out
        (("train", "T1", 1.5, 3), 1.5, ("R4", "D1", 1, 5)),  # at the mine
        (("train", "T1", 2.5, 4), 2.5, ("R2", "D1", 1, 4.5)),  # on the way home
        (("train", "T1", 3.5, 5), 3.5, ("R2", "D1", 1, 3)),  # at the dumper
        (("junction", "J", 0.5, 1.5), 0.5, ("R3", "D1", 1.5, 4)),  # held on its forward path
        (("junction", "J", 1.5, 2.5), 1.5, ("R3", "D1", 1, 4)),  # waits for another path home
        (("junction", "port", 2.5, 3.5), 2.5, ("R2", "D1", 1, 3.5)),  # held on its return path
        (("junction", "J", 0.5, 2.5, "forward"), 0.5, ("R4", "D1", 2.5, 5)),
        (("junction", "J", 0.5, 2.5, "return"), 0.5, ("R3", "D1", 1, 4)),
    ],
    ids=str,
)
def test_a_departed_trip_waits_and_its_train_goes_back_to_work(hit, now, expected, tmp_path):
    dataset = railway(**DAY, orders=(12000,), outages=(outage(*hit),))
    done = run(dataset, [trip(0, 2)], now)
    assert fate(done) == expected
    assert [t.train for t in done.result.schedule.trips] == ["T1", "T1"]
    assert [(one.repair is not None, hit[1] in one.reason) for one in done.hits] == [(True, True)]

    write_dataset(done.result.schedule.dataset, tmp_path / "state.xlsx")
    for data in (read_dataset(tmp_path / "state.xlsx"), dataset):
        later = run(data, done.result.schedule.roundtrips, now + 0.1)
        assert (fate(later), later.hits) == (expected, ())


@pytest.mark.parametrize("from_the_state_of_play", [True, False])
@pytest.mark.parametrize(
    ("kind", "name", "shortened"),
    [
        ("dumper", "D1", ("R2", "D1", 1, 4)),
        ("load_point", "M1", ("R5", "D1", 4, 6)),
        ("train", "T1", ("R6", "D1", 4.5, 7)),
        ("junction", "J", ("R5", "D1", 4, 6)),
    ],
)
@pytest.mark.parametrize("end", [10, 99])  # the later one is beyond the last path home
def test_the_time_is_given_back_when_an_outage_is_shortened_or_lifted(
    kind, name, shortened, end, from_the_state_of_play
):
    done = run(railway(**DAY, outages=(outage(kind, name, 0.5, end),)), [trip(0, 2)], 0.5)
    plan = done.result.schedule
    state = plan.dataset if from_the_state_of_play else railway(**DAY)
    assert fate(run(state.replace(outages=[outage(kind, name, 0.5, 4)]), plan, 0.75)) == shortened
    assert fate(run(state.replace(outages=()), plan, 0.75)) == ("R2", "D1", 1, 3)


def test_time_that_has_passed_is_not_given_back():
    done = run(railway(**DAY, outages=(outage("dumper", "D1", 2.5, 9),)), [trip(0, 2)], 2.5)
    assert fate(again(done, 5, outages=())) == ("R2", "D1", 1, 5)


def test_a_wait_that_the_planner_entered_is_not_given_back():
    late = railway(**DAY, fixed_trips=[FixedTrip(trip(0, 2), port_wait_min=30)])
    done = run(late.replace(outages=(outage("dumper", "D1", 2.5, 9),)), [trip(0, 2)], 2.5)
    assert fate(again(done, 2.5, outages=())) == ("R2", "D1", 1, 3.5)


def test_a_hit_trip_takes_another_dumper_unless_it_has_begun_to_dump():
    dataset = railway(**DAY, routes=2, outages=(outage("dumper", "D1", 3.5, 12),))
    assert fate(run(dataset, [trip(0, 2)], 2.5)) == ("R2", "D2", 1, 3)
    begun = run(dataset, [trip(0, 2)], 3.5)
    assert fate(begun) == fate(again(begun, 4)) == ("R2", "D1", 1, 3)
    assert begun.result.schedule.trips[0].dumped == at(12.5)


@pytest.mark.parametrize(
    ("kind", "name", "hour", "times"),
    [
        ("train", "T1", 1.75, {"arrive": 0, "loaded": 1}),
        ("load_point", "M1", 1.75, {"arrive": 0, "loaded": 1}),
        ("train", "T1", 2.5, {"arrive": 0, "loaded": 0, "leave": 0, "dump": 0}),  # already full
        ("train", "T1", 4.75, {"loaded": 0, "dump": 0, "dumped": 1, "free": 1}),
        ("stacker", "S1", 4.75, {"loaded": 0, "dump": 0, "dumped": 1, "free": 1}),
    ],
)
def test_a_train_that_is_held_for_a_minute_carries_on_where_it_stopped(kind, name, hour, times):
    (planned,) = Schedule.of(railway(**DAY), [trip(0, 3)]).trips
    dataset = railway(**DAY, outages=[outage(kind, name, hour, hour + 1 / 60)])
    (held,) = run(dataset, [trip(0, 3)], hour).result.schedule.trips
    assert {time: getattr(held, time) - getattr(planned, time) for time in times} == times


def test_trains_queue_in_turn_and_an_untouched_one_keeps_its_place():
    trips = [trip(0, 2), trip(1, 3, "T2", "C2"), trip(2, 5, "T3", "C3")]
    dataset = railway(**DAY, trains=3, orders=[6000] * 3, outages=(outage("dumper", "D1", 3, 5),))
    done = run(dataset, trips, 2.5)
    assert [fate(done, train)[3] for train in ("T1", "T2", "T3")] == [5, 7, 6]


def test_a_train_in_the_loop_keeps_it_and_the_next_one_waits():
    dataset = railway(**DAY, trains=2, orders=(12000,), outages=(outage("train", "T1", 1.5, 3),))
    done = run(dataset, [trip(0, 2), trip(1, 3, "T2")], 1.5)
    assert (fate(done)[::2], fate(done, "T2")[::2]) == (("R4", 1), ("R5", 4))


def test_a_trip_that_its_train_cannot_have_been_back_for_is_cancelled():
    dataset = railway(**DAY, orders=(12000,), outages=(outage("dumper", "D1", 3, 5),))
    done = run(dataset, [trip(0, 2), trip(4, 6)], 4.5)
    assert "T1 on F4 for C1 is cancelled, as it cannot have left" in str(done.hits[1])
    assert done.result.schedule.trips[1].depart >= at(6)


@pytest.mark.parametrize(("loops", "others_load"), [(1, False), (2, True)])
def test_a_train_with_no_path_home_is_held_out_and_keeps_its_place_in_the_loop(loops, others_load):
    broken = outage("train", "T1", 2, 99)
    dataset = railway(**DAY, trains=2, outages=(broken,), mine={"loop_capacity": loops})
    done = run(dataset, [trip(0, 3)], 2)
    for plan in (done, again(done, 2.5)):
        assert "T1 on F0 for C1 is stranded" in str(plan.hits[0]) and plan.hits[0].train_held
        assert [t.train for t in plan.result.schedule.trips] == ["T2"] * others_load
        assert plan.result.schedule.dataset.load_points["M1"].loop_capacity == loops


@pytest.mark.parametrize("left", [4000, 0, None])
def test_coal_that_has_left_is_dumped_though_its_order_is_cut_or_gone(left):
    dataset = railway(**DAY, trains=[6000, 3000], orders=(6000, 12000))
    published = Schedule.of(dataset, [trip(0, 2)]).roundtrips
    cut = with_order(dataset, "C1", tonnes=left or 0)
    done = run(
        cut.replace(components=[cut.components["C2"]]) if left is None else cut, published, 3.5
    )
    trips = done.result.schedule.trips
    assert [t.roundtrip for t in trips if t.component == "C1"] == [trip(0, 2)]
    assert done.notes == ("6,000 t of C1 has already left the port, so it takes no new trips",)


def test_an_order_that_now_means_another_mine_does_not_move_a_train():
    dataset = railway(**DAY, orders=(6000, 6000))
    published = Schedule.of(dataset, [trip(0, 2)]).roundtrips
    done = run(with_order(dataset, "C1", load_point="M2"), published, 1.5)
    assert done.result.schedule.trips[0].load_point == "M1"
    assert done.result.schedule.tonnes == 12000  # Its coal still counts towards the order.


def without(dataset, table, *names):
    return dataset.replace(
        **{table: [r for n, r in getattr(dataset, table).items() if n not in names]}
    )


BUSY = railway(**DAY, orders=(6000, 60000), routes=2)
FORGETFUL = {
    "forward path": without(BUSY, "forward_paths", "F0"),
    "return path": without(BUSY, "return_paths", "R2"),
    "both paths": without(without(BUSY, "forward_paths", "F0"), "return_paths", "R2"),
    "order": without(BUSY, "components", "C1"),
    "operator": with_order(BUSY, "C1", operator="AZ"),
    "availability": BUSY.replace(trains=[Train("T1", "PN", 6000, at(1))]),
    "yard route": BUSY.replace(yard_routes=BUSY.yard_routes[1:]),
    "names reused a day later": BUSY.replace(
        forward_paths={**BUSY.forward_paths, "F0": TrainPath("F0", at(24), {"J": at(25)})},
        return_paths={**BUSY.return_paths, "R2": TrainPath("R2", at(27), {"J": at(26)})},
    ),
}


@pytest.mark.parametrize("now", [0.5, 1.5, 2.5, 3.5])
@pytest.mark.parametrize(
    ("change", "only_names"),
    [
        *((change, False) for change in FORGETFUL),
        ("forward path", True),
        ("return path", True),
        ("order", True),
    ],
)
def test_a_train_on_the_road_is_never_sent_out_again(change, now, only_names):
    published = [trip(0, 2), trip(12, 14, component="C2")]
    done = run(
        FORGETFUL[change], published if only_names else Schedule.of(BUSY, published).roundtrips, now
    )
    for plan in (done, again(done, now + 0.25)):
        sent = [t for t in plan.result.schedule.trips if t.depart >= at(now)]
        assert sent and min(t.depart for t in sent) >= at(4)
        assert "C1" not in {t.component for t in sent}


def test_a_withdrawn_path_that_had_yet_to_leave_holds_no_train():
    done = run(without(BUSY, "forward_paths", "F12"), [trip(1, 3), trip(12, 14, component="C2")], 0)
    assert not done.hits
    assert "no forward path called F12" in "".join(line.detail for line in done.changes.lines)


def test_a_late_train_waits_for_the_next_day_if_the_daily_cap_is_full():
    trips = [trip(21, 23), trip(23.5, 25.5, "T2")]
    paths = {"out": (21, 23.5), "back": (23, 25.5, 30, 50)}
    late = outage("train", "T1", 21.5, 26)
    dataset = railway(**paths, trains=2, orders=(12000,), mine={"max_trains_per_day": 1})
    assert fate(run(dataset.replace(outages=(late,)), trips, 23.75))[::2] == ("R50", 48)


def test_a_pin_that_the_outage_hits_is_released_and_another_stays():
    pins = [trip(4, 6), trip(12, 16)]
    dataset = railway(**DAY, orders=(12000,), outages=(outage("dumper", "D1", 7, 8),))
    done = run(dataset.with_fixed(pins), pins, 0, stability=0)
    assert done.result.schedule.dataset.fixed == {pins[1]}
    assert done.notes[0].startswith("A pin was released: T1 on F4")
    assert done.result.schedule.tonnes == 12000


@pytest.mark.parametrize("published", [[], [trip(0, 2)]])
def test_now_after_the_last_path_is_questioned(published):
    assert "Every forward path has left" in run(railway(), published, 99).notes[0]


def test_bad_arguments_are_refused():
    with pytest.raises(ValueError, match="stability"):
        run(railway(), [], 0, stability=float("nan"))
    with pytest.raises(ValueError, match="another dataset"):
        run(railway(), [trip(7, 9)], 0)

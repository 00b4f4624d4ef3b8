import random

import pytest

from hvcc_core import Weights, check_schedule, replan
from hvcc_core.dataset import Table
from hvcc_core.operations.replanning import default_stability
from tests.fixtures.hourly import at, clock_time, outage, railway, random_schedule, trip, with_order

DAY = {"out": range(16), "back": range(20)}


def run(dataset, published, hour, **options):
    """Replan, and hold the outcome to what every replan promises."""
    done = replan(dataset, published, now=clock_time(hour), iteration_limit=3, threads=1, **options)
    schedule = done.result.schedule
    assert not check_schedule(schedule.dataset, schedule.roundtrips)
    assert not check_schedule(dataset.with_fixed(schedule.dataset.fixed), schedule.roundtrips)
    assert schedule.objective <= done.result.bound + 1e-9
    lost = {hit.roundtrip for hit in done.hits}
    departed = {r for r in published if dataset.forward_paths[r.forward_path].port < at(hour)}
    repairs = {hit.repair for hit in done.hits if hit.repair}
    assert {t.roundtrip for t in schedule.trips if t.depart < at(hour)} == departed - lost | repairs
    held = {hit.roundtrip.train for hit in done.hits if hit.train_held}
    assert not [t for t in schedule.trips if t.train in held and t.depart >= at(hour)]
    assert sorted(c.before for c in done.changes.lines if c.before) == sorted(published)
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


def test_default_stability_scales_with_the_weights():
    assert default_stability(Weights(100, 50, 50, 20)) == pytest.approx(
        100 * default_stability(Weights())
    )


def test_a_hit_trip_takes_another_dumper():
    dataset = railway(**DAY, routes=2, outages=(outage("dumper", "D1", 2.5, 12),))
    assert [hit.repair for hit in run(dataset, [trip(0, 2)], 2.5).hits] == [trip(0, 2, route=2)]


def test_a_hit_trip_waits_beyond_the_idle_limit_and_can_be_replanned_again():
    dataset = railway(**DAY, outages=(outage("dumper", "D1", 1, 9),))
    first = run(dataset, [trip(0, 2)], 1).result.schedule
    assert first.roundtrips == (trip(0, 8),)
    for data in (dataset, first.dataset):
        again = run(data, first.roundtrips, 5)
        assert again.result.schedule.roundtrips == first.roundtrips
        assert not again.hits


def test_a_train_that_has_left_the_mine_cannot_wait_there():
    dataset = railway(**DAY, trains=2, outages=(outage("dumper", "D1", 2.5, 6),))
    done = run(dataset, [trip(0, 2)], 2.5)
    [hit] = done.hits
    assert hit.train_held
    assert "T1 on F0 for C1 is stranded" in str(hit)
    assert "dumper D1 is out" in str(hit)
    assert [t.train for t in done.result.schedule.trips] == ["T2"]
    assert done.changes.count("cancelled") == done.changes.count("added") == 1
    again = run(done.result.schedule.dataset, [], 3)
    assert [t.train for t in again.result.schedule.trips] == ["T2"]


def test_a_train_that_is_dumping_cannot_move_to_another_dumper():
    dataset = railway(**DAY, routes=2, outages=(outage("dumper", "D1", 3.5, 6),))
    assert [hit.train_held for hit in run(dataset, [trip(0, 2)], 3.5).hits] == [True]


def test_repairs_fit_each_other_even_if_the_first_must_give_way():
    # T1 could take R5 or R6. T2 must clear its loop by 5.5, so it needs R5.
    outages = (outage("dumper", "D1", 1, 6), outage("load_point", "M2", 5.5, 20))
    dataset = railway(out=(0, 1), back=range(7), trains=2, orders=(6000, 6000), outages=outages)
    done = run(dataset, [trip(0, 2), trip(1, 3, "T2", "C2")], 1.5)
    assert [hit.repair for hit in done.hits] == [trip(0, 6), trip(1, 5, "T2", "C2")]


def test_an_outage_wholly_in_the_past_does_not_hold_a_train_whose_trip_is_over():
    done = run(railway(**DAY, outages=(outage("dumper", "D1", 3, 4),)), [trip(0, 2)], 6)
    assert [(hit.repair, hit.train_held) for hit in done.hits] == [(None, False)]
    assert done.result.schedule.tonnes == 6000


def test_an_order_cut_below_what_has_departed_gets_no_more_trains():
    dataset = railway(**DAY, trains=[6000, 6000, 3000], orders=(10000,))
    done = run(dataset, [trip(0, 2), trip(1, 3, "T2")], 2)
    assert done.result.schedule.roundtrips == (trip(0, 2),)
    assert [hit.roundtrip.train for hit in done.hits if hit.train_held] == ["T2"]
    assert "C1 takes no new trips" in done.notes[0]
    smaller = run(with_order(dataset, "C1", tonnes=4000), [trip(0, 2)], 1)
    assert not smaller.result.schedule.trips


def test_trips_of_a_removed_component_are_cancelled_by_name():
    published = [trip(0, 2, component="gone"), trip(8, 10, "T2", "gone")]
    done = run(railway(**DAY, trains=2), published, 1)
    cancelled = [line for line in done.changes.lines if line.kind == "cancelled"]
    assert ["no component called gone" in line.detail for line in cancelled] == [True, True]
    assert [t.train for t in done.result.schedule.trips] == ["T2"]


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


@pytest.mark.parametrize("seed", range(40))
def test_no_disruption_makes_a_replan_fail_or_rewrites_the_past(seed):
    rng, schedule = random.Random(seed), random_schedule(seed)
    dataset, hour = schedule.dataset, rng.randrange(2, 8)
    kind = rng.choice(["train", "load_point", "dumper", "stacker", "stockpile"])
    start = hour + rng.randrange(-3, 2)
    hit = outage(kind, rng.choice(list(getattr(dataset, f"{kind}s"))), start, start + 3)
    dataset = with_order(dataset, "C1", tonnes=rng.choice([4000, 9000, 30000])).replace(
        outages=(*dataset.outages, hit),
        trains=Table(t for t in dataset.trains.values() if t.name != "T3" or seed % 4),
    )
    done = run(
        dataset.with_fixed(schedule.roundtrips[-1:] * (seed % 4 > 0)), schedule.roundtrips, hour
    )
    old = {t.forward_path: t for t in schedule.trips}
    for new in (t for t in done.result.schedule.trips if t.depart < at(hour)):
        was = old[new.forward_path]
        assert (new.train, new.component) == (was.train, was.component)
        assert new.return_path == was.return_path or min(new.leave, was.leave) >= at(hour)
        assert new.dumper == was.dumper or min(new.dump, was.dump) >= at(hour)

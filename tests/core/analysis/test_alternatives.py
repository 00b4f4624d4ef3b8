import pytest

from hvcc_core import Schedule, alternatives, check_schedule
from hvcc_core.analysis.alternatives import fill
from tests.fixtures.hourly import every_roundtrip, railway, random_schedule, trip


@pytest.mark.parametrize("seed", range(30))
def test_alternatives_are_exactly_the_swaps_that_the_check_accepts(seed):
    schedule = random_schedule(seed)
    for old in schedule.roundtrips[:2]:
        dataset, rest = schedule.dataset, [r for r in schedule.roundtrips if r != old]
        valid = {
            new: Schedule.of(dataset, [*rest, new]).objective - schedule.objective
            for new in every_roundtrip(dataset, old.component)
            if new != old and not check_schedule(dataset, [*rest, new])
        }
        found = alternatives(schedule, old, limit=1000)
        assert {a.trip.roundtrip: a.gain for a in found} == pytest.approx(valid)
        assert [a.gain for a in found] == sorted((a.gain for a in found), reverse=True)


def test_a_short_list_still_offers_each_kind_of_change():
    dataset = railway(out=range(30), back=range(30), trains=2, routes=2)
    found = alternatives(Schedule.of(dataset, [trip(0, 2)]), trip(0, 2), limit=5)
    gains = {option.detail: option.gain for option in found}
    assert len(found) == 5
    assert gains["train T1 → T2"] == 0
    assert gains["return path R2 → R3"] == pytest.approx(-0.5 / 24)
    assert gains["dumper D1 → D2; stacker S1 → S2"] == pytest.approx(-0.5)


def test_a_trip_that_is_not_in_the_schedule_is_refused():
    with pytest.raises(ValueError, match="has no trip"):
        alternatives(Schedule.of(railway(), []), trip(0, 2))


@pytest.mark.parametrize("seed", range(10))
def test_fill_leaves_a_valid_schedule_with_no_room(seed):
    dataset = random_schedule(seed).dataset
    filled = list(fill(Schedule.of(dataset, []), ["C1"]).roundtrips)
    assert not check_schedule(dataset, filled)
    assert all(check_schedule(dataset, [*filled, more]) for more in every_roundtrip(dataset, "C1"))

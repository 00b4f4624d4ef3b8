import pytest

from hvcc_core import FixedTrip, Table
from hvcc_core.editing import Draft, pin_trips
from tests.fixtures import railway
from tests.fixtures.railway import COAST, EARLY, LATE

MOVED = LATE._replace(dumper="D2", stacker="S2")
NOTED = FixedTrip(LATE, extra=(("why", "promised"),))
PLAIN = railway.dataset()
PINNED = PLAIN.replace(fixed_trips=(NOTED,))


def edited(dataset, replacements):
    plan = railway.result().schedule
    return Draft.begin("Mine", plan.roundtrips, dataset, plan).edit(dataset, replacements)


def test_a_pin_follows_its_trip_with_its_notes():
    draft, dataset = edited(PINNED, {LATE: MOVED})
    assert draft.roundtrips == (EARLY, COAST, MOVED)
    assert dataset.fixed_trips == (FixedTrip(MOVED, extra=NOTED.extra),)


@pytest.mark.parametrize("becomes", [MOVED, None])
def test_discarding_puts_back_the_whole_record(becomes):
    draft, dataset = edited(PINNED, {LATE: becomes})
    draft, dataset = draft.edit(dataset, {COAST: None})
    assert draft.discard(dataset) == (PINNED, [])


def test_discarding_drops_pins_on_the_drafts_own_trips_and_keeps_those_on_the_plans():
    draft, dataset = edited(PLAIN, {LATE: MOVED})
    dataset, _ = pin_trips(dataset, [MOVED, COAST])
    assert draft.discard(dataset)[0].fixed == {COAST}


def test_a_pin_that_the_data_no_longer_allows_stays_off_and_is_reported():
    draft, dataset = edited(PINNED, {LATE: None})
    dataset = dataset.replace(trains=Table([dataset.trains["101"]]))
    after, (broken,) = draft.discard(dataset)
    assert after == dataset and broken.trips == (LATE,)


def test_pinning_is_all_or_nothing_and_uses_a_known_record():
    assert pin_trips(PLAIN, [LATE], known=[NOTED]) == (PINNED, [])
    dataset, broken = pin_trips(PLAIN, [COAST, EARLY._replace(stacker="S2")])
    assert dataset is PLAIN and "route" in {violation.rule for violation in broken}

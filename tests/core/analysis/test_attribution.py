from hvcc_core import Schedule, Weights
from hvcc_core.analysis import UNITS, found_by_searching, meaningful
from tests.fixtures.hourly import railway, trip

DATASET = railway(out=(0, 10), back=(2, 3, 12), orders=(6000, 6000), routes=2)
PROMPT_ON_THE_WRONG_DUMPER, IDLING = trip(0, 2, route=2), trip(0, 3)
MISSED = trip(10, 12, component="C2")


def test_a_change_that_pays_under_the_old_weights_too_is_put_down_to_searching():
    old = DATASET.with_settings(weights=Weights(idle=0.1))
    before = Schedule.of(old, [IDLING])
    after = Schedule.of(
        old.with_settings(weights=Weights(idle=50)), [PROMPT_ON_THE_WRONG_DUMPER, MISSED]
    )
    assert set(found_by_searching(before, after).roundtrips) == {IDLING, MISSED}


def test_a_change_that_the_old_idle_limit_forbids_is_put_down_to_the_slider():
    before = Schedule.of(DATASET.with_settings(max_idle_min=0), [])
    assert not found_by_searching(before, Schedule.of(DATASET, [IDLING])).trips


def test_measures_that_mean_nothing_for_the_data_are_left_out():
    assert UNITS.keys() - meaningful(DATASET).keys() == {"ship_days", "urgent_tonnes"}


def test_a_simulated_figure_and_its_change_are_rounded_alike():
    tonnes = UNITS["expected_tonnes"]
    assert (tonnes.text(787_412), tonnes.change(787_412, 787_290)) == ("787,000 t", 0)
    assert tonnes.signed(tonnes.change(787_412, 790_600)) == "+4,000 t"

from dataclasses import replace

import pytest

from hvcc_core import Settings
from hvcc_planner.sliders import name_settings
from hvcc_planner.store import Origin, PlanStore, first_revision, free_name
from hvcc_planner.vocabulary import RECOMMENDED
from tests.fixtures import tiny
from tests.fixtures.hourly import at, railway

MONDAY = "Mon 1 Mar 2027, revision "


def test_a_plan_is_named_after_its_now_or_else_its_first_departure():
    assert first_revision(railway()) == f"{MONDAY}1"
    assert first_revision(railway().with_settings(now=at(30))) == "Tue 2 Mar 2027, revision 1"


@pytest.mark.parametrize(
    ("wanted", "taken", "given"),
    [
        (f"{MONDAY}1", [], f"{MONDAY}1"),
        (f"{MONDAY}1", [f"{MONDAY}9", f"{MONDAY}10"], f"{MONDAY}11"),
        (f"{MONDAY}1", ["Tue 2 Mar 2027, revision 4"], f"{MONDAY}1"),
        ("Mine", ["Mine", "Mine (2)"], "Mine (3)"),
    ],
)
def test_a_name_that_is_taken_gets_the_next_number(wanted, taken, given):
    assert free_name(wanted, taken) == given


def test_a_study_that_is_published_becomes_the_days_next_revision(tmp_path):
    store, result = PlanStore(tmp_path), tiny.result()
    name = first_revision(result.schedule.dataset)
    first = store.save(result, name)
    study = store.save(result, "One more train", Origin(first, "what_if"))
    store.publish(study)
    assert (store.entry(study).name, store.entry(study).note) == (f"{name[:-1]}2", "One more train")


def test_weights_are_described_by_the_nearest_preset():
    assert name_settings(Settings(weights=RECOMMENDED)) == "Recommended"
    tuned = Settings(weights=replace(RECOMMENDED, idle=0.7))
    assert name_settings(tuned) == "Recommended, Avoid idle trains 0.7"

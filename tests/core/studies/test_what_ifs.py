import dataclasses
import threading

import pytest

from hvcc_core import Clash, Schedule, SolveOptions, Stacker, solve, studies
from hvcc_core.analysis.shortfall import shortages
from hvcc_core.schedules.result import Price
from hvcc_core.studies import batch
from tests.fixtures.hourly import outage, railway, trip
from tests.fixtures.ships import with_ships

ONE_TRAIN_SHORT = railway(out=(0, 1), back=(2, 3), orders=(6000, 6000))
TWO = {"trains": 2, "orders": (6000, 6000)}
ONE_MINE = {"trains": 2, "orders": (12000,)}


def experiment_on(dataset, iterations=3):
    base = solve(dataset, iteration_limit=3, threads=1)
    return studies.Experiment(base, SolveOptions(time_limit=None, iteration_limit=iterations))


def test_an_extra_train_gains_and_needless_idle_does_not():
    dataset, experiment = ONE_TRAIN_SHORT, experiment_on(ONE_TRAIN_SHORT)
    train, idle = experiment.run(
        [studies.add_train(dataset, dataset.trains["T1"]), studies.allow_more_idle(dataset)]
    )
    assert (train.change, train.noise, train.within_noise) == (6000, (0, 0), False)
    assert (idle.change, idle.within_noise) == (0, True)


@pytest.mark.parametrize(
    ("dataset", "resource"),
    [
        (railway(back=(1.9,)), ("load_point", "M1")),
        (railway(outages=(outage("dumper", "D1", 3.9, 9),)), ("dumper", "D1")),
    ],
)
def test_a_faster_rate_wins_a_trip_that_was_minutes_too_slow(dataset, resource):
    [trial] = experiment_on(dataset).run([studies.raise_rate(dataset, *resource)])
    assert (trial.change, trial.within_noise) == (6000, False)


def test_a_gain_that_solving_again_also_finds_is_noise():
    experiment = experiment_on(ONE_TRAIN_SHORT)
    experiment.base = dataclasses.replace(experiment.base, schedule=Schedule(ONE_TRAIN_SHORT, ()))
    [trial] = experiment.run([studies.raise_rate(ONE_TRAIN_SHORT, "load_point", "M1")])
    assert (trial.change, trial.noise, trial.within_noise) == (0, (0, 6000), True)


@pytest.mark.parametrize(
    ("dataset", "label"),
    [
        (railway(mine={"max_train_tonnes": 3000}), "Add a train"),
        (railway(back=(7,)), "Allow more idle: from 120 to 300 min"),
        (railway(outages=(outage("dumper", "D1", 0, 9),)), "Lift an outage: dumper D1"),
        (ONE_TRAIN_SHORT, "Add a train: PN 6,000 t"),
        (railway(**TWO, out=(0, 0.85), back=(2, 2.85)), "Raise the dump rate: D1"),
        (
            railway(**TWO, out=(0, 0.85), back=(2, 2.85), stackers=[Stacker("S1", None, 6000)]),
            "Raise the dump rate: D1 from 6,000 to 7,500 t/h, with S1 to match",
        ),
        (railway(**TWO, out=(0,), back=(2, 3)), "Add a forward path: beside F0"),
        (railway(**TWO, out=(0, 0.5), back=(2.5,), routes=2), "Add a return path: beside R2.5"),
        (
            railway(**TWO, out=(0, 0.5), back=(2, 2.5), routes=2, clashes=[Clash("P1", "P2")]),
            "Lift the clashes",
        ),
        (
            railway(**ONE_MINE, out=(0, 1), back=(3, 4)),
            "Raise the room in the loop: M1 from 1 to 2",
        ),
        (
            railway(**ONE_MINE, out=(0, 9), back=(2, 11), mine={"max_trains_per_day": 1}),
            "Raise the daily limit",
        ),
        (
            railway(**ONE_MINE, out=(0, 1), back=(2, 3), mine={"recharge_min": 5}),
            "Raise the load rate",
        ),
    ],
)
def test_the_first_fix_for_a_planted_cause_moves_coal_there(dataset, label):
    experiment = experiment_on(dataset)
    [trial] = experiment.run(studies.fixes(dataset, shortages(experiment.base.schedule))[:1])
    assert trial.what_if.label.startswith(label)
    assert trial.change_there > 0


def test_a_gain_that_survives_without_the_change_is_only_a_lucky_find(monkeypatch):
    # The controls find nothing. With a needless train, the search stumbles on the trip.
    def finds_only_with_two_trains(dataset, initial, **options):
        found = solve(dataset, **options)
        if len(dataset.trains) == 2:
            return dataclasses.replace(
                found, schedule=Schedule.of(dataset, [trip(0, 2, "PN extra 1")])
            )
        is_control = options["seed"] != 0
        return dataclasses.replace(found, schedule=Schedule(dataset, ())) if is_control else found

    experiment = experiment_on(railway())
    experiment.base = dataclasses.replace(experiment.base, schedule=Schedule(railway(), ()))
    monkeypatch.setattr(batch, "solve", finds_only_with_two_trains)
    extra = dataclasses.replace(
        studies.add_train(railway(), railway().trains["T1"]), load_point="M1"
    )
    [trial] = experiment.run([extra])
    assert (trial.change, trial.change_there, trial.within_noise) == (0, 0, True)


def test_nothing_is_reported_without_its_controls():
    stop = threading.Event()
    what_ifs = [studies.allow_more_idle(ONE_TRAIN_SHORT)]
    experiment = experiment_on(ONE_TRAIN_SHORT)
    assert experiment.run(what_ifs, threads=1, on_progress=lambda _: stop.set(), stop=stop) == []


def test_prices_choose_the_remedies_but_every_fleet_is_tried():
    plan = solve(railway(trains=[6000, 3000], routes=2), iteration_limit=1, threads=1)
    prices = [Price("dumper", "D2", start, 1.0) for start in (0, 60)]
    prices += [Price("load_point", "M1", 0, 1.5), Price("stacker", "S1", 0, 9.0)]
    labels = [one.label for one in studies.remedies(dataclasses.replace(plan, prices=prices))]
    assert labels == [
        "Add a train: PN 6,000 t",
        "Add a train: PN 3,000 t",
        "Raise the dump rate: D2 from 6,000 to 7,500 t/h",
        "Raise the load rate: M1 from 6,000 to 7,500 t/h",
    ]


def test_a_what_if_that_only_shortens_a_wait_is_a_gain_in_ship_days():
    """Both loads are railed either way. With a second train, one comes 23 hours sooner."""
    dataset = with_ships(1, 1, out=(0, 1, 24), back=(2, 3, 26))
    [trial] = experiment_on(dataset, 30).run([studies.add_train(dataset, dataset.trains["T1"])])
    assert (trial.change, trial.within_noise) == (0, False)
    assert trial.days_saved == pytest.approx(23 / 24)

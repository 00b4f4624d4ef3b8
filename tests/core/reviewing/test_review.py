"""A plan against its log, and the delay settings that are fitted to one."""

from pathlib import Path

import pytest

from benchmarks.simulated_log import simulated_log
from hvcc_core import Actual, Schedule, generate_dataset, read_schedule, review, simulate
from hvcc_core.model.actuals import TIMES
from tests.fixtures.hourly import at, outage, railway, trip

ROUGH = {
    "delay_running_percent": 8,
    "delay_spread_percent": 25,
    "delay_stoppage_percent": 15,
    "delay_stoppage_min": 70,
    "delay_cancel_percent": 6,
}


def test_the_figures_of_a_log_worked_out_on_paper():
    dataset = railway(out=range(16), back=range(20), trains=2, orders=(36000,))
    plan = [trip(0, 2), trip(4, 6), trip(8, 10), trip(12, 14)]
    log = [
        Actual(forward_path="F0", dump=at(3.25), tonnes=5500),  # 15 minutes late is on time.
        Actual(forward_path="F4", dump=at(7) + 16),
        Actual(forward_path="F8", status="cancelled"),
        Actual(train="T2", component="C1", depart=at(9)),
    ]
    done = review(dataset, plan, log)
    summary = done.summary()
    assert (summary["planned_tonnes"], summary["delivered_tonnes"]) == (24000, 23500)
    assert (summary["cancelled_trips"], summary["on_time_percent"]) == (1, 50)
    assert (summary["fitted"], summary["assumed"]["ran_to_plan"]) == ({}, 1)
    assert list(done.table()["delivered_tonnes"]) == [5500, 6000, 0, 6000, 6000]


def stored_plan(days):
    """A stored plan keeps the log the same when the solver changes."""
    dataset = generate_dataset(days=days, seed=days)
    file = Path(__file__).with_name(f"synthetic-plan-{days}-days.csv")
    return Schedule.of(dataset, read_schedule(file, dataset))


def test_settings_fitted_to_a_long_log_predict_another_plan():
    long, other = stored_plan(16), stored_plan(2)

    def under(plan, settings):
        return Schedule.of(plan.dataset.with_settings(**settings), plan.roundtrips)

    done = review(long.dataset, long, simulated_log(under(long, ROUGH), seed=0))
    assert len(long.trips) >= 600 and done.fitted.keys() == ROUGH.keys()
    true, fitted, assumed = (simulate(under(other, s)) for s in (ROUGH, done.fitted, {}))
    assert fitted.delivered_tonnes == pytest.approx(true.delivered_tonnes, rel=0.02)
    assert fitted.on_time_percent == pytest.approx(true.on_time_percent, abs=5)
    assert assumed.delivered_tonnes != pytest.approx(true.delivered_tonnes, rel=0.05)


def thirty_trips(**tables):
    hours = [6 * turn for turn in range(40)]
    dataset = railway(out=hours, back=[hour + 3 for hour in hours], orders=(240000,), **tables)
    return Schedule.of(dataset, [trip(hour, hour + 3) for hour in hours])


def test_lateness_that_no_setting_explains_gives_a_reason_and_no_fit():
    plan = thirty_trips()
    log = [
        Actual(forward_path=t.forward_path, **{n: getattr(t, n) + 25 for n in TIMES})
        for t in plan.trips[:30]
    ]
    done = review(plan.dataset, plan, log)
    assert not done.fitted and "No delay settings explain this log" in done.why_not_fitted


def test_cancellations_for_an_outage_or_ahead_of_time_leave_the_fit_alone():
    plan = thirty_trips(outages=[outage("load_point", "M1", 60, 62)])
    log = [
        Actual(forward_path=t.forward_path, depart=t.depart, arrive=t.arrive + 4)
        for t in (*plan.trips[:10], *plan.trips[12:32])
    ]
    cancelled = [Actual(forward_path=path, status="cancelled") for path in ("F60", "F234")]
    alone, with_it = (review(plan.dataset, plan, each).fitted for each in (log, [*log, *cancelled]))
    assert alone == with_it and alone["delay_running_percent"] > 4

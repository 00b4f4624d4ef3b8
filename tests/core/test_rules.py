"""The objective, the timing rules and the schedule check, against figures worked out by hand."""

import dataclasses

import pytest

from hvcc_core import Roundtrip, Schedule, Weights, check_schedule, read_dataset
from hvcc_core.model.dataset import Table
from hvcc_core.model.records import Clash, Outage
from hvcc_core.objective.terms import Terms, cargo_terms
from tests.fixtures import ROOT


@pytest.mark.parametrize(
    ("w1", "w3", "tonnes", "terms", "objective"),
    [
        (0.4, 0.5, 778_500, (91.6, 126, -1.5, 86), 184.91),  # Table 8: C, D and E
        (5.0, 0.5, 796_600, (93.7, 126, -1.7, 82), 612.75),
        (1.0, 0.0, 806_400, (94.9, 130, -4.6, 84), 243.87),
        (0.4, 0.5, 799_700, (94.1, 128, -3.8, 90), 189.74),  # Table 9
        (5.0, 0.5, 821_300, (96.6, 128, -3.6, 89), 634.31),
        (1.0, 0.0, 818_000, (96.2, 128, -8.5, 89), 249.24),
    ],
)
def test_the_papers_tables_8_and_9(w1, w3, tonnes, terms, objective):
    """They add up with W4 = 1, not the printed 0.2, and a largest train of 8,500 t."""
    dataset = read_dataset(ROOT / "sample_data/small")
    throughput = cargo_terms(dataset, dataset.components["C01"], tonnes).throughput
    assert throughput == pytest.approx(terms[0], abs=0.05)
    value = Terms(throughput, *terms[1:]).value(Weights(w1, 0.5, w3, 1.0))
    assert value == pytest.approx(objective, abs=0.05 * w3 + 0.005)  # the tables' rounding


def day(*times):
    return ",".join(f"2027-03-01 {time}" for time in times)


FILES = {
    "settings": "setting,value\nchangeover_min,30\nweight_urgency,1",
    "trains": "train,operator,tonnes\nT1,X,6000\nT2,X,4000",
    "load_points": "load_point,junction,load_rate_tph,minutes_in,minutes_out,setup_min,recharge_min"
    "\nL1,Far,7000,10,15,5,20\nL2,Near,4000,,,,",
    "dumpers": "dumper,dump_rate_tph,setup_min,minutes_from_port,minutes_to_parking"
    "\nD1,9000,12,8,15\nD2,4000,,,",
    "stackers": "stacker,stack_rate_tph\nS1,8000\nS2,",
    "yard_routes": "row,dumper,stacker\nA,D1,S1\nA,D2,S2\nA,D1,S2\nB,D1,S1",
    "stockpiles": "stockpile,row,preferred_dumper,preferred_stacker,ship_eta"
    f"\nP1,A,D1,S2,{day('12:00')}\nP2,A,,,{day('00:00')}\nP3,B,,,{day('16:00')}",
    "components": "component,load_point,stockpile,tonnes\nC1,L1,P1,12000\nC2,L2,P2,5000",
    "forward_paths": f"path,port,Near,Far\nF1,{day('00:00', '01:00', '02:00')}"
    f"\nF2,{day('01:30', '02:30', '03:10')}",
    "return_paths": f"path,Far,Near,port\nR1,{day('04:00', '05:00', '06:00')}"
    f"\nR2,{day('04:30', '05:20', '06:20')}",
}
DATASET = read_dataset({f"{name}.csv": text.encode() for name, text in FILES.items()})
FAR = Roundtrip("C1", "T1", "F1", "R1", "D1", "S1")
NEAR = Roundtrip("C2", "T2", "F2", "R2", "D2", "S2")


def at(time):
    return DATASET.clock.minute(day(time))


def test_a_trips_times_and_terms():
    (trip,) = Schedule.of(DATASET, [FAR]).trips
    times = trip.arrive, trip.loaded, trip.leave, trip.dump, trip.dumped, trip.free
    assert times == tuple(map(at, ("02:10", "03:07", "03:45", "06:08", "07:05", "07:50")))
    assert trip.terms == pytest.approx((1, 0.5, -38 / 1440, 1, 0.25))
    assert trip.value == pytest.approx(1 + 0.25 - 19 / 1440 + 0.2 + 0.25)


def edited(table, name, **fields):
    records = dict(getattr(DATASET, table))
    records[name] = dataclasses.replace(records[name], **fields)
    return DATASET.replace(**{table: Table(records.values())})


def closed(kind, resource, start, end, way=None):
    return DATASET.replace(outages=(Outage(kind, resource, at(start), at(end), closed_to=way),))


def typed(train_type, train_types):
    trains = edited("trains", "T1", train_type=train_type).trains
    return edited("load_points", "L1", train_types=train_types).replace(trains=trains)


BOTH_FAR = [FAR, NEAR._replace(component="C1")]
CASES = {
    "valid": (DATASET, [FAR, NEAR], []),
    "unknown name": (DATASET, [FAR._replace(train="T9")], ["impossible"]),
    "operator": (edited("components", "C1", operator="Y"), [FAR], ["operator"]),
    "too long": (edited("load_points", "L1", max_train_tonnes=5999), [FAR], ["train_size"]),
    "too short": (edited("load_points", "L1", min_train_tonnes=6001), [FAR], ["train_size"]),
    "a listed type": (typed("Short", "Long, Short"), [FAR], []),
    "part of a listed type": (typed("Long", "Longer, Short"), [FAR], ["train_type"]),
    "no type": (typed(None, "Long"), [FAR], ["train_type"]),
    "no list of types": (typed("Long", None), [FAR], []),
    "too early": (edited("trains", "T1", available_from=at("00:01")), [FAR], ["availability"]),
    "no route": (DATASET, [FAR._replace(dumper="D2")], ["route"]),
    "idle at the limit": (DATASET.with_settings(max_idle_min=38), [FAR], []),
    "idle too long": (DATASET.with_settings(max_idle_min=37), [FAR], ["idle"]),
    "fixed may idle": (DATASET.with_settings(max_idle_min=0).with_fixed([FAR]), [FAR], []),
    "not loaded yet": (DATASET, [FAR._replace(forward_path="F2")], ["idle"]),
    "fixed missing": (DATASET.with_fixed([FAR]), [NEAR], ["fixed"]),
    "outage touches": (closed("dumper", "D1", "07:05", "09:00"), [FAR], []),
    "outage overlaps": (closed("dumper", "D1", "07:04", "09:00"), [FAR], ["outage"]),
    "junction on the way": (closed("junction", "Near", "05:00", "05:01"), [FAR], ["outage"]),
    "closed on the way out": (
        closed("junction", "Near", "01:00", "01:01", "forward"),
        [FAR],
        ["outage"],
    ),
    "closed on the way back": (
        closed("junction", "Near", "05:00", "05:01", "return"),
        [FAR],
        ["outage"],
    ),
    "open on the way out": (closed("junction", "Near", "01:00", "01:01", "return"), [FAR], []),
    "open on the way back": (closed("junction", "Near", "05:00", "05:01", "forward"), [FAR], []),
    "junction just reopened": (closed("junction", "Near", "04:00", "05:00"), [FAR], []),
    "junction beyond": (closed("junction", "Far", "00:00", "09:00"), [NEAR], []),
    "path twice": (DATASET, [FAR, NEAR._replace(return_path="R1")], ["path"]),
    "too much coal": (DATASET, [NEAR._replace(train="T1")], ["demand"]),
    "stacker twice": (DATASET, [FAR._replace(stacker="S2"), NEAR], ["capacity"]),
    "train twice": (DATASET, [FAR._replace(train="T2"), NEAR], ["capacity"]),
    "clash": (DATASET.replace(clashes=(Clash("P2", "P1"),)), [FAR, NEAR], ["clash"]),
    "loop, loader, stockpile": (DATASET, BOTH_FAR, ["capacity"] * 3),
    "a longer loop": (edited("load_points", "L1", loop_capacity=2), BOTH_FAR, ["capacity"] * 2),
    "daily cap": (
        edited("load_points", "L1", max_trains_per_day=1),
        BOTH_FAR,
        ["daily_cap", *["capacity"] * 3],
    ),
}


@pytest.mark.parametrize(("dataset", "trips", "broken"), CASES.values(), ids=CASES)
def test_the_check_names_exactly_the_broken_rules(dataset, trips, broken):
    assert [violation.rule for violation in check_schedule(dataset, trips)] == broken

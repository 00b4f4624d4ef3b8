import json
from pathlib import Path

import pandas as pd
import pytest

from hvcc_core import Roundtrip, write_dataset
from tests.fixtures.hourly import outage, railway, trip

QUICK = ("--iterations", 3, "--threads", 1)
NOW = "2027-03-01 02:30"


@pytest.fixture(autouse=True)
def disrupted(hvcc):
    """T1 has left the mine for a broken dumper, T2 is still loading, and T2's trip is pinned."""
    published = [trip(0, 2), trip(1, 3, "T2")]
    dataset = railway(out=range(16), back=range(20), trains=2, orders=(18000,))
    dataset = dataset.replace(outages=(outage("dumper", "D1", 2.5, 9),))
    write_dataset(dataset.with_fixed(published[1:]), "today")
    pd.DataFrame(published, columns=Roundtrip._fields).to_csv("plan.csv", index=False)


def test_a_replan_names_its_repairs_and_can_be_checked_and_replanned(hvcc):
    first = hvcc("replan", "today", "plan.csv", "--now", NOW, "--out", "new", *QUICK)
    assert first.status == 0
    assert "T1 on F0 for C1 is repaired (dumping 2027-03-01 03:00 → 2027-03-01 09:00)" in first.out
    assert list(pd.read_csv("new/changes.csv")["change"]) == ["changed", "changed", "added"]
    assert list(pd.read_csv("new/schedule.csv")["port_wait_min"]) == [360, 360, 0]
    summary = json.loads(Path("new/summary.json").read_text())
    assert summary["objective"] == pytest.approx(pd.read_csv("new/schedule.csv")["value"].sum())
    assert summary["stability"] == pytest.approx(0.22)
    assert (len(summary["stranded"]), len(summary["repaired"])) == (0, 2)

    state = ("new/state_of_play.zip", "new/schedule.csv")
    assert hvcc("check", *state).status == 0
    write_dataset(railway(out=range(16), back=range(20), trains=2, orders=(18000,)), "unfixed")
    assert "only fixed trips wait" in hvcc("check", "unfixed", "new/schedule.csv").err
    before = pd.read_csv("new/schedule.csv")
    assert hvcc("replan", *state, "--now", "1 March 2027 6am", "--out", "new", *QUICK).status == 0
    assert set(pd.read_csv("new/changes.csv")["change"]) == {"kept"}
    assert pd.read_csv("new/published.csv").equals(before[list(Roundtrip._fields)])


def test_a_train_that_left_before_the_timetable_now_starts_is_not_sent_again(hvcc):
    write_dataset(railway(out=range(1, 16), back=range(20)), "later")
    Path("plan.csv").write_text(
        f"{','.join(Roundtrip._fields)},depart\nC1,T1,F0,R2,D1,S1,1/3/2027 0:00"
    )
    assert hvcc("replan", "later", "plan.csv", "--now", NOW, "--out", "new", *QUICK).status == 0
    assert list(pd.read_csv("new/schedule.csv")["forward_path"]) == ["F0"]


def test_a_stranded_train_is_not_forgotten_when_the_planner_uses_their_own_dataset(hvcc):
    write_dataset(
        railway(out=range(16), back=(2, 3), trains=2, orders=(18000,)).replace(
            outages=(outage("load_point", "M1", 2.5, 4),)
        ),
        "today",
    )
    for schedule in ("plan.csv", "new/schedule.csv"):
        done = hvcc("replan", "today", schedule, "--now", NOW, "--out", "new", *QUICK)
        assert "T2 on F1 for C1 is stranded" in done.err
    rolling = ("new/schedule.csv", "--now", NOW, "--out", "next")
    for dataset in ("today", "new/state_of_play.zip"):
        assert "T2 on F1 for C1 is stranded" in hvcc("roll", dataset, *rolling).err


def test_edited_times_are_said_to_disagree_with_the_paths(hvcc):
    write_dataset(railway(), "plain")
    Path("plan.csv").write_text(
        f"{','.join(Roundtrip._fields)},dump\nC1,T1,F0,R2,D1,S1,2027-03-01 05:00"
    )
    checked = hvcc("check", "plain", "plan.csv")
    assert 'row 2, column dump: "2027-03-01 05:00" disagrees with the trip\'s paths' in checked.err
    assert "which give 2027-03-01 03:00" in checked.err
    assert "The schedule is valid" not in checked.out
    assert "disagrees" in hvcc("roll", "plain", "plan.csv", "--now", NOW, "--out", "next").err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (("--now", "soon"), '--now "soon"'),
        (("--now", "06:00"), "has no date"),
        (("--now", "1/3/2027 06:00"), "day first or month first"),
        (("--now", NOW, "--stability", "nan"), "stability"),
    ],
)
def test_bad_options_are_refused_by_name(hvcc, options, words):
    refused = hvcc("replan", "today", "plan.csv", "--out", "new", *options)
    assert (refused.status, Path("new").exists()) == (2, False)
    assert words in refused.err

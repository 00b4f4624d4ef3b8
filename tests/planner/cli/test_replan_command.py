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


def test_a_replan_names_its_casualties_and_can_be_checked_and_replanned(hvcc):
    first = hvcc("replan", "today", "plan.csv", "--now", NOW, "--out", "new", *QUICK)
    assert first.status == 0
    assert "T1 on F0 for C1 is stranded" in first.err
    assert "T2 on F1 for C1 is repaired (return path R3 → R8)" in first.out
    changes = pd.read_csv("new/changes.csv")
    assert changes[["change", "train"]].to_numpy().tolist() == [
        ["cancelled", "T1"],
        ["changed", "T2"],
        ["added", "T2"],
        ["added", "T2"],
    ]
    summary = json.loads(Path("new/summary.json").read_text())
    assert summary["objective"] == pytest.approx(pd.read_csv("new/schedule.csv")["value"].sum())
    assert summary["stability"] == pytest.approx(0.22)
    assert len(summary["stranded"]) == len(summary["repaired"]) == 1

    state = ("new/state_of_play.zip", "new/schedule.csv")
    assert hvcc("check", *state).status == 0
    before = pd.read_csv("new/schedule.csv")
    assert hvcc("replan", *state, "--now", "1 March 2027 6am", "--out", "new", *QUICK).status == 0
    assert set(pd.read_csv("new/changes.csv")["change"]) == {"kept"}
    assert pd.read_csv("new/published.csv").equals(before[list(Roundtrip._fields)])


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

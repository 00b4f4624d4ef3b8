"""A results folder shows one plan, and a locked file costs no work."""

import errno
import json
import shutil
from pathlib import Path

import pandas as pd
import pytest

import hvcc_core
from hvcc_planner.cli.sweep_folder import SweepFolder
from tests.fixtures import tiny
from tests.fixtures.windows import Locks, Scanner, contents, disconnect

QUICK = ("--out", "out", "--iterations", 3, "--threads", 1, "--no-save")
SOLVE = ("solve", "tiny", *QUICK)
SWEEP = ("sweep", "tiny", *QUICK, "--vary", "weight_idle=0,1,2")


@pytest.fixture
def locks(monkeypatch):
    return Locks(monkeypatch)


@pytest.mark.parametrize(
    ("first", "second", "locked"),
    [
        ((*SOLVE, "--workbook"), (*SOLVE, "--workbook"), "out/plan.xlsx"),
        ((*SOLVE, "--workbook"), SOLVE, "out/plan.xlsx"),
        (SWEEP, SWEEP, "out/sweep.csv"),
        (SWEEP, SWEEP, "out/run-003/schedule.csv"),
    ],
)
def test_a_locked_file_is_noticed_before_solving(hvcc, locks, first, second, locked):
    hvcc(*first)
    before = contents("out")
    locks.hold(locked)
    refused = hvcc(*second)
    assert refused.status == 2 and refused.err.startswith(f"Error: {Path(locked)} is open in")
    assert contents("out") == before


def test_a_file_locked_during_the_solve_sends_the_results_next_door(hvcc, locks):
    hvcc(*SOLVE, "--workbook")
    before = contents("out")
    locks.hold("out/plan.xlsx", noticed=False)
    for seed, spare in ((1, "out-2"), (2, "out-3")):
        ended = hvcc(*SOLVE, "--workbook", "--seed", seed)
        assert ended.status == 2 and ".tmp" not in ended.err
        assert "plan.xlsx is open" in ended.err and f"are in {spare} instead" in ended.err
        assert contents("out") == before and contents(spare).keys() == before.keys()
        assert json.loads(Path(spare, "summary.json").read_text())["seed"] == seed


@pytest.mark.parametrize("command", [SOLVE, SWEEP])
def test_files_that_a_scanner_holds_for_a_moment_are_waited_for(hvcc, monkeypatch, command):
    hvcc(*command)
    before = contents("out")
    scanner = Scanner(monkeypatch)
    ended = hvcc(*command)
    assert ended.status == 0 and "another program" not in ended.err and scanner.waited
    assert contents("out").keys() == before.keys() and not Path("out-2").exists()


@pytest.mark.parametrize("command", [SOLVE, SWEEP, ("generate", "--trains", 2)])
def test_a_missing_drive_is_named(hvcc, monkeypatch, tmp_path, command):
    disconnect(monkeypatch, out := tmp_path / "plans" / "monday")
    ended = hvcc(*command, "--out", out)
    assert ended.status == 2 and str(out) in ended.err
    assert f"the drive or network share {out.anchor} does not exist" in ended.err


def test_an_earlier_workbook_and_report_are_moved_aside(hvcc):
    for earlier in ("earlier-1", "earlier-2"):
        hvcc(*SOLVE, "--workbook", "--report")
        before = contents("out")
        ended = hvcc(*SOLVE)
        for name in ("plan.xlsx", "report.html"):
            assert Path("out", earlier, name).read_bytes() == before[name]
            assert not Path("out", name).exists() and str(Path("out", earlier, name)) in ended.err


def test_a_planners_own_files_stay_where_they_are(hvcc, locks):
    hvcc_core.write_dataset(tiny.read(), "out/plan.xlsx")
    Path("out/report.html").write_text("Mine")
    before = contents("out")
    locks.hold("out/plan.xlsx")
    ended = hvcc("solve", "out/plan.xlsx", *QUICK)
    assert ended.status == 0 and ended.err.count("does not show this run") == 2
    assert contents("out").items() >= before.items()


def test_a_read_only_share_is_tried_once(hvcc, monkeypatch):
    tries, plain_open = [], Path.open

    def denied(path, mode="r", *args, **options):
        if "r" in mode:
            return plain_open(path, mode, *args, **options)
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied", str(path))

    monkeypatch.setattr(Path, "open", denied)
    assert hvcc(*SOLVE).err == "Error: --out out cannot be used: Access is denied\n"
    assert len(tries) == 1


def after_runs(monkeypatch, actions):
    update = SweepFolder.update

    def update_then_act(folder, so_far):
        update(folder, so_far)
        actions.get(len(so_far.runs), list)()

    monkeypatch.setattr(SweepFolder, "update", update_then_act)


def listed_runs(folder):
    runs = list(pd.read_csv(Path(folder, "sweep.csv"))["folder"])
    assert all(Path(folder, run, "schedule.csv").exists() for run in runs)
    return len(runs)


@pytest.mark.parametrize("closed_after", [2, 3])
@pytest.mark.parametrize("locked", ["out/sweep.csv", "out/run-002/coverage.csv"])
def test_a_sweep_carries_on_and_catches_up(hvcc, monkeypatch, locks, locked, closed_after):
    hvcc(*SWEEP)
    shutil.rmtree("out/run-003")
    after_runs(monkeypatch, {1: lambda: locks.hold(locked), closed_after: locks.release})
    ended = hvcc(*SWEEP)
    assert ended.status == 0 and ended.err.count(f"{Path(locked)} is open in") == 1
    assert listed_runs("out") == 3


def test_a_sweep_that_cannot_catch_up_is_written_next_door(hvcc, monkeypatch, locks):
    after_runs(monkeypatch, {1: lambda: locks.hold("out/sweep.csv")})
    ended = hvcc(*SWEEP)
    assert ended.status == 2 and "are in out-2 instead" in ended.err
    assert (listed_runs("out"), listed_runs("out-2")) == (1, 3)


def test_an_earlier_sweeps_runs_are_pointed_out(hvcc):
    hvcc(*SWEEP)
    assert "run-002, run-003" in hvcc(*SWEEP[:-1], "weight_idle=5").err

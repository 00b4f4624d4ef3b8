"""`hvcc`, `hvcc solve` and `hvcc check`, as a user runs them."""

import json
import os
import signal
import subprocess
import sys

import pytest

from hvcc_planner import resources
from hvcc_planner.store import PlanStore
from tests.fixtures import tiny
from tests.fixtures.tiny import FIRST, SECOND

QUICK = ("--iterations", "3", "--threads", "1")


def summary(folder):
    return json.loads((folder / "summary.json").read_text())


def test_solve_writes_a_schedule_that_check_accepts_and_saves_the_run(hvcc, tmp_path):
    solved = hvcc("solve", "small", "--out", "out", "--seed", 4, "--workbook", "--report", *QUICK)
    assert solved.status == 0
    figures = summary(tmp_path / "out")
    assert (figures["roundtrips"], figures["seed"]) == (2691, 4) and figures["trips"] > 0
    for schedule in ("out/schedule.csv", "out/plan.xlsx", "out"):
        checked = hvcc("check", "small", schedule)
        assert checked.status == 0 and f"{figures['objective']:.6f}" in checked.out
    assert "<html" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    (plan,) = PlanStore().plans()
    assert PlanStore().open(plan.id).result.summary() == figures


def test_set_overrides_a_setting_and_no_save_saves_nothing(hvcc, tmp_path):
    weights = [f"--set=weight_{term}=0" for term in ("equipment", "idle", "train_size")]
    assert hvcc("solve", "tiny", "--out", "out", "--no-save", *weights, *QUICK).status == 0
    assert summary(tmp_path / "out")["objective"] == pytest.approx(1 + 7200 / 8500)
    assert PlanStore().plans() == []


@pytest.mark.parametrize(
    ("tables", "trips", "remark"),
    [
        ({"components": "component,load_point,stockpile,tonnes"}, 0, "There is no demand"),
        ({"trains": "train,operator,tonnes"}, 0, "No trip is possible"),
        ({"return_paths": "path,port"}, 0, "No trip is possible"),
        ({"fixed_trips": tiny.trips_csv(FIRST, SECOND)}, 2, "Every trip is a fixed trip"),
    ],
)
def test_a_plan_with_nothing_to_decide_ends_by_itself(hvcc, tmp_path, tables, trips, remark):
    tiny.write_folder(tmp_path / "tiny", **tables)
    outcome = hvcc("solve", "tiny", "--out", "out", "--time-limit", 60, "--workbook", "--report")
    assert outcome.status == 0 and remark in outcome.out
    figures = summary(tmp_path / "out")
    assert (figures["trips"], figures["status"]) == (trips, "optimal")


def test_a_run_that_cannot_be_saved_is_still_written(hvcc, tmp_path):
    (tmp_path / "home").write_text("in the way")
    outcome = hvcc("solve", "tiny", "--out", "out", *QUICK)
    assert outcome.status == 0 and "Warning: the run is not among the saved plans" in outcome.err
    assert summary(tmp_path / "out")["trips"] == 2


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        (["tiny", "--out", "tiny/trains.csv"], "is not a folder"),
        (["tiny", "--out", "tiny/trains.csv/below"], "is not a folder"),
        (["nowhere", "--out", "out"], "no file or folder called nowhere"),
        (["tiny"], "--out"),
        (["tiny", "--out", "out", "--set", "max_idle_min"], "SETTING=VALUE"),
        (["tiny", "--out", "out", "--set", "max_idle=5"], "did you mean max_idle_min?"),
        (["tiny", "--out", "out", "--set", "weight_idle=-1"], "is negative"),
        (["tiny", "--out", "out", "--time-limit", "inf"], "not a number"),
        (["tiny", "--out", "out", "--threads", "0"], "--threads"),
        (["tiny", "--out", "out", "--method", "magic"], "exact"),
    ],
)
def test_bad_input_is_refused_before_solving(hvcc, tmp_path, arguments, why):
    outcome = hvcc("solve", *arguments)
    assert outcome.status == 2 and why in outcome.err and "Solving" not in outcome.err
    assert not (tmp_path / "out").exists()


def test_the_exact_method_declines_a_large_dataset(hvcc):
    outcome = hvcc("solve", "a", "--out", "out", "--method", "exact")
    assert outcome.status == 2 and "exact method is for small datasets" in outcome.err


def test_check_lists_every_problem_and_warning_as_plain_text(hvcc, tmp_path):
    tiny.write_folder(
        tmp_path / "tiny",
        **tiny.swapped("trains", "8500", "[/red]\x1b[2J"),
        **tiny.swapped("components", "Mount Arthur", "Mount Arthr"),
        **tiny.swapped("load_points", "minutes_in", "minuts_in"),
    )
    outcome = hvcc("check", "tiny")
    assert outcome.status == 2 and "\x1b" not in outcome.err
    for expected in ("[/red]", "did you mean Mount Arthur?", "Warning: load_points"):
        assert expected in outcome.err


def test_check_tells_a_broken_rule_from_a_bad_file(hvcc, tmp_path):
    (tmp_path / "broken.csv").write_text(tiny.trips_csv(FIRST._replace(dumper="D2")))
    broken = hvcc("check", "tiny", "broken.csv")
    assert broken.status == 1 and "D2 with S1 cannot reach P1" in broken.out
    assert hvcc("check", "tiny", "tiny/trains.csv").status == 2
    assert hvcc("check", "tiny").status == 0


def test_a_folder_wins_over_the_sample_of_its_name(hvcc, tmp_path):
    assert "Synthetic small" in hvcc("check", "small").out
    tiny.write_folder(tmp_path / "small")
    assert "Tiny" in hvcc("check", "small").out


def test_an_unforeseen_failure_is_a_message_too(hvcc, monkeypatch):
    monkeypatch.setattr("hvcc_planner.cli.inputs.read_schedule", lambda *_, **__: 1 / 0)
    outcome = hvcc("check", "tiny", "tiny")
    assert outcome.status == 2 and "HVCC_DEBUG" in outcome.err


def test_the_dashboard_is_private_unless_told_otherwise(hvcc, monkeypatch):
    launches = []
    monkeypatch.setattr("streamlit.web.cli.main", lambda flags, **_: launches.append(flags))
    assert hvcc().err == ""
    assert "no sign-in" in hvcc("--host", "192.0.2.1", "--port", 9000).err
    private, shared = map(set, launches)
    assert private >= {
        str(resources.APP),
        "--server.address=127.0.0.1",
        "--browser.gatherUsageStats=false",
        "--server.showEmailPrompt=false",
    }
    assert shared >= {"--server.address=192.0.2.1", "--server.port=9000"}


def test_starting_up_loads_no_heavy_library():
    script = "import sys, hvcc_planner.cli; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=tiny.ROOT, text=True)
    assert not {"streamlit", "plotly", "numba", "pandas"} & set(loaded.split())


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_keeps_the_best_so_far(hvcc, tmp_path):
    command = [sys.executable, "-m", "hvcc_planner.cli", "solve", "a", "--out", tmp_path / "out"]
    command += ["--time-limit", "300", "--threads", "1"]
    with subprocess.Popen(command, cwd=tiny.ROOT, stderr=subprocess.PIPE, text=True) as solving:
        next(line for line in solving.stderr if "gap" in line)
        solving.send_signal(signal.SIGINT)
        assert solving.wait() == 0
    assert summary(tmp_path / "out")["status"] == "stopped"
    assert hvcc("check", "a", "out").status == 0

import json
import re
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import psutil
import pytest
from distributed import Client

import hvcc_core
from hvcc_core.studies import batch
from hvcc_planner import resources

SWEEP = ("sweep", "small", "--out", "out", "--iterations", 3, "--no-save")
PATIENCE = 120
MANUAL = (resources.ROOT / "docs" / "command-line.md").read_text("utf-8")


def finished_runs(hvcc):
    """sweep.csv, once each of its rows is seen to agree with a valid schedule in its folder."""
    table = pd.read_csv("out/sweep.csv")
    for row in table.to_dict("records"):
        folder = Path("out", row["folder"])
        summary = json.loads((folder / "summary.json").read_text())
        expected = {name: summary[name] for name in ("objective", "bound", "tonnes")}
        expected |= summary["terms"]
        assert {name: row[name] for name in expected} == pytest.approx(expected)
        limit = f"max_idle_min={row.get('max_idle_min', 120)}"
        assert hvcc("check", "small", folder / "schedule.csv", "--set", limit).status == 0
    return table


def test_a_grid_gets_a_row_and_a_folder_for_each_point(hvcc):
    assert hvcc(*SWEEP, "--vary", "weight_idle=0,2", "--vary", "max_idle_min=20,120").status == 0
    settings = finished_runs(hvcc)[["weight_idle", "max_idle_min"]]
    assert settings.to_numpy().tolist() == [[0, 20], [0, 120], [2, 20], [2, 120]]


@pytest.mark.parametrize(("mishap", "status"), [("failure", 2), ("interrupt", 130)])
def test_a_broken_off_sweep_keeps_its_finished_runs(hvcc, monkeypatch, mishap, status):
    def second_goes_wrong(dataset, stop, **options):
        if dataset.settings.weights.idle == 1:
            if mishap == "interrupt":
                signal.raise_signal(signal.SIGINT)
                stop.wait(PATIENCE)
            raise RuntimeError("planted")
        return hvcc_core.solve(dataset, **options)

    monkeypatch.setattr(batch, "solve", second_goes_wrong)
    ended = hvcc(*SWEEP, "--vary", "weight_idle=0,1", "--threads", 1)
    assert ended.status == status
    assert "1 of 2 runs finished" in ended.err
    assert list(finished_runs(hvcc)["weight_idle"]) == [0]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        (["weight_idle"], "SETTING=V1,V2"),
        (["weight_idle=1,lots"], "1,lots"),
        (["speed=1"], "choose from weight_throughput"),
        (["weight_idle=1", "weight_idle=2"], "twice"),
    ],
)
def test_a_bad_grid_is_refused_before_anything_is_written(hvcc, vary, words):
    refused = hvcc(*SWEEP, *(f"--vary={text}" for text in vary))
    assert (refused.status, Path("out").exists()) == (2, False)
    assert words in refused.err


def test_an_address_with_no_scheduler_is_named(hvcc, monkeypatch):
    monkeypatch.setattr(batch, "CLUSTER_WAIT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        refused = hvcc(*SWEEP, "--vary", "weight_idle=0", "--scheduler", address)
    assert refused.status == 2
    assert f"no Dask scheduler answers at {address}" in refused.err


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def dask(tmp_path):
    """Starts `dask scheduler` or `dask worker` as a real process, with the manual's options."""
    processes = []

    def start(role, *arguments):
        [options] = re.findall(rf"^dask {role} (?:tcp:\S+)?(.*)", MANUAL, re.MULTILINE)
        command = [sys.executable, "-m", "dask", role, *options.split(), *arguments]
        command.append(f"--scheduler-file={tmp_path / 'scheduler.json'}")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        processes.append(subprocess.Popen(command, cwd=resources.APP.parent, **quiet))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


def listening_on(process):
    sockets = psutil.Process(process.pid).net_connections()
    return {one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN}


def test_a_cluster_finishes_the_sweep_when_a_worker_is_killed(hvcc, dask, tmp_path):
    vary = ("--vary", "weight_idle=0,1,2,3")
    assert hvcc(*SWEEP, *vary).status == 0  # which also compiles the solver for the workers
    local = finished_runs(hvcc)
    Path("out/sweep.csv").unlink()

    scheduler = dask("scheduler", "--port=0")
    victim, _ = (dask("worker", "--no-nanny", "--nworkers=1", f"--name={n}") for n in "AB")
    with Client(scheduler_file=tmp_path / "scheduler.json", timeout=PATIENCE) as client:
        client.wait_for_workers(2, PATIENCE)
        assert listening_on(scheduler) == listening_on(victim) == {"127.0.0.1"}
        workers = client.scheduler_info()["workers"]
        [doomed] = [address for address, worker in workers.items() if worker["name"] == "A"]
        on_cluster = (*SWEEP, "--scheduler", client.scheduler.address)

        def kill_mid_run(process, worker):
            wait_for(lambda: any(client.processing(worker).values()))
            process.kill()

        with ThreadPoolExecutor() as pool:
            killed = pool.submit(kill_mid_run, victim, [doomed])
            assert hvcc(*on_cluster, *vary).status == 0
            killed.result()
            assert list(finished_runs(hvcc)["objective"]) == pytest.approx(list(local["objective"]))

            pool.submit(kill_mid_run, scheduler, None)
            lost = hvcc(*on_cluster, "--vary", "weight_idle=" + ",".join(map(str, range(50))))
    assert lost.status == 2
    assert "scheduler was lost" in lost.err

"""Measures reading a dataset, and refusing one that is over a limit.

    python -m benchmarks.reading [DATASET ...]

With no arguments it reads sample `a`, and `a` repeated to ten times its paths and orders. Each
reading runs in a fresh process, so no cache is warm; imports are not counted.
"""

import dataclasses
import multiprocessing
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from hvcc_core import Dataset, read_dataset, write_dataset
from hvcc_core.clock import MINUTES_PER_DAY
from hvcc_core.data import size_limits
from hvcc_core.dataset import Table
from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.reader import examine
from hvcc_core.io.writer import dataset_files
from hvcc_core.records import TrainPath
from hvcc_planner import resources

REPEATS = 3


def repeated(dataset: Dataset, times: int) -> Dataset:
    def later(path: TrainPath, copy: int) -> TrainPath:
        shift = copy * 3 * MINUTES_PER_DAY
        passes = tuple((junction, at + shift) for junction, at in path.passes)
        return TrainPath(f"{path.name}-{copy}", path.port + shift, passes)

    copies = range(times)
    return dataset.replace(
        forward_paths=Table(later(p, n) for n in copies for p in dataset.forward_paths.values()),
        return_paths=Table(later(p, n) for n in copies for p in dataset.return_paths.values()),
        components=Table(
            dataclasses.replace(component, name=f"{component.name}-{n}")
            for n in copies
            for component in dataset.components.values()
        ),
    )


def standard_cases(folder: Path) -> Iterator[Path]:
    a = read_dataset(resources.samples()["a"])
    for name, dataset in (("a", a), ("a-times-ten", repeated(a, 10))):
        for suffix in ("", ".xlsx"):
            write_dataset(dataset, folder / f"{name}{suffix}")
            yield folder / f"{name}{suffix}"
    files = dataset_files(a)
    for name, change in {
        "too-large-unzipped": {"notes.txt": bytes(size_limits.UNZIPPED_BYTES)},
        "too-many-rows": {"stackers.csv": b"stacker" + b"\nS" * 20_000_000},
        "too-many-cells": {"stackers.csv": b"stacker" + (b",ab" * 400 + b"\n") * 40_000},
        "mistyped-year": {"return_paths.csv": files["return_paths.csv"].replace(b"2027", b"2127")},
    }.items():
        (folder / f"{name}.zip").write_bytes(zip_bytes(files | change))
        yield folder / f"{name}.zip"


def read_once(path: Path) -> tuple[float, bool]:
    start = time.perf_counter()
    reading = examine(path)
    return time.perf_counter() - start, reading.dataset is not None


def main() -> None:
    print("| Dataset | Outcome | Median seconds |\n|---|---|---|")
    fresh_processes = multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1)
    with tempfile.TemporaryDirectory() as folder, fresh_processes as pool:
        for path in list(map(Path, sys.argv[1:])) or standard_cases(Path(folder)):
            runs = [pool.apply(read_once, (path,)) for _ in range(REPEATS)]
            seconds = statistics.median(seconds for seconds, _ in runs)
            print(f"| {path.name} | {'read' if runs[0][1] else 'refused'} | {seconds:.2f} |")


if __name__ == "__main__":
    main()

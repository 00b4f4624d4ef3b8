"""Measures reading a dataset, and refusing one that is over a limit.

    python -m benchmarks.reading [DATASET ...]

With no arguments it reads `a` and `tenfold`, as folders and as workbooks. Each reading
runs in a fresh process, so no cache is warm; imports are not counted.
"""

import multiprocessing
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.datasets import open_dataset
from hvcc_core import write_dataset
from hvcc_core.io.formats.archives import zip_bytes
from hvcc_core.io.reader import examine
from hvcc_core.io.schema import size_limits
from hvcc_core.io.writing.datasets import dataset_files

REPEATS = 3


def standard_cases(folder: Path) -> Iterator[Path]:
    a = open_dataset("a")
    for name, dataset in (("a", a), ("tenfold", open_dataset("tenfold"))):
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

"""Times `hvcc sweep` from start to exit for nine points on sample `a`.

python -m benchmarks.sweep_time [SECONDS_A_POINT]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

from hvcc_core.solver import warm_up

GRID = ["--vary", "weight_throughput=0.4,1,5", "--vary", "weight_idle=0,0.5,5"]


def main() -> None:
    warm_up()  # so that compiling is not timed
    limit = ["--time-limit", sys.argv[1]] if sys.argv[1:] else []
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-c", "from hvcc_planner.cli import main; main()", "sweep", "a"]
        started = time.perf_counter()
        subprocess.run(
            [*command, *GRID, *limit, "--threads=2", "--no-save", "--out", out], check=True
        )
        seconds = time.perf_counter() - started
        runs = pd.read_csv(Path(out) / "sweep.csv")
    print(
        f"{len(runs)} points in {seconds:.1f} s; median gap {runs['gap_percent'].median():.1f}%; "
        f"{(runs['found_by'] != runs['run']).sum()} improved by another point's schedule"
    )


if __name__ == "__main__":
    main()

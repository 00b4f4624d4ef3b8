"""Times the shortfall causes, which every `hvcc solve` works out after its search.

python -m benchmarks.shortfall_time NAME [SECONDS_TO_SOLVE]
"""

import sys
import time

import hvcc_core
from benchmarks.datasets import open_dataset


def main() -> None:
    dataset = open_dataset(sys.argv[1])
    result = hvcc_core.solve(dataset, time_limit=float(sys.argv[2]) if sys.argv[2:] else 10)
    started = time.perf_counter()
    causes = hvcc_core.shortfall(result.schedule)
    seconds = time.perf_counter() - started
    print(f"{len(causes)} short components, {result.roundtrips:,} roundtrips: {seconds:.2f} s")


if __name__ == "__main__":
    main()

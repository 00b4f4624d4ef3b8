"""Compiles every kernel into the cache: `python -m tests.warm_up`."""

from hvcc_core import Schedule, simulate
from hvcc_core.solver import warm_up
from tests.fixtures.hourly import railway

if __name__ == "__main__":
    warm_up("auto")
    warm_up("paper")
    simulate(Schedule.of(railway(), []), days=1)

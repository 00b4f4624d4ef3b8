"""Runs many solves side by side, one core each, on this computer or on a Dask cluster."""

import threading
from collections.abc import Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, ThreadPoolExecutor, wait
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from hvcc_core.schedules.result import Result
from hvcc_core.solver import available_cores, solve

CLUSTER_WAIT_SECONDS = 20
_POLL_SECONDS = 0.1


def solve_all(
    calls: Sequence[Mapping[str, Any]],
    *,
    threads: int | None = None,
    scheduler: str | None = None,
    stop: threading.Event | None = None,
) -> Generator[tuple[int, Result | str], None, None]:
    """Yield each call's place and its result, or why it failed, as it ends.

    A call is the keyword arguments of `solve`. Once `stop` is set the unfinished ones are
    dropped: half a search would not be comparable with the rest.
    """
    abandon = threading.Event()
    with _cluster(scheduler) if scheduler else _local(threads) as pool:
        # An event cannot travel to a worker, whose solve ends at its own limit instead.
        shared: dict[str, Any] = {"threads": 1, "stop": None if scheduler else abandon}
        pending = {pool.submit(solve, **call, **shared): place for place, call in enumerate(calls)}
        try:
            while pending:
                stopping = stop is not None and stop.is_set()
                done, _ = wait(pending, 0 if stopping else _POLL_SECONDS, FIRST_COMPLETED)
                for future in sorted(done, key=pending.__getitem__):
                    try:
                        outcome: Result | str = future.result()
                    except CancelledError:
                        outcome = "the connection to the scheduler was lost"
                    except Exception as why:  # one bad run must not cost the others
                        outcome = str(why) or type(why).__name__
                    yield pending.pop(future), outcome
                if stopping:
                    return
        finally:
            for future in pending:
                future.cancel()
            abandon.set()


def _local(threads: int | None) -> Executor:
    # Threads are enough, since the solver's kernels release the interpreter's lock.
    return ThreadPoolExecutor(threads or available_cores(), thread_name_prefix="solve")


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    """Run the solves on a Dask cluster.

    Dask hands a dead worker's solves to the others by itself.
    """
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise ValueError(
            "a scheduler needs Dask: install hvcc-planner with its `cluster` extra"
        ) from None
    try:
        client = distributed.Client(address, timeout=CLUSTER_WAIT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as why:
        raise ValueError(f"no Dask scheduler answers at {address}: {why}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=CLUSTER_WAIT_SECONDS)
        except TimeoutError:
            raise ValueError(
                "the scheduler has no workers: start some with "
                f"`dask worker {address} --no-dashboard --dashboard-address 127.0.0.1:0`"
            ) from None
        yield client.get_executor(pure=False)

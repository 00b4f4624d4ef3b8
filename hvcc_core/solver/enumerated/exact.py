"""Solving the integer programme with HiGHS, through SciPy."""

import contextlib
import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import milp

from hvcc_core.compiled.jit import Ints
from hvcc_core.solver.enumerated.fleets import name_trains
from hvcc_core.solver.enumerated.programme import MAGNIFY, build_programme, is_whole_objective
from hvcc_core.solver.formulation.columns import count_columns, list_columns
from hvcc_core.solver.formulation.instance import Instance
from hvcc_core.solver.formulation.packing import pack
from hvcc_core.solver.state import SolverState

QUICK_COLUMNS, QUICK_SECONDS = 300, 0.3  # worth a try before paying for another process
HANDOVER_SECONDS = 1.0  # for that process to start and to answer
FAILED = (
    "The process that proves the best schedule ended unexpectedly, perhaps for lack of memory. "
    "The schedule is valid and its bound is true, but it is not proven to be the best"
)


def leaders_of(instance: Instance) -> Ints:
    """For each train, the train that represents its class of interchangeable trains.

    A stability bonus belongs to one train, so with bonuses every train represents itself.
    """
    leader = instance.model.trains.leader
    return np.arange(len(leader), dtype=np.int32) if instance.has_bonuses else leader


def programme_size(instance: Instance) -> int:
    return count_columns(instance.model, np.unique(leaders_of(instance)))


class MipProcess:
    """HiGHS at work in the background. It cannot be interrupted, so it gets its own process."""

    def __init__(self, state: SolverState) -> None:
        self._state, self._leaders = state, leaders_of(state.instance)
        self._columns = list_columns(state.instance.model, np.unique(self._leaders))
        self._process: subprocess.Popen[bytes] | None = None
        self._waiter = ThreadPoolExecutor(1)
        self.is_over, self.has_failed = not len(self._columns), False
        if self.is_over:
            state.declare_optimal()
            return
        programme = build_programme(state.instance, self._leaders, self._columns)
        if len(self._columns) <= QUICK_COLUMNS:
            self.is_over = self._accept(milp(**programme, options=_options(QUICK_SECONDS)))
        if not self.is_over:
            script = Path(__file__).with_name("highs_worker.py")
            self._process = subprocess.Popen(
                [sys.executable, "-P", str(script)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
            options = _options(state.watch.seconds_left - HANDOVER_SECONDS)
            self._answer = self._waiter.submit(self._ask, programme | {"options": options})

    def _ask(self, arguments: dict[str, Any]) -> dict[str, Any] | None:
        assert self._process and self._process.stdin and self._process.stdout
        try:
            pickle.dump(arguments, self._process.stdin)
            self._process.stdin.flush()
            return dict(pickle.load(self._process.stdout))
        except (OSError, EOFError, pickle.UnpicklingError):
            return None  # It has died or was ended.

    def wait(self, seconds: float) -> None:
        """Wait up to this long for HiGHS, and pass its answer to the solver's state."""
        with contextlib.suppress(TimeoutError):
            answer = self._answer.result(seconds)
            self.is_over = True
            if answer:
                self._accept(answer)
            else:
                self.has_failed = True
                self._state.notes.append(FAILED)

    def _accept(self, answer: dict[str, Any]) -> bool:
        state = self._state
        is_optimal = bool(answer["status"] == 0)
        if answer["x"] is not None:
            chosen = self._columns[answer["x"][: len(self._columns)] > 0.5]
            # HiGHS is right only within a tolerance, so its trips are packed again exactly.
            trips = pack(
                state.instance.model, name_trains(state.instance.model, self._leaders, chosen)
            )
            state.offer_trips(trips)
            is_optimal &= len(trips) == len(chosen)
        if is_optimal and is_whole_objective(state.instance.model):
            state.declare_optimal()
        elif answer["status"] in (0, 1) and answer["mip_dual_bound"] is not None:
            state.offer_bound(-answer["mip_dual_bound"] / MAGNIFY)
        return is_optimal

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._waiter.shutdown()
            with contextlib.suppress(OSError), self._process:  # closes the pipes and reaps it
                pass


def _options(seconds: float) -> dict[str, float]:
    return {"mip_rel_gap": 0.0} | ({"time_limit": max(seconds, 0.05)} if seconds < math.inf else {})

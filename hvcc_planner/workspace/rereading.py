"""Reading a changed copy of the working dataset, whose departed trips are facts and not pins."""

from collections.abc import Mapping
from dataclasses import replace

from hvcc_core import Dataset, Problem
from hvcc_core.data import FIRST_ROW
from hvcc_core.io import Found, Reading, examine
from hvcc_core.operations import departed_trips, pinned_trips, resettled


def reread(before: Dataset, found: Found, settings: Mapping[str, object] | None = None) -> Reading:
    """As `examine`, but a change that hits a departed trip is met as a replan would meet it.

    A change that breaks one of the planner's own pins is still refused.
    """
    strict = examine(found, settings)
    if strict.dataset is not None or not departed_trips(before):
        return strict
    lenient = examine(found, settings, judge_fixed=False)
    if lenient.dataset is None:
        return lenient
    if lenient.dataset.fixed_trips != before.fixed_trips:  # so the fault may be in that edit
        return strict
    try:
        dataset, remarks = resettled(before, lenient.dataset)
    except ValueError as why:
        return replace(strict, problems=[Problem(str(why))])
    if lost := pinned_trips(before) - dataset.fixed:
        rows = {n for n, pin in enumerate(before.fixed_trips, FIRST_ROW) if pin.roundtrip in lost}
        own = [problem for problem in strict.problems if problem.row in rows]
        return replace(strict, problems=own or strict.problems)
    warnings = [*(Problem(remark) for remark in remarks), *lenient.warnings]
    return replace(lenient, dataset=dataset, warnings=warnings)

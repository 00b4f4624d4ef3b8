"""What more of each resource would be worth if only coal counted."""

import threading
from dataclasses import replace

from hvcc_core.dataset import Dataset
from hvcc_core.records import Weights
from hvcc_core.result import Price
from hvcc_core.solver.api import warm_up
from hvcc_core.solver.stopwatch import Abandoned, Stopwatch

_ONLY_COAL = Weights(throughput=1, equipment=0, idle=0, train_size=0, coverage=0)
_MOST_STEPS = 1500


def coal_prices(
    dataset: Dataset, seconds: float, stop: threading.Event | None = None
) -> tuple[Price, ...]:
    """The bound's multipliers after at most so many seconds, in loads of the largest train.

    A plan's own prices would not do, because they also count preferred equipment, idle time and
    every other weight.
    """
    from hvcc_core.solver.bound.hourly_prices import hourly_prices
    from hvcc_core.solver.bound.relaxation import Relaxation
    from hvcc_core.solver.formulation.index import Index
    from hvcc_core.solver.formulation.instance import Instance
    from hvcc_core.solver.pricing.network import build_network

    warm_up()
    orders = (replace(order, priority_factor=1.0) for order in dataset.components.values())
    plain = dataset.replace(components=orders).with_settings(weights=_ONLY_COAL)
    index = Index(plain, Stopwatch(stop=stop).checkpoint)
    try:
        if index.is_empty or not (instance := Instance(index)).model.trains.serves.any():
            return ()
    except Abandoned:
        return ()
    relaxation, watch = Relaxation(build_network(instance.model)), Stopwatch(stop=stop)
    volume = relaxation.start_volume(None)
    while volume.steps < _MOST_STEPS and watch.seconds < seconds and not watch.stopped:
        volume.step()
    return hourly_prices(instance, relaxation.duals(volume.multipliers))

import pytest

from hvcc_core import Outage
from hvcc_core.morning import OrderChange, disrupted
from tests.fixtures import tiny

OUTAGE = Outage("junction", "Drayton", 0, 60)


def test_an_outage_is_added_once_and_the_last_change_to_an_order_wins():
    changes = [OrderChange("C1", 0), OrderChange("C1", 8500), OrderChange("C2", 0)]
    dataset = disrupted(disrupted(tiny.read(), [OUTAGE, OUTAGE, *changes]), [OUTAGE])
    assert dataset.outages == (OUTAGE,)
    assert {name: order.tonnes for name, order in dataset.components.items()} == {
        "C1": 8500,
        "C2": 0,
    }


@pytest.mark.parametrize(
    ("disruption", "named"),
    [(OrderChange("C9", 1), "order C9"), (Outage("load_point", "Ulan", 0, 1), "load point Ulan")],
)
def test_a_disruption_of_something_unknown_is_refused_by_name(disruption, named):
    with pytest.raises(ValueError, match=f"has no {named}"):
        disrupted(tiny.read(), [disruption])

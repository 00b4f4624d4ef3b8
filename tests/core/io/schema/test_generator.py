import typing
from functools import cache

import pytest

from hvcc_core import generate_dataset, read_dataset, solve
from hvcc_core.io.generator import Bottleneck
from hvcc_planner.cli import main


def test_the_command_writes_the_same_dataset_for_the_same_seed(tmp_path):
    with pytest.raises(SystemExit, match="0"):
        main(["generate", "--out", str(tmp_path / "x.zip"), "--trains", "5", "--seed", "3"])
    assert read_dataset(tmp_path / "x.zip") == generate_dataset(trains=5, seed=3)
    assert generate_dataset(trains=5, seed=4).trains != generate_dataset(trains=5, seed=3).trains


def test_the_command_does_not_write_over_a_dataset(tmp_path, capsys):
    (tmp_path / "trains.csv").write_text("mine")
    with pytest.raises(SystemExit, match="2"):
        main(["generate", "--out", str(tmp_path)])
    assert "already" in capsys.readouterr().err
    assert (tmp_path / "trains.csv").read_text() == "mine"


def test_a_stream_of_ships_falls_due_over_the_days(tmp_path):
    with pytest.raises(SystemExit, match="0"):
        main(["generate", "--out", str(tmp_path / "x"), "--ships", "--days", "6", "--trains", "8"])
    dataset, day = read_dataset(tmp_path / "x"), 1440
    etas = [dataset.eta(order.stockpile) for order in dataset.components.values()]
    assert dataset.opens + day < min(etas) < dataset.opens + 5 * day
    assert dataset.opens + 7 * day < max(etas) < dataset.closes - 2 * day
    assert all(
        0 < dataset.eta(c.stockpile) - c.load_from <= 5 * day for c in dataset.components.values()
    )


@cache
def railed_share(trains=10, **options):
    dataset = generate_dataset(trains=trains, **options)
    result = solve(dataset, time_limit=None, iteration_limit=10, threads=1)
    return result.schedule.tonnes / dataset.demand


def test_tightness_decides_how_much_of_the_demand_can_be_railed():
    assert railed_share(tightness=0.4) > 0.95
    assert railed_share(tightness=3) < 0.6


@pytest.mark.parametrize("bottleneck", typing.get_args(Bottleneck)[1:])
def test_each_bottleneck_costs_tonnes(bottleneck):
    """Ten trains have two dumpers, and so few dumps at once that clashes cost nothing."""
    assert railed_share(20, tightness=2, bottleneck=bottleneck) < railed_share(20, tightness=2)


@pytest.mark.parametrize("option", [{"days": 0}, {"trains": 10**9}, {"tightness": 0}])
def test_an_impossible_size_is_named(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        generate_dataset(**option)

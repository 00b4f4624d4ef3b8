import dataclasses
import inspect
import re
import subprocess
import sys

import pytest

import hvcc_core
from hvcc_core import DatasetError, Train, solve
from tests.fixtures import ROOT
from tests.fixtures.everything import EVERYTHING


@pytest.mark.parametrize("name", hvcc_core.__all__)
def test_a_public_name_documents_its_arguments_and_result(name):
    thing = getattr(hvcc_core, name)
    text = inspect.getdoc(thing)
    described = {
        word
        for line in re.findall(r"^    ([\w, *]+):", text, re.M)
        for word in re.findall(r"\w+", line)
    }
    is_plain_error = thing is hvcc_core.ModelTooLargeError
    arguments = [] if is_plain_error else inspect.signature(thing).parameters
    assert [a for a in arguments if a not in {*described, "extra", "_duals", "_original"}] == []
    if inspect.isfunction(thing) and inspect.signature(thing).return_annotation is not None:
        assert "Returns:" in text


def test_a_table_of_the_wrong_records_is_refused_by_name():
    with pytest.raises(TypeError, match="dumpers must hold Dumper records"):
        dataclasses.replace(EVERYTHING, dumpers=[Train("T1", "X", 6000)])


def test_a_clock_time_in_place_of_a_plan_minute_gets_advice():
    trains = [*EVERYTHING.trains.values(), Train("T9", "X", 6000, "2027-03-01 06:00")]
    with pytest.raises(DatasetError, match=r"available_from.*Clock\.minute"):
        solve(EVERYTHING.replace(trains=trains))


def test_checking_loads_none_of_the_slow_libraries(tmp_path):
    (tmp_path / "none.csv").write_text(",".join(hvcc_core.Roundtrip._fields))
    code = f"""
import atexit, sys
from hvcc_planner.cli import main
atexit.register(lambda: print("loaded", {{"numba", "scipy", "pandas"}} & set(sys.modules)))
main(["check", "small", {str(tmp_path / "none.csv")!r}])
"""
    output = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert "is valid" in output and "loaded set()" in output

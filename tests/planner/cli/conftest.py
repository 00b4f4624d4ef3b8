from typing import NamedTuple

import pytest

from hvcc_planner.cli import main
from tests.fixtures import tiny


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def hvcc(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder that holds the tiny dataset as `tiny`."""
    monkeypatch.setenv("HVCC_HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    tiny.write_folder(tmp_path / "tiny")

    def run(*arguments):
        with pytest.raises(SystemExit) as ending:
            main([str(argument) for argument in arguments])
        return Outcome(ending.value.code, *capsys.readouterr())

    return run

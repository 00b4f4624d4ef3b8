import os
import subprocess
import sys

import pytest

from hvcc_core.compiled.cache import cache_folder
from tests.fixtures import ROOT

PROGRAM = """
from hvcc_core.compiled import jit

@jit.inline
def twice(x):
    return 2 * x

@jit.kernel
def answer(x):
    return twice(x)

print(answer(21), "loaded" if answer.stats.cache_hits else "compiled")
jit.CACHE.seal()
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    settings = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT)}

    def run():
        command = [sys.executable, tmp_path / "program.py"]
        return subprocess.check_output(command, env=os.environ | settings, text=True).strip()

    return run


def zero_the_middle(content):
    third = len(content) // 3
    return content[:third] + bytes(third) + content[2 * third :]


def test_a_damaged_file_is_a_miss_once(run, tmp_path):
    assert run() == "42 compiled"
    for pattern, damage in [
        ("*.nbi", lambda _: b""),
        ("*.nbc", zero_the_middle),
        ("checksums.json", lambda _: b"[1]"),
    ]:
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
        assert run() == "42 compiled"
    assert run() == "42 loaded"


def test_kernels_run_with_nowhere_to_cache(run, tmp_path):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert run() == "42 compiled"


def test_an_edit_deep_in_the_solver_gets_another_folder(tmp_path):
    (tmp_path / "solver/search").mkdir(parents=True)
    before = cache_folder(tmp_path)
    (tmp_path / "solver/search/moves.py").write_text("edited")
    assert cache_folder(tmp_path) != before


def test_kernels_that_check_their_indices_are_kept_apart(monkeypatch):
    monkeypatch.delenv("NUMBA_BOUNDSCHECK", raising=False)
    unchecked = cache_folder()
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "1")
    assert cache_folder() != unchecked

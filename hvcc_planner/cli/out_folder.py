"""The folder that a command writes its results into."""

import secrets
from collections.abc import Callable, Iterable
from itertools import count
from pathlib import Path

from hvcc_core.io import discard, nearest_existing, require_unlocked


def require_writable(folder: Path, names: Iterable[str] | None = None) -> None:
    """Find out before a long solve, and without making the folder, whether results can go there.

    `names` are the files that will change: by default, any that a solve or a replan writes.
    """
    from hvcc_planner.exports.result_files import FILE_NAMES

    try:
        nearest = nearest_existing(folder)
        if not nearest.is_dir():
            raise ValueError(f"--out {folder} cannot be used: {nearest} is not a folder")
        _probe(nearest)
    except OSError as error:
        raise ValueError(f"--out {folder} cannot be used: {error.strerror}") from None
    for name in FILE_NAMES if names is None else names:
        require_unlocked(folder / name)


def _probe(folder: Path) -> None:
    """Try making a file in a folder.

    This avoids `tempfile`, which on Windows retries a denied folder almost for ever.
    """
    path = folder / f".hvcc-{secrets.token_hex(6)}.tmp"
    probe = path.open("xb", buffering=0)
    try:
        with probe:
            probe.write(b"\0")
    finally:
        discard(path)


def write_beside(folder: Path, write: Callable[[Path], object]) -> str:
    """Rescue results that `folder` would not take into a new one like `results-2`, and say so."""
    if folder.name in ("", ".."):
        folder /= "results"
    try:
        names = (folder.with_name(f"{folder.name}-{number}") for number in count(2))
        spare = next(name for name in names if not name.exists())
        write(spare)
    except OSError:
        return "the results could not be written beside it either"
    return f"the results are in {spare} instead"

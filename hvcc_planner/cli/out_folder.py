"""The folder that a command writes its results into."""

import tempfile
from pathlib import Path


def require_writable(folder: Path) -> None:
    """Find out before a long solve, and without making the folder, whether results can go there."""
    from hvcc_planner.exports.result_files import FILE_NAMES

    try:
        nearest = next(p for p in (folder, *folder.parents) if p.exists() or p.is_symlink())
        if not nearest.is_dir():
            raise ValueError(f"--out {folder} cannot be used: {nearest} is not a folder")
        if taken := next((name for name in FILE_NAMES if (folder / name).is_dir()), None):
            raise ValueError(f"--out {folder} cannot be used: {taken} in it is a folder")
        with tempfile.TemporaryFile(dir=nearest, buffering=0) as probe:
            probe.write(b"\0")
    except OSError as error:
        raise ValueError(f"--out {folder} cannot be used: {error.strerror}") from None

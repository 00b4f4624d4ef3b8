"""Writing files all or nothing: a failure changes none, and none is ever seen half written."""

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from time import sleep

# Seconds between tries, two in all. A virus scanner or OneDrive holds a new file for a moment.
_PAUSES = (0.01, 0.02, 0.04, 0.08, 0.15, 0.2, 0.25, 0.25, 0.5, 0.5)


def write_atomically(path: Path, content: bytes | str) -> None:
    write_together({path: content})


def write_together(files: Mapping[Path, bytes | str | None]) -> None:
    """Give each file its content, or remove it if that is None.

    Raises:
        OSError: one file, which the message names, could not be changed, so none was.
    """
    with ExitStack() as tidy:
        drafts: dict[Path, Path] = {}
        backups: dict[Path, Path] = {}
        for path, content in files.items():
            require_unlocked(path)
            with _blaming(path):
                if content is not None:
                    _make_folder(path.parent, tidy)
                    drafts[path] = _temporary(path, tidy)
                    _write(drafts[path], content)
                if len(files) > 1 and path.exists():
                    backups[path] = _temporary(path, tidy)
                    _copy(path, backups[path])
        with ExitStack() as undo:
            for path in files:
                with _blaming(path):
                    _put(path, drafts.get(path))
                undo.callback(_restore, path, backups.get(path))
            undo.pop_all()


def require_unlocked(path: Path) -> None:
    """Raise OSError if there is a file that cannot be changed, as one open in Excel cannot."""
    with _blaming(path), suppress(FileNotFoundError):
        _retry_while_held(lambda: path.open("r+b").close())


def nearest_existing(folder: Path) -> Path:
    """The folder itself or its closest parent that exists. Raises OSError if none does."""
    for each in (folder, *folder.parents):
        if each.exists() or each.is_symlink():
            return each
    why = f"the drive or network share {folder.anchor} does not exist or is not connected"
    raise FileNotFoundError(errno.ENOENT, why)


def discard(path: Path) -> None:
    """Remove a temporary file. If that fails, the file is left and nothing is raised."""
    with suppress(OSError):
        _put(path, None)


def _retry_while_held(action: Callable[[], object]) -> None:
    for pause in _PAUSES:
        try:
            action()
            return
        except OSError as error:
            if not _is_refusal(error):
                raise
        sleep(pause)
    action()


def _is_refusal(error: OSError) -> bool:
    return isinstance(error, PermissionError) or error.errno == errno.EBUSY


def _make_folder(folder: Path, tidy: ExitStack) -> None:
    lineage = [folder, *folder.parents]
    for missing in reversed(lineage[: lineage.index(nearest_existing(folder))]):
        missing.mkdir(exist_ok=True)
        tidy.callback(_remove_if_empty, missing)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _temporary(beside: Path, tidy: ExitStack) -> Path:
    path = beside.with_name(f".hvcc-{secrets.token_hex(6)}.tmp")
    tidy.callback(discard, path)
    return path


def _write(path: Path, content: bytes | str) -> None:
    with path.open("xb") as file:
        file.write(content.encode() if isinstance(content, str) else content)
        file.flush()
        os.fsync(file.fileno())


def _copy(path: Path, backup: Path) -> None:
    _retry_while_held(lambda: shutil.copyfile(path, backup))
    with suppress(OSError):  # some shares keep no times or permissions
        shutil.copystat(path, backup)


def _put(path: Path, source: Path | None) -> None:
    if source is None:
        _retry_while_held(lambda: path.unlink(missing_ok=True))
    else:
        _retry_while_held(lambda: source.replace(path))


def _restore(path: Path, backup: Path | None) -> None:
    try:
        _put(path, backup)
    except OSError as error:  # it was opened in the instant since it was written
        message = f"only some files were written, and {path} could not be put back as it was"
        if backup is not None:
            kept = backup.replace(path.with_name(f"{path.name}.{secrets.token_hex(2)}.old"))
            message += f": its earlier contents are in {kept.name}"
        raise OSError(message) from error


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Report a failure as the user's file's, where the system would name a temporary one."""
    try:
        yield
    except OSError as error:
        plain = type(error)(f"{path} {_why(path, error)}")
        plain.errno = error.errno
        raise plain from None


def _why(path: Path, error: OSError) -> str:
    with suppress(OSError):
        if path.is_dir():
            return "is a folder, so no file can have that name"
        if _is_refusal(error) and path.exists() and os.access(path.parent, os.W_OK):
            if not os.access(path, os.W_OK):
                return "is read-only"
            return (
                "is open in another program, such as Excel or OneDrive, or is protected. Close it"
            )
    return f"cannot be written: {error.strerror or error}"

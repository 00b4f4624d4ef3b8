"""The folder of compiled kernels, in which a damaged file is only a miss.

Numba trusts its cache: it raises on an empty file and may crash on a corrupt one. So files are
*sealed* with checksums once written, and any that does not match is deleted before Numba looks.
"""

import hashlib
import json
import os
from contextlib import suppress
from pathlib import Path

import platformdirs

_CORE = Path(__file__).parents[1]
_PACKAGES_WITH_KERNELS = ("compiled", "simulation", "solver")


class KernelCache:
    def __init__(self, folder: Path) -> None:
        self.folder, self._manifest = folder, folder / "checksums.json"
        self._sealed: set[tuple[Path, int]] = set()

    def prepare(self) -> bool:
        """Delete cached files that differ from their record, and say whether the folder works."""
        try:
            checksums = dict(json.loads(self._manifest.read_bytes()))
        except (OSError, ValueError, TypeError):
            checksums = {}
        try:
            # Numba probes with tempfile, which retries a denied Windows folder almost for ever.
            self.folder.mkdir(parents=True, exist_ok=True)
            self._manifest.open("ab").close()
            for file in self._files():
                if (found := _checksum(file)) is None or found != checksums.get(self._key(file)):
                    file.unlink(missing_ok=True)
            self._sealed = self._stamps()
        except OSError:
            return False
        return True

    def seal(self) -> None:
        """Record the files that Numba has written since `prepare`, so that later runs trust them.

        If that fails, they are only compiled again.
        """
        with suppress(OSError):
            if (stamps := self._stamps()) != self._sealed:
                checksums = {self._key(file): _checksum(file) for file, _ in stamps}
                self._manifest.write_text(json.dumps(checksums))
                self._sealed = stamps

    def _files(self) -> list[Path]:
        return list(self.folder.rglob("*.nb[ic]"))

    def _stamps(self) -> set[tuple[Path, int]]:
        return {(file, file.stat().st_mtime_ns) for file in self._files()}

    def _key(self, file: Path) -> str:
        return file.relative_to(self.folder).as_posix()


def _checksum(file: Path) -> str | None:
    try:
        return hashlib.sha256(file.read_bytes()).hexdigest()
    except OSError:
        return None


def cache_folder(core: Path = _CORE) -> Path:
    """The folder for the compiled kernels of these sources.

    Each version of the sources has its own, because Numba misses an edit to a callee's file.

    Numba also ignores whether indices are checked, so such kernels get a folder of their own.
    """
    sources = sorted(
        file for name in _PACKAGES_WITH_KERNELS for file in (core / name).rglob("*.py")
    )
    version = hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()[:12]
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("hvcc-planner")
    is_checked = os.environ.get("NUMBA_BOUNDSCHECK", "0") != "0"
    return Path(base, f"kernels-{version}{'-checked' * is_checked}")

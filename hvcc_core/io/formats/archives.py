"""Opening a zip, which a workbook also is, without trusting it."""

import io
import lzma
import zipfile
import zlib

from hvcc_core.io.schema import size_limits
from hvcc_core.io.schema.problems import refusal

_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError)
_STREAMED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


def unzip(name: str, content: bytes) -> dict[str, bytes]:
    """The files in a zip by their paths, refusing one that would unpack beyond the limits."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if not member.filename.endswith("/")]
            if not (fault := _fault(members)):
                return {m.filename.replace("\\", "/"): _unpack(archive, m) for m in members}
    except (*_DAMAGE, NotImplementedError, OverflowError):
        raise refusal(f"{name} is damaged", suggestion="save or zip it again") from None
    raise refusal(f"{name} {fault}")


def _fault(members: list[zipfile.ZipInfo]) -> str | None:
    if len(members) > size_limits.FILES:
        return f"holds more than the limit of {size_limits.FILES:,} files"
    if sum(member.file_size for member in members) > size_limits.UNZIPPED_BYTES:
        return f"unzips to more than the limit of {size_limits.UNZIPPED_BYTES // 10**6} MB"
    if any(member.flag_bits & 1 for member in members):
        return "is protected by a password; save it without one"
    if any(member.compress_type not in _STREAMED for member in members):
        return "uses an unusual compression; zip it again with the standard method, Deflate"
    if len({member.filename for member in members}) < len(members):
        return "holds two files with the same name; zip it again"
    return None


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    # Asking for the stated size bounds the memory even if the zip lies about it.
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def zip_bytes(files: dict[str, bytes], *, compress: bool = True) -> bytes:
    """Files as a zip. The same files always give the same bytes."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, _STREAMED[compress])
    return out.getvalue()

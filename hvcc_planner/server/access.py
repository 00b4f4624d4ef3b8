"""Who can reach the dashboard: the address that it listens on, and its password."""

import codecs
import ipaddress
import os
import re
import socket
from collections.abc import Iterable
from pathlib import Path

PASSWORD, PASSWORD_FILE = "HVCC_PASSWORD", "HVCC_PASSWORD_FILE"
EVERY_ADDRESS = ("", "0.0.0.0", "::")
_HOST_PATTERN = re.compile(r"\*|(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*|[0-9a-f]*(:[0-9a-f]*){2,7}")


def is_loopback(address: str) -> bool:
    """Whether only this computer can reach a server that listens there."""
    if address in EVERY_ADDRESS:
        return False
    try:
        found = socket.getaddrinfo(address, None)
    except (OSError, UnicodeError):
        raise ValueError(f'"{address}" is not an address of this computer') from None
    return all(ipaddress.ip_address(place[0]).is_loopback for *_, place in found)


def proxy_names(allowed_hosts: Iterable[str]) -> list[str]:
    """The entries of Streamlit's `server.allowedHosts`. Raises ValueError if one is no name."""
    names = [entry.strip().lower().rstrip(".") for entry in allowed_hosts if entry.strip()]
    for name in names:
        if not _HOST_PATTERN.fullmatch(name):
            raise ValueError(
                f'"{name}" in STREAMLIT_SERVER_ALLOWED_HOSTS (server.allowedHosts) is not a host '
                "name. Give names such as plans.example.com, with spaces between them and with "
                "no https://, port or path"
            )
    return names


def own_names(address: str, *, has_proxies: bool) -> list[str]:
    """Patterns for the names that a server on this address answers to, apart from its proxies'."""
    local = ["localhost", "127.0.0.1", "::1", *([] if address in EVERY_ADDRESS else [address])]
    if is_loopback(address):
        return local
    # On a network, colleagues may know this computer by any name, unless the names are listed.
    return [*local, socket.gethostname()] if has_proxies else ["*"]


def url(address: str, port: int, *, secure: bool = False, path: str = "") -> str:
    host = "localhost" if address in EVERY_ADDRESS else address
    host = f"[{host}]" if ":" in host else host
    return f"{'https' if secure else 'http'}://{host}:{port}{path}"


def read_password() -> str | None:
    """The dashboard's password, if it has one.

    Raises ValueError if one was meant but cannot be had, so that no server starts open.
    """
    password, file = os.environ.get(PASSWORD), os.environ.get(PASSWORD_FILE)
    if file is not None:
        if password is not None:
            raise ValueError(f"give the password in {PASSWORD} or in a file, not both")
        password = _first_line(Path(file))
    if password is not None and not password.strip():
        raise ValueError(f"the password in {file or PASSWORD} is empty")
    return password


def _first_line(file: Path) -> str:
    try:
        content = file.read_bytes()
        is_wide = content.startswith(codecs.BOM_UTF16_LE)  # as PowerShell's > writes it
        lines = content.decode("utf-16" if is_wide else "utf-8-sig").splitlines()
    except OSError as error:
        raise ValueError(f"the password file {file} cannot be read: {error.strerror}") from None
    except UnicodeError:
        raise ValueError(f"the password file {file} is not UTF-8 text") from None
    return lines[0].strip() if lines else ""

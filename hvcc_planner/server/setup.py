"""What app.py gives to `st.App`, made from Streamlit's options and the password."""

import logging
import socket
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

import streamlit as st
from starlette.middleware import Middleware
from starlette.requests import Request
from starlette.responses import RedirectResponse
from starlette.routing import Route

from hvcc_planner.server import access
from hvcc_planner.server.guards import OwnSiteOnly, PasswordOnly
from hvcc_planner.server.ordering import OrderlyRequests


def server_options() -> dict[str, Any]:
    address = st.get_option("server.address") or ""
    try:
        password, is_private = access.read_password(), access.is_loopback(address)
        proxies = access.proxy_names(st.get_option("server.allowedHosts"))
    except ValueError as why:
        raise SystemExit(f"Error: {why}") from None
    names = access.own_names(address, has_proxies=bool(proxies))
    middleware = [Middleware(OwnSiteOnly, names, proxies)]
    if password is not None:
        middleware.append(Middleware(PasswordOnly, password))
    middleware.append(Middleware(OrderlyRequests))

    @asynccontextmanager
    async def lifespan(_: object) -> AsyncIterator[None]:
        _announce(address, _audience(is_private, password is not None))
        yield

    _leave_the_pages_folder_to_app_py()
    # Streamlit's default page has no address but the root.
    routes = [Route(f"{_base_path()}/solve", _to_the_default_page)]
    return {"middleware": middleware, "routes": routes, "lifespan": lifespan}


def _leave_the_pages_folder_to_app_py() -> None:
    """Make every address go through app.py from the first request.

    Until `st.navigation` is first called, Streamlit runs a script in pages/ without app.py.
    """
    logging.disable(logging.WARNING)  # it would remark that no page is being drawn
    st.navigation([st.Page(lambda: None)])
    logging.disable(logging.NOTSET)


def _to_the_default_page(request: Request) -> RedirectResponse:
    query = request.url.query
    return RedirectResponse(f"./?{query}" if query else "./")


def _base_path() -> str:
    return f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def _audience(is_private: bool, has_password: bool) -> str:
    who = "this computer only" if is_private else "anyone who can reach it"
    if has_password:
        return f"{who}, with the password"
    return who if is_private else f"{who}, with no sign-in. Set {access.PASSWORD} to need one"


def _announce(address: str, audience: str) -> None:
    """Print the dashboard's address.

    This replaces Streamlit's greeting, which misprints IPv6 and asks the web for our address.
    """

    def url(host: str) -> str:
        secure = bool(st.get_option("server.sslCertFile"))
        return access.url(host, st.get_option("server.port"), secure=secure, path=_base_path())

    lines = ["HVCC Planner is running. Ctrl-C stops it.", f"  URL: {url(address)}"]
    if address in access.EVERY_ADDRESS:
        lines.append(f"  Network URL: {url(socket.gethostname())}")
    print(*lines, f"  Open to {audience}.", sep="\n", flush=True)
    if not st.get_option("server.headless"):
        threading.Thread(target=webbrowser.open, args=[url(address)], daemon=True).start()

"""Middleware that stands before every page, WebSocket, download and upload."""

import asyncio
import base64
import secrets
from collections.abc import Sequence
from fnmatch import fnmatchcase
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send
from starlette.websockets import WebSocketClose

WRONG_PASSWORD_SECONDS = 0.5
_CHALLENGE = {"WWW-Authenticate": 'Basic realm="HVCC Planner", charset="UTF-8"'}
_OWN_SITE_ONLY = {
    "Content-Security-Policy": "frame-ancestors 'self'",
    "X-Frame-Options": "SAMEORIGIN",
    "Cross-Origin-Resource-Policy": "same-origin",
}


class OwnSiteOnly:
    """Refuses what another web site has the user's browser send, except for following a link.

    Such a request has that site as its Origin, is marked as foreign in Sec-Fetch-Site or, if the
    site has pointed its own name at this computer (DNS rebinding), has that name as its Host.
    Browsers send no such mark over plain HTTP on a network, so each answer also forbids them to
    show it in another site's frame or page.

    Args:
        names: patterns for the host names that the server answers to.
        proxies: the patterns in Streamlit's `server.allowedHosts`, which are answered to as well.
    """

    def __init__(self, app: ASGIApp, names: Sequence[str], proxies: Sequence[str]) -> None:
        self._app, self._names, self._proxies = app, names, proxies

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_for_own_site(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _OWN_SITE_ONLY.items():
                    MutableHeaders(scope=message).append(name, value)
            await send(message)

        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
        elif self._is_own(Headers(scope=scope)):
            await self._app(self._vouched_for(scope), receive, send_for_own_site)
        else:
            why = "The dashboard answers only at its own address, which it printed when it started."
            await _refusal(scope, 403, why)(scope, receive, send)

    def _is_own(self, headers: Headers) -> bool:
        host, origin = headers.get("host", ""), headers.get("origin")
        is_foreign = headers.get("sec-fetch-site") in ("same-site", "cross-site")
        if is_foreign and headers.get("sec-fetch-dest") != "document":
            return False
        return _matches(_name(f"//{host}"), [*self._names, *self._proxies]) and (
            origin in (None, f"http://{host}", f"https://{host}")
            or self._is_a_proxys_page(_name(origin or ""), host)
        )

    def _is_a_proxys_page(self, name: str, host: str) -> bool:
        """Whether a request comes from the dashboard's own page behind a proxy.

        A proxy may drop the port from the Host header, or put this server's address there.

        A wildcard vouches only for the name in that header, since others may own the rest.
        """
        is_listed = name in self._proxies or (name == host and _matches(name, self._proxies))
        return is_listed and not _matches(name, self._names)

    def _vouched_for(self, scope: Scope) -> Scope:
        """A request as Streamlit should see it, once the guard has let it in.

        Streamlit checks a WebSocket again, and takes the proxies for the whole list of names.

        That list cannot be added to once Streamlit has started, so it is given a name from it.
        """
        if scope["type"] != "websocket" or not self._proxies:
            return scope
        headers = MutableHeaders(raw=list(scope["headers"]))
        name = self._proxies[0].replace("*", "dashboard")
        headers["host"] = f"[{name}]" if ":" in name else name
        del headers["origin"]
        return {**scope, "headers": headers.raw}


class PasswordOnly:
    """Has the browser ask for the password. Any user name will do."""

    def __init__(self, app: ASGIApp, password: str) -> None:
        self._app, self._password = app, password.encode()
        # A cookie then stands in for it, since not every browser sends it with a WebSocket.
        self._token = secrets.token_urlsafe()
        self._turn = asyncio.Lock()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                cookie = f"{_cookie_name(scope)}={self._token}; Path=/; HttpOnly; SameSite=Strict"
                secure = "; Secure" if scope["scheme"] == "https" else ""
                MutableHeaders(scope=message).append("Set-Cookie", cookie + secure)
            await send(message)

        if scope["type"] == "lifespan" or self._has_cookie(scope):
            await self._app(scope, receive, send)
        elif await self._has_password(scope):
            await self._app(scope, receive, send_with_cookie)
        else:
            why = "The dashboard needs its password. Any user name will do."
            await _refusal(scope, 401, why, _CHALLENGE)(scope, receive, send)

    def _has_cookie(self, scope: Scope) -> bool:
        cookie = HTTPConnection(scope).cookies.get(_cookie_name(scope), "")
        return secrets.compare_digest(cookie.encode(), self._token.encode())

    async def _has_password(self, scope: Scope) -> bool:
        scheme, _, encoded = Headers(scope=scope).get("authorization", "").partition(" ")
        if scheme.lower() != "basic":
            return False
        try:
            _, _, given = base64.b64decode(encoded).partition(b":")
        except ValueError:
            return False
        async with self._turn:  # one guess at a time, and each wrong one holds up the next
            if not (right := secrets.compare_digest(given, self._password)):
                await asyncio.sleep(WRONG_PASSWORD_SECONDS)
        return right


def _cookie_name(scope: Scope) -> str:
    """The name of this port's cookie, since browsers share cookies between a computer's ports."""
    return f"hvcc_access_{scope['server'][1]}"


def _name(address: str) -> str:
    try:
        return urlsplit(address).hostname or ""
    except ValueError:
        return ""


def _matches(name: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(name, pattern.lower()) for pattern in patterns)


def _refusal(scope: Scope, status: int, why: str, headers: dict[str, str] | None = None) -> ASGIApp:
    if scope["type"] == "websocket":
        return WebSocketClose()
    return PlainTextResponse(why, status, headers)

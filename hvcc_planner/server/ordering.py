"""Keeps a click or a page change from being undone by the requests that cross it.

Each request from Streamlit's browser code names the page that the browser is showing and holds
every widget's value, and the server believes the last one. That goes wrong in three ways:

- Until the browser hears of a page change, its progress polls and its widgets still name the old
  page. They would bring that page back, or wipe the new one.
- A poll can hold a value that a redraw has just replaced, or a click that will be sent again.
- A request stops the run before it, even if that run has yet to act on its click.

Streamlit has no option for any of these, so this middleware reads the messages on the WebSocket.
"""

import asyncio
import time
from contextlib import suppress
from urllib.parse import urlsplit

from starlette.types import ASGIApp, Message, Receive, Scope, Send
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

LONGEST_WAIT_SECONDS = 10  # for one request to be taken up, before the next goes ahead regardless
QUIET_SECONDS = 2  # without polls after a click in a fragment, if the server ignores that click


class OrderlyRequests:
    """Passes each tab's requests on in turn, and for the page that the tab has changed to."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "websocket":
            connection = _Connection(receive, send)
            receive, send = connection.receive, connection.send
        await self._app(scope, receive, send)


class _Connection:
    """One tab's WebSocket. Pages are known by Streamlit's hashes of their addresses.

    The format of the messages is private to Streamlit, so one that cannot be read passes unchanged.
    """

    def __init__(self, receive: Receive, send: Send) -> None:
        self._receive, self._send = receive, send
        self._page = ""  # the page that the server is drawing or drew last
        self._drawn: set[str] = set()  # every page that the browser could still be showing
        self._pages: dict[str, str] = {}  # by address, where the default page's is ""
        self._frame_widgets: set[str] | None = None  # those that the last page change carried
        self._polled_last = False
        self._quiet_until = 0.0
        self._is_answering = False  # whether a run that the user asked for is under way
        self._taken_up = asyncio.Event()  # the last request's callbacks have run, on a known page
        self._taken_up.set()

    async def receive(self) -> Message:
        while True:
            message = await self._receive()
            with suppress(Exception):
                content = BackMsg.FromString(message["bytes"])
                if content.HasField("rerun_script"):
                    request = content.rerun_script
                    if not request.is_auto_rerun:
                        await self._take_turn(request)
                    elif self._may_poll(request):
                        request.ClearField("widget_states")
                    else:
                        continue  # the next poll makes up for it
                    self._polled_last = request.is_auto_rerun
                    return {**message, "bytes": content.SerializeToString()}
            return message

    async def send(self, message: Message) -> None:
        with suppress(Exception):
            self._note(ForwardMsg.FromString(message["bytes"]))
        await self._send(message)

    def _may_poll(self, poll: ClientState) -> bool:
        """Whether a progress poll may be passed on now.

        Any run that the user asked for may end in `st.switch_page`, so polls keep out of it.
        """
        return (
            self._taken_up.is_set()
            and not self._is_answering
            and time.monotonic() >= self._quiet_until
            and self._page in ("", poll.page_script_hash)
        )

    async def _take_turn(self, request: ClientState) -> None:
        """Wait until the last request is taken up, and point a late one at the new page."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self._taken_up.wait(), LONGEST_WAIT_SECONDS)
        if self._page and request.page_script_hash != self._page:
            if self._is_page_change(request):
                self._frame_widgets = _widgets(request)
            else:
                request.page_script_hash = self._page
        if request.fragment_id:
            self._quiet_until = time.monotonic() + QUIET_SECONDS
        else:
            self._is_answering = False
            self._taken_up.clear()

    def _is_page_change(self, request: ClientState) -> bool:
        """Whether the user chose the page that a request names, or it was merely still showing."""
        if request.fragment_id:
            return False
        address = urlsplit(request.context_info.url).path.rpartition("/")[2]
        showing = self._pages.get(address, self._pages[""])
        # Choosing the page that is still showing sends none of that page's own widgets.
        return (
            request.page_script_hash != showing
            or showing not in self._drawn
            or request.is_history_navigation
            or _widgets(request) == self._frame_widgets
        )

    def _note(self, content: ForwardMsg) -> None:
        match content.WhichOneof("type"):
            case "new_session":  # which is how every run starts
                self._is_answering = not self._polled_last
            case "navigation":
                self._taken_up.set()
                menu = content.navigation
                self._page = menu.page_script_hash
                self._drawn.add(self._page)
                self._pages = {
                    "" if page.is_default else page.url_pathname: page.page_script_hash
                    for page in menu.app_pages
                }
            case "script_finished" if content.script_finished != content.FINISHED_EARLY_FOR_RERUN:
                was_whole = content.script_finished != content.FINISHED_FRAGMENT_RUN_SUCCESSFULLY
                if was_whole and self._is_answering:  # it may have failed before it had a page
                    self._taken_up.set()
                self._is_answering, self._quiet_until = False, 0.0


def _widgets(request: ClientState) -> set[str]:
    return {widget.id for widget in request.widget_states.widgets}

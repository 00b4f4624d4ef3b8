"""Crossings that a browser cannot be made to produce on demand, played message by message."""

import asyncio

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from hvcc_planner.server import ordering

PAGES = [
    {"page_script_hash": name, "url_pathname": name, "is_default": name == "solve"}
    for name in ("solve", "plans", "schedule")
]
START = ForwardMsg(new_session={})
END = ForwardMsg(script_finished=ForwardMsg.FINISHED_SUCCESSFULLY)
SWITCH = ForwardMsg(script_finished=ForwardMsg.FINISHED_EARLY_FOR_RERUN)


def drawing(page):
    return ForwardMsg(navigation={"page_script_hash": page, "app_pages": PAGES})


def request(page, path, **more):
    context = {"url": f"http://localhost{path}"}
    return BackMsg(rerun_script={"page_script_hash": page, "context_info": context, **more})


def poll(page):
    return request(page, f"/{page}", fragment_id="status", is_auto_rerun=True)


def passed_on(*messages):
    """The pages named by the requests that reach Streamlit, as these messages go both ways."""
    pages, waiting = [], []

    async def from_browser():
        return {"bytes": waiting.pop().SerializeToString()} if waiting else {}

    async def to_browser(_):
        pass

    async def streamlit(_, receive, send):
        for message in messages:
            if isinstance(message, ForwardMsg):
                await send({"bytes": message.SerializeToString()})
                continue
            waiting.append(message)
            if content := (await receive()).get("bytes"):
                pages.append(BackMsg.FromString(content).rerun_script.page_script_hash)

    asyncio.run(
        ordering.OrderlyRequests(streamlit)({"type": "websocket"}, from_browser, to_browser)
    )
    return pages


def test_a_button_that_switches_page_is_not_undone_by_polls_or_a_double_click():
    click = request("plans", "/plans")
    assert passed_on(
        *(click, poll("plans"), START, drawing("plans"), poll("plans"), SWITCH, poll("plans")),
        *(START, drawing("schedule"), END, poll("plans"), poll("schedule"), click),
    ) == ["plans", "schedule", "schedule"]


@pytest.mark.parametrize("path", ["/plans", "/plans/"])
def test_a_page_can_be_opened_under_a_base_path_of_the_same_name(path):
    opened = request("solve", path), START, drawing("solve"), END
    assert passed_on(*opened, request("plans", path)) == ["solve", "plans"]


def test_polls_go_on_after_a_run_that_fails_before_it_has_a_page():
    assert passed_on(request("plans", "/plans"), START, END, poll("plans")) == ["plans", "plans"]


def test_a_request_that_is_never_answered_does_not_block_the_next(monkeypatch):
    monkeypatch.setattr(ordering, "LONGEST_WAIT_SECONDS", 0)
    assert passed_on(request("solve", "/"), request("plans", "/")) == ["solve", "plans"]

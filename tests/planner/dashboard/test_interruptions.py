"""An open tab loses nothing when its session, or the whole server, goes away."""

from playwright.sync_api import expect

from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import add_outage, go_to, press, settle, status

KEEP_SOCKET = """window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); window.socket = this; }
};"""


def connection(page, state):
    page.wait_for_selector(f'[data-test-connection-state="{state}"]')


def test_disruptions_and_the_next_click_survive_going_offline_and_a_restart(browser, tmp_path):
    with harness.Server(tmp_path, STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as server:
        page = harness.blank_page(browser)
        page.add_init_script(KEEP_SOCKET)
        page.goto(f"{server.url}/data")
        harness.load_sample(page, "small")
        go_to(page, "Solve")
        harness.solve(page, seconds=1)
        go_to(page, "Morning")
        remove = page.get_by_role("button", name="Remove")
        for dumper in range(3):
            add_outage(page, dumper)
            settle(page)

        def offline():
            page.context.set_offline(True)
            page.evaluate("socket.close()")
            page.wait_for_timeout(2500)  # longer than the server keeps a session
            page.context.set_offline(False)

        def restart():
            other = page.context.new_page()  # which becomes the tab that was used last
            other.goto(f"{server.url}/morning")
            press(other, "Remove")
            expect(other.get_by_role("button", name="Remove")).to_have_count(1)
            other.close()
            server.restart()

        for interrupt, left in ((offline, 2), (restart, 1)):
            page.evaluate("window.lost = socket")
            interrupt()
            page.wait_for_function("socket !== lost && socket.readyState === WebSocket.OPEN")
            connection(page, "CONNECTED")
            page.wait_for_timeout(500)  # as a person would, to see that it is back
            settle(page)
            remove.first.click()
            expect(remove).to_have_count(left)
            expect(status(page)).to_contain_text("Synthetic small")
        page.context.close()

"""An open tab loses nothing when its session, or the whole server, goes away."""

from playwright.sync_api import expect

from tests.planner.dashboard import harness
from tests.planner.dashboard.harness import go_to, press, settle

KEEP_SOCKET = """window.WebSocket = class extends WebSocket {
    constructor(...given) { super(...given); window.socket = this; }
};"""


def connection(page, state):
    page.wait_for_selector(f'[data-test-connection-state="{state}"]')


def add_outage(page, dumper):
    page.get_by_label("What is out").click()
    page.get_by_role("option").nth(dumper).click()
    press(page, "Add outage")


def test_disruptions_and_the_next_click_survive_going_offline_and_a_restart(browser, tmp_path):
    with harness.Server(tmp_path, STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL="1") as server:
        page = harness.open_browser(browser, f"{server.url}/data")
        page.add_init_script(KEEP_SOCKET)
        page.reload()
        harness.load_sample(page, "small")
        status = page.locator(".st-key-status")
        expect(status).to_contain_text("Synthetic small")
        go_to(page, "Solve")
        harness.solve(page, seconds=1)
        go_to(page, "Replan")
        remove = page.get_by_role("button", name="Remove")
        for dumper in range(3):
            add_outage(page, dumper)
            expect(remove).to_have_count(dumper + 1)
            settle(page)

        def offline():
            page.context.set_offline(True)
            page.evaluate("socket.close()")
            page.wait_for_timeout(2500)  # longer than the server keeps a session
            page.context.set_offline(False)

        def restart():
            other = page.context.new_page()  # the cookie now names another tab's workspace
            other.goto(f"{server.url}/data")
            harness.load_sample(other, "a")
            expect(other.locator(".st-key-status")).to_contain_text("Synthetic a")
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
            expect(status).to_contain_text("Synthetic small")
        page.context.close()

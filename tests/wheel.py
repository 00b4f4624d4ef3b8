"""Builds the wheel, installs it with no extras, and uses it away from the checkout.

python -m tests.wheel
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.planner.dashboard import harness


class InstalledServer(harness.Server):
    def __init__(self, hvcc: Path, folder: Path) -> None:
        super().__init__(folder)
        self.hvcc, self.folder = hvcc, folder

    def command(self) -> list[str]:
        return [str(self.hvcc), "--no-browser", f"--port={self.port}"]


def run(folder: Path, *command: object) -> None:
    environment = os.environ | {"HVCC_HOME": str(folder)}
    subprocess.run([*map(str, command)], cwd=folder, env=environment, check=True)


def install(folder: Path) -> Path:
    """Returns the `hvcc` command."""
    uv = sys.executable, "-m", "uv", "--quiet"
    run(folder, *uv, "build", "--wheel", "--out-dir=.", harness.ROOT)
    venv.create(folder / "venv")
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    run(folder, *uv, "pip", "install", "--python=venv", *folder.glob("*.whl"))
    return scripts / "hvcc"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        hvcc = install(folder)
        run(folder, hvcc, "solve", "small", "--out=out", "--iterations=3", "--workbook", "--report")
        run(folder, hvcc, "check", "small", "out/plan.xlsx")
        with InstalledServer(hvcc, folder) as server, sync_playwright() as playwright:
            page = harness.open_browser(harness.launch_chromium(playwright), server.url)
            expect(page.locator(".st-key-status")).to_contain_text("Synthetic ships")
            # The button is there unless the wheel's own Streamlit configuration was read.
            expect(page.get_by_role("button", name="Deploy")).to_have_count(0)
    print("The wheel installs, solves and serves the dashboard.")


if __name__ == "__main__":
    main()

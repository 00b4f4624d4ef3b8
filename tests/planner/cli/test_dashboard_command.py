import os

import pytest

from hvcc_planner.server import access


@pytest.fixture
def passwords(hvcc, monkeypatch):
    """The password of each server that would have started."""
    seen = []
    monkeypatch.setattr("os.environ", dict(os.environ))  # the command adds to it
    monkeypatch.setattr(
        "streamlit.web.cli.main", lambda *_, **__: seen.append(access.read_password())
    )
    return seen


def test_a_password_file_reaches_the_server(hvcc, passwords, tmp_path):
    (tmp_path / "secret").write_text("sesame\n")
    ended = hvcc("--host", "192.0.2.1", "--password-file", "secret")
    assert passwords == ["sesame"]
    assert "unencrypted" in ended.err and "no sign-in" not in ended.err


def test_no_server_starts_without_the_password_that_was_meant(hvcc, passwords):
    refused = hvcc("--password-file", "missing")
    assert (refused.status, passwords) == (2, []) and "missing cannot be read" in refused.err

import pytest


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test may touch the saved plans of whoever runs it."""
    monkeypatch.setenv("HVCC_HOME", str(tmp_path_factory.mktemp("home")))

import pytest


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test may touch the saved plans of whoever runs it."""
    monkeypatch.setenv("HVCC_HOME", str(tmp_path_factory.mktemp("home")))


def pytest_collection_modifyitems(items):
    """A busy machine can make a browser lose a click. The summary counts each second try."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.flaky(reruns=1))

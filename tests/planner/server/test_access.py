import pytest

from hvcc_planner.server import access


@pytest.mark.parametrize("address", ["127.0.0.1", "127.0.0.2", "localhost", "::1"])
def test_loopback_is_private(address):
    assert access.is_loopback(address)


@pytest.mark.parametrize("address", ["", "0.0.0.0", "::", "192.0.2.1"])
def test_any_other_address_is_shared(address):
    assert not access.is_loopback(address)


@pytest.mark.parametrize(
    ("address", "url"),
    [("::1", "http://[::1]:80"), ("::", "http://localhost:80"), ("mine", "http://mine:80")],
)
def test_an_address_as_a_browser_takes_it(address, url):
    assert access.url(address, 80) == url


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_password_file_as_windows_writes_it(tmp_path, monkeypatch, encoding):
    (tmp_path / "secret").write_bytes("two wörds \r\n".encode(encoding))
    monkeypatch.setenv(access.PASSWORD_FILE, str(tmp_path / "secret"))
    assert access.read_password() == "two wörds"


@pytest.mark.parametrize(
    ("environment", "why"),
    [
        ({access.PASSWORD: ""}, "HVCC_PASSWORD is empty"),
        ({access.PASSWORD_FILE: "blank"}, "blank is empty"),
        ({access.PASSWORD_FILE: "missing"}, "missing cannot be read"),
        ({access.PASSWORD_FILE: "binary"}, "not UTF-8"),
        ({access.PASSWORD_FILE: "blank", access.PASSWORD: "word"}, "not both"),
    ],
)
def test_a_password_that_cannot_be_had_is_an_error(tmp_path, monkeypatch, environment, why):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "blank").write_text("\n")
    (tmp_path / "binary").write_bytes(b"\x80")
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(ValueError, match=why):
        access.read_password()

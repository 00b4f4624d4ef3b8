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


@pytest.mark.parametrize(
    "entry",
    ["https://plans.test", "plans.test:8443", "a.test,b.test", "plans.test/hvcc", "p*.test"],
)
def test_an_allowed_host_that_could_never_match_is_an_error(entry):
    with pytest.raises(ValueError, match="is not a host name") as refusal:
        access.proxy_names(["good.test", entry])
    assert entry in str(refusal.value)


def test_allowed_hosts_are_read_as_streamlit_reads_them():
    entries = [" Plans.Test. ", "", "*.rail.test", "*", "192.0.2.1", "::1"]
    assert access.proxy_names(entries) == ["plans.test", "*.rail.test", "*", "192.0.2.1", "::1"]


def test_on_a_network_a_list_of_hosts_leaves_only_the_printed_names_beside_it(monkeypatch):
    monkeypatch.setattr("socket.gethostname", lambda: "desk")
    assert access.own_names("0.0.0.0", has_proxies=False) == ["*"]
    assert access.own_names("0.0.0.0", has_proxies=True) == [
        "localhost",
        "127.0.0.1",
        "::1",
        "desk",
    ]
    assert "192.0.2.1" in access.own_names("192.0.2.1", has_proxies=True)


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

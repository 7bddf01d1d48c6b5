"""A secrets file, however it was saved, either gives its password or keeps the dashboard closed."""

import urllib.request

import pytest

from gpsched.dashboard.access import password_for
from gpsched.errors import InputError
from tests.dashboard.server import open_app, serve

PASSWORD = "洛川苹果 cold chain"
LINE = f'GPSCHED_PASSWORD = "{PASSWORD}"\r\n'


@pytest.fixture
def secrets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GPSCHED_PASSWORD", raising=False)
    (tmp_path / ".streamlit").mkdir()
    return tmp_path / ".streamlit" / "secrets.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gbk"])
def test_the_password_is_read_in_any_encoding(secrets, encoding):
    secrets.write_bytes(f"# 办公室的密码\r\n{LINE}".encode(encoding))
    assert password_for("localhost") == PASSWORD


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("secrets.toml.txt", LINE),
        ("secrets.toml", f"[other]\nkey = 1\n{LINE}"),
        ("secrets.toml", LINE.lower()),
    ],
)
def test_a_password_that_is_slightly_misplaced_still_counts(secrets, name, text):
    secrets.with_name(name).write_bytes(text.encode())
    assert password_for("localhost") == PASSWORD


@pytest.mark.parametrize(
    "content",
    [
        b"GPSCHED_PASSWORD = hush hush",
        "GPSCHED_PASSWORD = “hush hush”".encode(),
        b'GPSCHED_PASSWORD = "hush\\hush"',
        b'GPSCHED_PASSWORD = "hush',
        b'GPSCHED_PASSWORD = "hush"\nGPSCHED_PASSWORD = "hush hush"',
        'GPSCHED_PASSWORD = "hush hush"'.encode("utf-16")[:-1],
        bytes(40),
    ],
)
def test_a_file_that_cannot_be_read_closes_even_localhost_and_is_not_quoted(secrets, content):
    secrets.write_bytes(content)
    with pytest.raises(InputError, match=r"secrets\.toml.*stays closed") as refusal:
        password_for("localhost")
    assert "hush" not in str(refusal.value)


def test_a_file_that_cannot_be_opened_closes_the_pages(secrets):
    secrets.mkdir()
    app = open_app("farms")
    assert "stays closed" in app.error[0].value and "workspace" not in app.session_state


def test_the_server_starts_with_a_file_that_streamlit_cannot_decode(secrets, tmp_path):
    secrets.write_bytes(LINE.encode("utf-16"))
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with serve(tmp_path) as server:
        assert direct.open(f"{server.url}/_stcore/health", timeout=60).status == 200
    assert b"Traceback" not in (tmp_path / "server.log").read_bytes()

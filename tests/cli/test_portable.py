"""Starting and stopping as the portable folder's scripts do, and what differs on Windows."""

import errno
import json
import os
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from types import SimpleNamespace

import pytest

from gpsched import cli
from gpsched.cli import portable
from gpsched.cli.app import announce_data_folder
from gpsched.storage import Store, data_folder

PATIENCE_S = 180
# Starts the dashboard, and prints the address in place of opening a browser.
FIRST_CLICK = """
import sys, webbrowser
from gpsched.cli import portable
webbrowser.open = lambda address: print(address, flush=True)
sys.exit(portable.main("start"))
"""


@pytest.fixture
def opened(monkeypatch):
    addresses = []
    monkeypatch.setattr(portable.webbrowser, "open", addresses.append)
    monkeypatch.setattr(portable, "serve", lambda *_args, **_options: pytest.fail("it served"))
    return addresses


def test_a_second_start_opens_the_first_dashboard_and_stop_ends_it(opened):
    data_folder().mkdir()
    # As a power cut leaves them.
    (data_folder() / "running.stop").touch()
    (data_folder() / "running.json").write_text("{", encoding="ascii")
    with subprocess.Popen([sys.executable, "-c", FIRST_CLICK], stdout=subprocess.PIPE, text=True) as first:
        try:
            address = first.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            assert (portable.main("start"), opened) == (0, [address])
            assert portable.main("stop") == 0
            assert first.wait(PATIENCE_S) == 0
        finally:
            first.kill()


def test_a_port_that_only_takes_connections_is_not_yet_ready():
    with socket.create_server(("127.0.0.1", 0)) as starting:
        assert not portable._is_ready(starting.getsockname()[1])


def test_an_older_copy_that_still_runs_is_named_and_not_opened(opened, capsys):
    with closing(portable.Instance(data_folder())) as older, socket.create_server(("127.0.0.1", 0)) as server:
        assert older.claim()
        announced = {"port": server.getsockname()[1], "copy": "D:/gpsched-0.9"}
        (data_folder() / "running.json").write_text(json.dumps(announced), encoding="ascii")
        assert (portable.main("start"), opened) == (cli.BAD_INPUT, [])
    assert "D:/gpsched-0.9: Another copy" in capsys.readouterr().err


def test_a_data_folder_that_cannot_be_written_is_named(opened, capsys):
    data_folder().write_text("a file in its place", encoding="ascii")
    assert portable.main("start") == cli.BAD_INPUT
    assert "GPSCHED_DATA" in capsys.readouterr().err


def test_work_that_the_microsoft_stores_python_hid_is_found_once(tmp_path, capsys):
    def saved(path):
        with closing(sqlite3.connect(path)) as store:
            return store.execute("PRAGMA application_id").fetchone()[0]

    def hide(minor, age_s):
        folder = tmp_path / f"Packages/PythonSoftwareFoundation.Python.3.{minor}_x/LocalCache/Local/data"
        folder.mkdir(parents=True)
        with closing(sqlite3.connect(path := Store(folder).path)) as store:
            store.execute(f"PRAGMA application_id = {minor}")
        os.utime(path, (time.time() - age_s,) * 2)

    hide(11, 100), hide(12, 900)
    announce_data_folder()
    hide(13, 0)
    announce_data_folder()
    said = capsys.readouterr().err
    assert (saved(Store().path), said.count("was copied")) == (11, 1)
    assert f"kept in {data_folder().resolve()}" in said


@pytest.mark.parametrize(
    ("platform", "file", "closed"),
    [("win32", None, True), ("win32", "a?.csv", False), ("linux", None, False)],
)
def test_only_windows_calls_a_closed_pipe_an_invalid_argument(monkeypatch, platform, file, closed):
    monkeypatch.setattr(cli, "sys", SimpleNamespace(platform=platform, stdout=SimpleNamespace(isatty=bool)))
    assert cli._is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", file)) == closed

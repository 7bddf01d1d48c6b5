"""A connection to a server on loopback that a test can cut, as a laptop's sleep does."""

import socket
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit


class Connection:
    """Browsers go to `url`, and are passed on to the server."""

    def __init__(self, listener, server_url):
        self.url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        self._server_port = urlsplit(server_url).port
        self._sockets, self._is_cut = [], False
        self._answers_pass = threading.Event()
        self._answers_pass.set()
        threading.Thread(target=self._accept, args=[listener], daemon=True).start()

    def cut(self):
        self._is_cut = True
        while self._sockets:
            _close(self._sockets.pop())

    def mend(self):
        self._is_cut = False

    @contextmanager
    def answers_held(self):
        """What the server sends in the block arrives only after it, as on a slow line."""
        self._answers_pass.clear()
        try:
            yield
        finally:
            self._answers_pass.set()

    def _accept(self, listener):
        with suppress(OSError):
            while True:
                browser, _address = listener.accept()
                if self._is_cut:
                    _close(browser)
                    continue
                server = socket.create_connection(("127.0.0.1", self._server_port))
                self._sockets += browser, server
                for ends in ((browser, server), (server, browser, self._answers_pass)):
                    threading.Thread(target=_pass_on, args=ends, daemon=True).start()


@contextmanager
def connection_to(server_url):
    listener = socket.create_server(("127.0.0.1", 0))
    connection = Connection(listener, server_url)
    try:
        yield connection
    finally:
        _close(listener)
        connection.cut()


def _pass_on(source, target, gate=None):
    with suppress(OSError):
        while data := source.recv(65536):
            if gate:
                gate.wait()
            target.sendall(data)
    _close(target)


def _close(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
    end.close()

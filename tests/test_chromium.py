import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import Error

from tests.chromium import open_tab


def test_the_tests_browser_reaches_no_host_but_those_that_it_is_allowed(browser):
    hosts = set()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            hosts.add(self.headers["Host"].partition(":")[0])
            self.send_response(200)
            self.end_headers()

        def log_message(self, *_arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server, open_tab(browser) as tab:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        # Left to itself, Chromium would take this name to the same server.
        other = f"http://other.localhost:{server.server_port}/"
        try:
            tab.page.goto(f"http://127.0.0.1:{server.server_port}/")
            with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
                tab.page.goto(other)
        finally:
            server.shutdown()
    assert hosts == {"127.0.0.1"} and set(tab.blocked) == {other}

"""The manual's nginx example, in a real nginx on loopback, in front of a page that says what it sees."""

import os
import re
import shutil
import socket
import ssl
import subprocess
import sys

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from tests.dashboard.server import PATIENCE_S, ROOT, listening, unused_port

NGINX = shutil.which("nginx", path=os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"]))
pytestmark = pytest.mark.skipif(not NGINX, reason="nginx is not installed")

EXAMPLE = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text("utf-8"), re.DOTALL)[1]
BROWSER_ADDRESS, CLAIMED_ADDRESS = "127.0.0.2", "127.0.0.9"
PAGE = "import streamlit as st; st.text(f\"{st.context.ip_address} {st.context.headers['Host']}\")"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder with a certificate, and the port of the page."""
    folder, port = tmp_path_factory.mktemp("proxy"), unused_port()
    certificate = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout plans.key -out plans.crt"
    subprocess.run(["openssl", *certificate.split()], cwd=folder, check=True, capture_output=True)
    (folder / "page.py").write_text(PAGE, encoding="utf-8")
    shutil.copytree(ROOT / ".streamlit", folder / ".streamlit", ignore=shutil.ignore_patterns("secrets*"))
    flags = "--server.address=127.0.0.1", f"--server.port={port}", "--server.headless=true"
    with listening([sys.executable, "-m", "streamlit", "run", "page.py", *flags], port, folder):
        yield folder, port


def seen_through(example, folder, page_port):
    """The address and the host that the page sees, when a browser claims to be somebody else."""
    port = unused_port()
    server = (
        example.replace("listen 443", f"listen 127.0.0.1:{port}")
        .replace("/etc/ssl", str(folder))
        .replace(":8501", f":{page_port}")
    )
    scratch = "".join(f"{kind}_temp_path .;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; error_log stderr; events {}"
        f"http {{ access_log off; {scratch} {server} }}",
        encoding="utf-8",
    )
    tls = ssl.create_default_context(cafile=folder / "plans.crt")
    with (
        listening([NGINX, "-p", folder, "-c", "nginx.conf"], port, folder),
        connect(
            f"wss://localhost:{port}/_stcore/stream",
            sock=socket.create_connection(("127.0.0.1", port), source_address=(BROWSER_ADDRESS, 0)),
            ssl=tls,
            additional_headers={"X-Forwarded-For": CLAIMED_ADDRESS},
            open_timeout=PATIENCE_S,
        ) as tab,
    ):
        tab.send(BackMsg(rerun_script={}).SerializeToString())
        while not (text := ForwardMsg.FromString(tab.recv(PATIENCE_S)).delta.new_element.text.body):
            pass
    return text.replace(f":{port}", ":PORT").split()


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS has only one loopback address")
def test_the_example_passes_on_the_true_address_and_host(site):
    assert seen_through(EXAMPLE, *site) == [BROWSER_ADDRESS, "localhost:PORT"]
    # The manual's warning is true: without that line, the browser's claim is believed.
    assert seen_through(re.sub(".*X-Forwarded-For.*", "", EXAMPLE), *site)[0] == CLAIMED_ADDRESS

"""The web page on a loopback address, and a real Chromium or plain HTTP to ask for it."""

import json
import shutil
import threading
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from urllib.parse import urlencode

import pytest
from playwright.sync_api import sync_playwright

from pilelog.web.address import Address
from pilelog.web.reader import Reader
from pilelog.web.server import Server

DESK = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 360, "height": 700}, "is_mobile": True, "has_touch": True}
OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
OFFLINE += ["--disable-component-update", "--no-first-run", "--no-proxy-server"]


@contextmanager
def chromium():
    if not (path := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("the page is tested in Chromium, and there is none on PATH")
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=path, args=OFFLINE)) as browser,
    ):
        yield browser


@contextmanager
def serving(path, host="127.0.0.1", rig=None, units="si"):
    """The real server, on a thread of this process. Yields its address."""
    with closing(Address.listen(host, 0)) as address, closing(Reader(path)) as reader:
        server = Server(reader, address, units, rig)
        thread = threading.Thread(target=server.run, args=([address.listener],))
        thread.start()
        try:
            yield address
        finally:
            server.should_exit = True
            thread.join()


def fetch(address, path="/", method="GET", headers=None, body=None, **query):
    """The response, with its `content`."""
    with closing(HTTPConnection(address.name, address.port, timeout=120)) as connection:
        target = f"{path}?{urlencode(query)}" if query else path
        connection.request(method, target, body, headers or {})
        response = connection.getresponse()
        response.content = response.read()
    return response


def answer(address, path, code=200, method="GET", **query):
    response = fetch(address, path, method, **query)
    assert response.status == code, response.content
    return json.loads(response.content)

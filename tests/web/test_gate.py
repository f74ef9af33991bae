"""Who is let in. Every server here is on a loopback address."""

import socket
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest

from pilelog.i18n import InputError
from pilelog.web import address as addresses
from pilelog.web import server
from pilelog.web.address import Address, best_of
from support import PILELOG, pilelog
from support.browser import fetch, serving
from support.job_files import folder_bytes, run

pytestmark = pytest.mark.usefixtures("unchecked")
OTHER = "127.0.0.2"
has_other = pytest.mark.skipif(sys.platform == "darwin", reason="macOS has only 127.0.0.1")
PATHS = ("/", "/page.js", "/words", "/view/site", "/view/pile?id=A1", "/pdf?id=A1", "/nothing")


@has_other
def test_any_other_address_needs_its_token_for_everything(job):
    with serving(job.path, OTHER) as address, closing(Address.listen(OTHER, 0)) as again:
        token = address.token
        assert len(token) >= 22 and token != again.token and address.url.endswith(token)
        assert {fetch(address, path).status for path in PATHS} == {401}
        for wrong in (again.token, token[:-1], token + "A", "", "ж"):
            assert fetch(address, t=wrong).status == 401
        cookie = fetch(address, t=token).getheader("set-cookie")
        assert "HttpOnly" in cookie and "SameSite" in cookie
        kept = cookie.partition(";")[0]
        assert fetch(address, "/view/site", headers={"Cookie": kept}).status == 200
        assert fetch(address, "/view/site", headers={"Cookie": kept[:-1]}).status == 401


def test_a_foreign_host_or_origin_is_refused_and_our_own_is_not(job):
    with serving(job.path) as address:
        own, port = f"127.0.0.1:{address.port}", address.port
        assert (address.token, address.url) == (None, f"http://{own}/")
        for headers in (
            *({"Host": host} for host in (f"other.test:{port}", f"{own}.other.test", "127.0.0.1")),
            *({"Origin": origin} for origin in ("http://other.test", "null", f"https://{own}")),
            {"Origin": f"http://127.0.0.1:{port + 1}"},
            {"Sec-Fetch-Site": "cross-site"},
        ):
            assert fetch(address, "/view/site", headers=headers).status == 403, headers
        for headers in ({"Host": f"LocalHost:{port}"}, {"Origin": f"http://{own}"}):
            assert fetch(address, "/view/site", headers=headers).status == 200
        assert fetch(address, headers={"Sec-Fetch-Site": "cross-site"}).status == 200  # a link


def test_every_answer_forbids_outside_sources_and_sends_no_referrer(job):
    with serving(job.path) as address:
        for response in (fetch(address), fetch(address, "/no"), fetch(address, body="x")):
            policy = response.getheader("content-security-policy")
            assert "default-src 'none'" in policy and "unsafe" not in policy and "*" not in policy
            assert response.getheader("referrer-policy") == "no-referrer"


def test_large_requests_are_refused_unread(job):
    with serving(job.path) as address:
        for headers in ({"Content-Length": "1000000000"}, {"Transfer-Encoding": "chunked"}):
            assert fetch(address, method="POST", headers=headers).status == 413
        assert fetch(address, headers={"Filler": "x" * 20_000}).status in (400, 431)
        assert fetch(address, "/view/piles", q="ж" * 100).status == 200


def test_idle_connections_make_way_for_a_new_one(job, monkeypatch):
    monkeypatch.setattr(server, "MOST_CONNECTIONS", 4)
    with serving(job.path) as address, ExitStack() as stack:
        place = (address.name, address.port)
        idle = [stack.enter_context(socket.create_connection(place, 60)) for _ in range(8)]
        assert fetch(address, "/words").status == 200
        assert [each.recv(1) for each in idle[:5]] == [b""] * 5


def test_without_a_rig_nothing_can_be_sent_and_nothing_changes(job):
    job.close()
    before = folder_bytes(job.path.parent)
    with serving(job.path) as address:
        for path in ("/stop", "/view/site", "/pdf", "/"):
            for method in ("POST", "PUT", "DELETE"):
                assert fetch(address, path, method).status in (404, 405)
        assert fetch(address, "/view/pile", id="A1").status == 200
        assert fetch(address, "/../job.db").status == 404
    assert folder_bytes(job.path.parent) == before


@has_other
def test_the_command_gives_its_address_first_and_never_logs_the_token(job):
    command = [*PILELOG, "serve", job.path, "--host", OTHER, "--port", "0"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(command, **pipes) as process:
        try:
            url = process.stdout.readline().split()[-1]
            port, token = url.removeprefix(f"http://{OTHER}:").split("/?t=")
            address = Address(None, OTHER, int(port), token)
            assert b"<title>pilelog" in fetch(address, t=token).content
            assert fetch(address, "/view/pile", t=token, id="none").status == 400
        finally:
            process.terminate()
        rest = process.stdout.read()
    assert "▀" in rest and token not in rest and "Traceback" not in rest


def test_the_qr_code_of_the_longest_usual_address_fits_a_small_screen():
    assert len(Address(None, "192.168.100.100", 8642, "x" * 22).qr_code()) <= 29


def test_a_busy_port_and_a_missing_file_are_named(job):
    with closing(Address.listen("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="port"):
        Address.listen("127.0.0.1", taken.port)
    missing = pilelog("serve", job.path.with_name("none.db"), "--port", 0, code=2)
    assert "no job file" in missing.stderr and not missing.stdout


def test_a_missing_extra_is_named(job, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    for command in (["serve"], ["run", "--serve"]):
        with pytest.raises(InputError, match=r"pilelog\[web\]"):
            run(*command, job.path)


def test_an_address_without_the_page_is_a_mistake(job):
    with pytest.raises(InputError, match="Add --serve"):
        run("run", job.path, "--port", 0)


def test_of_several_addresses_the_site_s_own_is_shown():
    assert best_of(["127.0.0.1", "169.254.3.4", "172.17.0.1", "192.168.4.1"]) == "192.168.4.1"
    assert best_of(["127.0.1.1", "169.254.3.4", "10.42.0.1"]) == "10.42.0.1"
    assert best_of([]) == "127.0.0.1"
    assert addresses.authority("::1", 80) == "[::1]"
    assert sys.platform != "linux" or "127.0.0.1" in addresses.own_addresses()

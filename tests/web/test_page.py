"""The page in a real Chromium, at the sizes of a phone and of a desk."""

import os
import re
import signal
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from pilelog.control.recording.messages import ShownAlarm
from pilelog.control.remote import RigView
from pilelog.i18n import speaking
from pilelog.intake.load import load_rig
from pilelog.job.entries import Note
from pilelog.tui.cab import Cab
from pilelog.web.address import Address
from pilelog.web.beside import PageProcess
from pilelog.web.rig import RigLink
from pilelog.web.views.gauges import Frame
from support import wait_for
from support.browser import DESK, PHONE, chromium, serving
from support.job_files import sql
from support.jobs import add_entry, example_design, grid_schedule, install, make_job
from support.logs import Drive
from support.recording import Bench
from support.screen import GOING_IN

pytestmark = pytest.mark.usefixtures("unchecked")
expect.set_options(timeout=60_000)  # it only ends a hung test
COUNT_BEEPS = """window.beeps = 0;
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function () { beeps++; start.call(this); };"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def opened(browser, url, size=PHONE, **settings):
    """Fails on a script's error, a breach of the policy, or a request to anywhere else."""
    faults, home = [], url.rpartition("/")[0]
    with closing(browser.new_page(**size, **settings)) as page:
        page.set_default_timeout(60_000)
        page.on("pageerror", faults.append)
        page.on("console", lambda m: "Failed to load" in m.text or faults.append(m.text))
        page.on("request", lambda r: home in r.url or faults.append(r.url))
        page.add_init_script(COUNT_BEEPS)
        page.goto(url)
        yield page
    assert faults == []


def until(page, script):
    """The page's policy forbids Playwright's own waiting, which evaluates text."""
    return wait_for(lambda: page.wait_for_timeout(50) or page.evaluate(script), 60)


def assert_fits(page):
    wide = (
        "[...document.querySelectorAll('html, .card')].filter(e => e.scrollWidth > e.clientWidth)"
    )
    assert page.evaluate(f"{wide}.map(e => e.innerText)") == []


class ScriptedRig(RigLink):
    """Its recorder has always just said `snapshot`, and never stops."""

    snapshot = GOING_IN

    def gauges(self):
        view = RigView(None, self.snapshot, time.monotonic(), has_relay=True)
        self.frame = Frame.of(view, None)
        return super().gauges()


@pytest.mark.parametrize(("size", "locale"), [(DESK, "en-GB"), (PHONE, "ru-RU")])
def test_a_walk_through_the_job(browser, job, size, locale):
    rejected, other = ("rejected", "брак") if size is DESK else ("брак", "rejected")
    with serving(job.path) as address, opened(browser, address.url, size, locale=locale) as page:
        expect(page.locator(".chips [data-sign=rejected]")).to_have_text(f"{rejected}1")
        expect(page.locator("#stop")).to_be_hidden()
        assert_fits(page)
        install(job, "B3", "rejected")
        expect(page.locator(".chips [data-sign=rejected]")).to_have_text(f"{rejected}2")
        for view, last in (("progress", ".day"), ("piles", "td a")):
            page.locator(f"nav [data-word={view}]").click()
            page.locator(last).first.wait_for()
            assert_fits(page)
        page.locator("#search").fill("а2")  # Cyrillic
        expect(page.locator("td a")).to_have_text(["A2"])
        page.keyboard.press("Enter")
        expect(page.locator("#status")).to_have_text(rejected)
        expect(page.locator(".flags .simulated")).to_be_visible()
        assert len(page.locator("figure > svg .mean").get_attribute("points").split()) == 80
        assert_fits(page)
        page.locator("#language").click()
        expect(page.locator("#status")).to_have_text(other)
        page.context.set_offline(True)
        expect(page.locator("#lost")).to_be_visible()
        page.context.set_offline(False)
        sql(job.path, "UPDATE installations SET depth_m = 2.05 WHERE pile = 'A2'")
        expect(page.locator("main .bad")).to_contain_text("pilelog verify")
        expect(page.locator("#status")).to_have_count(0)


def test_users_text_stays_text_from_the_map_to_the_pdf(browser, tmp_path):
    name, markup = "-<b>1&x=#/%", "<img src=x onerror=alert(1)>"
    schedule = grid_schedule(["P1", name, "P3"])
    with make_job(tmp_path, design=example_design(name=markup), schedule=schedule) as job:
        install(job, name, operator=markup)
        add_entry(job, name, Note(text=markup))
    with serving(job.path) as address, opened(browser, address.url, DESK) as page:
        with page.expect_response(re.compile("window=")):
            page.get_by_title("Zoom in").click()
        page.locator("canvas").click()  # its middle
        expect(page.locator("h1")).to_have_text(name)
        expect(page.get_by_text(markup)).to_have_count(3)
        expect(page.locator("img, h1 b")).to_have_count(0)
        with page.expect_download(timeout=120_000) as download:
            page.locator("#pdf").click()
        assert name in "".join(p.extract_text() for p in PdfReader(download.value.path()).pages)


def test_an_alarm_sounds_and_a_lost_link_blanks_the_digits_and_fails_a_stop_loudly(browser, job):
    rig = ScriptedRig(lambda _: None)
    with serving(job.path, rig=rig) as address, opened(browser, address.url) as page:
        expect(page.locator("#torque b")).to_have_text("1234")
        page.locator("#sound").tap()
        alarms = [ShownAlarm(code, "unacknowledged", True) for code in ("over_torque", "tilt")]
        rig.snapshot = replace(GOING_IN, cue="stop", alarms=tuple(alarms))
        expect(page.locator("#alarms")).to_contain_text("Release the lever")
        until(page, "beeps >= 2")
        for width, height in ((700, 360), (360, 700)):
            page.set_viewport_size({"width": width, "height": height})
            for part in ("#word", "#depth b", "#stop"):
                expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
            assert_fits(page)

        page.locator("#stop").tap()
        expect(page.get_by_role("alertdialog")).to_contain_text("STOP FAILED", use_inner_text=True)
        page.context.set_offline(True)
        expect(page.locator("#word")).to_have_text("NO LINK")
        expect(page.locator(".gauge b")).to_have_text(["—", "—"])


def test_the_digits_last_under_a_second_by_the_page_s_own_clock(browser, job):
    with serving(job.path, rig=ScriptedRig(print)) as address, opened(browser, address.url) as page:
        page.clock.install(time=0)
        page.reload()
        page.clock.pause_at(3600)
        wait_for(lambda: page.clock.run_for(50) or page.inner_text("#torque b") == "1234", 60)
        page.route("**/gauges*", lambda _: None)  # asked, and never answered
        page.clock.run_for(900)
        assert page.inner_text("#torque b") == "—"


@contextmanager
def at_the_rig(job, folder):
    """A real recorder and its relay, and the page beside a stand-in for the screen's loop."""
    ended = threading.Event()

    def tick():
        while not ended.wait(0.05):
            cab.poll()
            remote.show(cab.view("si"))

    with (
        closing(Bench(folder, job.path)) as bench,
        closing(PageProcess(job.path, Address.listen("127.0.0.2", 0), "si")) as remote,
        closing(Cab.open(job.path)) as cab,
    ):
        cab.connect(load_rig(bench.rig), "crew 1")
        cab.wait_until_ready()
        remote.on_stop = lambda whose: cab.send("stop", whose)
        cab.send("select", "B3")
        (screen := threading.Thread(target=tick)).start()
        try:
            wait_for(lambda: cab.snapshot.pile)
            os.write(bench.sensor.fd, b"\n")
            bench.send(Drive(hz=20).to(0.2).block())
            bench.until_relay(True)
            yield bench, remote, cab
        finally:
            ended.set()
            screen.join()


@contextmanager
def frozen(pid):
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


def test_stop_on_a_phone_reaches_the_relay_and_the_record(browser, job, tmp_path):
    with at_the_rig(job, tmp_path) as (bench, remote, cab), opened(browser, remote.address) as page:
        expect(page.locator("#depth b")).to_have_text("0.20")
        assert "?" not in page.url and not page.evaluate("document.cookie")
        page.reload()  # the token is remembered
        with frozen(cab._recorder.pid):
            expect(page.locator("#line")).to_contain_text("does not answer")
            expect(page.locator(".gauge b")).to_have_text(["—", "—"])
        with frozen(remote.pid):  # far more than its pipe holds, and the screen goes on
            for _ in range(500):
                remote.show(cab.view("si"))
                time.sleep(0.001)
        expect(page.locator("#depth b")).to_have_text("0.20")
        assert bench.switchings() == [True]

        page.locator("#stop").tap()
        bench.until_relay(True, False)
        expect(page.locator("#stop span")).to_have_text("The rig is stopped")
        expect(page.locator("#line")).to_contain_text("Stopped from the web page")
    (stop,) = (e for e in job.events(job.unfinished("B3").id) if e.kind == "stop")
    assert str(stop.text).startswith("Stopped from the web page (127.0.0.")
    with speaking("ru"):
        assert str(stop.text).startswith("Остановлено с веб-страницы (127.0.0.")

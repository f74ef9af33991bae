"""The screen's side of `run --serve`."""

import threading
from unittest import mock

import pytest

from pilelog.tui.app import PilelogApp
from pilelog.tui.cab import Cab
from pilelog.tui.settings import Settings
from pilelog.web.address import Address
from support.screen import GOING_IN, Operator, ScriptedRecorder, a_rig

ADDRESS = Address(None, "192.168.100.100", 8642, "x" * 22)  # nothing listens there


@pytest.mark.parametrize("language", ["en", "ru"])
async def test_the_screen_shows_the_whole_code_feeds_the_page_and_obeys_its_stop(job, language):
    remote, cab = mock.Mock(address=ADDRESS.url, qr_code=ADDRESS.qr_code()), Cab.open(job.path)
    with mock.patch("pilelog.tui.cab.RecorderProcess", ScriptedRecorder):
        cab.connect(a_rig(), "")
    app = PilelogApp(Settings(language=language), lambda app: app.enter_job(cab), remote)
    async with app.run_test(size=(80, 24)) as pilot:
        operator = Operator(app, pilot, cab._recorder)
        await operator.press("escape")  # the offer of the interrupted pile
        assert operator.screen == "Phone" and ADDRESS.url in operator.text and not operator.cut
        cells = [line[1:38] for line in operator.lines]
        rows = [[c in dark for c in line] for line in cells for dark in ("▀█", "▄█")]
        modules = [row[4:33] for row in rows if any(row)]
        assert modules == [list(map(bool, row)) for row in remote.qr_code]

        await operator.show(GOING_IN)
        assert remote.show.call_args.args[0].snapshot == GOING_IN
        (phone := threading.Thread(target=remote.on_stop, args=["from the page"])).start()
        phone.join()
        assert operator.sent() == ["stop from the page"]
    app.leave_job()

"""Remakes web.png: `python docs/images/web.py`. Needs chromium.

Every log is the simulator's, judged as any other. The gauges show a moment from the replay of one.
"""

import base64
import sys
import tempfile
import threading
import time
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from pilelog.control.offline import replay
from pilelog.control.remote import RigView
from pilelog.intake.load import load_design, load_schedule
from pilelog.job.design import Design
from pilelog.job.entries import Survey
from pilelog.store.jobfile import JobFile
from pilelog.web.address import Address
from pilelog.web.beside import PageProcess

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parents[1] / "tests"))
from support.browser import PHONE, chromium  # noqa: E402
from support.jobs import add_entry, concede  # noqa: E402
from support.screen import interrupt, screw  # noqa: E402

ROWS, PER_ROW, SCREWED, SURVEYED = "ABCDEFG", 14, 61, 42
TROUBLE = {"A9": "spin-out", "B4": "torn", "C11": "boulder", "D6": "soft", "D2": "spin-out"}
WORKING = "E6"


def make_job(folder):
    example = HERE.parents[1] / "examples" / "job"
    data = load_design(example / "job.toml").model_dump(exclude_unset=True)
    data["job"]["name"] = "Solar field, block 3"
    data["criteria"]["position_tolerance_mm"] = 50
    design = Design.model_validate(data)
    first = load_schedule(example / "piles.csv", design).rows[0]
    schedule = [
        first.model_copy(update={"pile": f"{row}{n + 1}", "x_m": 3.0 * n, "y_m": -3.0 * y})
        for y, row in enumerate(ROWS)
        for n in range(PER_ROW)
    ]
    with JobFile.create(folder / "job.db", design, schedule) as job:
        for row in schedule[:SCREWED]:
            screw(job, row.pile, TROUBLE.get(row.pile, "sound"))
        for row in schedule[:SURVEYED]:
            add_entry(job, row.pile, Survey(x_m=row.x_m + 0.01, y_m=row.y_m), marks=("simulated",))
        concede(job, "A9")
        interrupt(job, WORKING)
    return job.path


def going_in(path):
    with JobFile.open(path, readonly=True) as job:
        shown = next(s for s in replay(job, job.standing("A1").current) if s.depth_m > 1.6)
    return replace(shown, pile=WORKING)


@contextmanager
def live_page(path, snapshot):
    """`snapshot` gives what the recorder says."""
    ended = threading.Event()

    def feed():
        while not ended.wait(0.05):
            page.show(RigView(path, snapshot(), time.monotonic(), has_relay=True))

    with closing(PageProcess(path, Address.listen("127.0.0.1", 0), "si")) as page:
        (feeder := threading.Thread(target=feed)).start()
        try:
            yield page.address
        finally:
            ended.set()
            feeder.join()


def main():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = make_job(Path(folder))
        snapshot = going_in(path)
        with live_page(path, lambda: snapshot) as address:
            desk = browser.new_page(viewport={"width": 1180, "height": 740})
            desk.goto(f"{address}#site")
            desk.get_by_text("passed its check").wait_for(timeout=120_000)
            phone = browser.new_page(**PHONE | {"viewport": {"width": 360, "height": 740}})
            phone.goto(f"{address}?lang=ru")
            for page in (desk, phone):
                page.locator("#sound").click()
                page.locator("#sound").wait_for(state="hidden")
            shots = [base64.b64encode(page.screenshot()).decode() for page in (desk, phone)]
        style = "border: 3px solid #111; border-radius: 14px"
        images = "".join(f'<img style="{style}" src="data:image/png;base64,{s}">' for s in shots)
        both = browser.new_page(viewport={"width": 1700, "height": 800})
        both.set_content(f'<p style="display: inline-flex; gap: 24px">{images}</p>')
        both.locator("p").screenshot(path=HERE / "web.png", omit_background=True)


if __name__ == "__main__":
    main()

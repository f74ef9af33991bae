"""The page's first view, in a job of 100 piles and in one of 100,000.

Nine in ten are in the ground: half of those await their survey, one in fifty is referred, and a
thirtieth were screwed today. Fifty have real records. The others are only lines of the pile list,
which is what this view reads, so the check of the whole file is left out; the page never waits for
it. "Drawn" is Chromium's own time from asking for the page to the frame after the map, at desk
size, with the job file not yet opened. Each figure is the median of nine, taken turn about.
"""

import shutil
import statistics
import sys
import time
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest import mock

from figure import Figure

from pilelog.web.commands import Checker

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import wait_for
from support.browser import DESK, answer, chromium, serving
from support.job_files import sql
from support.jobs import grid_schedule, install, make_job

REAL, RUNS = 50, 9
FILLED = """
UPDATE pile_list SET status = iif(position % 2 AND position % 50, 'accepted', 'referred'),
    awaiting = iif(position % 2 OR position % 50 = 0, '', 'survey'),
    (depth_m, final_torque_nm, finished_at, installed, day) = (
        SELECT depth_m, final_torque_nm, finished_at, installed,
            date(day, -(30 * ({last} - pile_list.position) / {last}) || ' days')
        FROM pile_list AS real WHERE real.position = pile_list.position % {real}
    )
WHERE position BETWEEN {real} AND {last};
DELETE FROM counts;
INSERT INTO counts SELECT status, count(*) FROM pile_list GROUP BY status;
"""
DRAWN = """new MutationObserver(() => {
  if (document.querySelector("#map"))
    requestAnimationFrame(() => setTimeout(() => (window.drawnMs ??= performance.now())));
}).observe(document, { childList: true, subtree: true });"""


def measure() -> list[Figure]:
    if not shutil.which("chromium"):
        return [Figure("The page's first view", "not measured: there is no chromium on PATH")]
    with (
        TemporaryDirectory() as name,
        chromium() as browser,
        mock.patch.object(Checker, "keep_up"),
    ):
        paths = [_job(Path(name), piles) for piles in (100, 100_000)]
        runs = [[ms for path in paths for ms in _view_ms(browser, path)] for _ in range(RUNS)]
    few, few_again, many, many_again = map(statistics.median, zip(*runs, strict=True))
    return [
        Figure(
            "The page's first view, drawn, at 100,000 piles",
            f"{many:.0f} ms beside {few:.0f} ms for 100: {many / few:.2f}×",
            "≤ 2×",
            many <= 2 * few,
        ),
        Figure("The server's share", f"{many_again:.0f} ms beside {few_again:.0f} ms for 100"),
    ]


def _job(folder: Path, piles: int) -> Path:
    rows = grid_schedule(piles, per_row=round(piles**0.5))
    with make_job(folder, f"{piles}.db", schedule=rows) as job:
        for n, row in enumerate(rows[:REAL]):
            install(job, row.pile, "accepted" if n % 5 else "rejected")
    sql(job.path, FILLED.format(real=REAL, last=piles * 9 // 10))
    return job.path


def _view_ms(browser, path: Path) -> tuple[float, float]:
    with serving(path) as address, closing(browser.new_page(**DESK)) as page:
        page.add_init_script(DRAWN)
        page.goto(address.url)
        drawn_ms = wait_for(lambda: time.sleep(0.1) or page.evaluate("window.drawnMs"))
        began_s = time.perf_counter()
        answer(address, "/view/site")
        return drawn_ms, 1000 * (time.perf_counter() - began_s)

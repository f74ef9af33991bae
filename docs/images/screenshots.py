"""Remakes the screenshots here: `python docs/images/screenshots.py`. Needs Chromium.

The real screen runs with the real recorder and the simulated rig. Textual's own SVG export leaves
seams between block characters, so the cells are drawn here as a terminal draws them.
"""

import asyncio
import os
import shutil
import tempfile
from contextlib import closing
from html import escape
from pathlib import Path

from playwright.sync_api import sync_playwright

from pilelog.device.simulator import Scenario, Simulator
from pilelog.intake.load import load_design, load_schedule
from pilelog.store.jobfile import JobFile
from pilelog.tui.app import PilelogApp
from pilelog.tui.cab import Cab
from pilelog.tui.settings import Settings
from pilelog.tui.widgets.curve import QUADRANTS
from pilelog.tui.widgets.gauges import EIGHTHS

HERE = Path(__file__).parent
WIDE, HIGH = 10, 20  # pixels to a cell
TROUBLE = {"A4": "spin-out", "B2": "torn", "B5": "boulder"}


def cell(char, x, y, style):
    colour = (style.color or style.bgcolor).get_truecolor().hex

    def box(left, top, width, height, fill=colour):
        place = f'x="{x + left}" y="{y + top}" width="{width}" height="{height}"'
        return f'<rect {place} fill="{fill}"/>'

    yield box(0, 0, WIDE, HIGH, style.bgcolor.get_truecolor().hex)
    if char in QUADRANTS:
        for n in range(4):
            if QUADRANTS.index(char) >> n & 1:
                yield box(n % 2 * WIDE / 2, n // 2 * HIGH / 2, WIDE / 2, HIGH / 2)
    elif char in EIGHTHS:
        yield box(0, 0, WIDE * EIGHTHS.index(char) / 8, HIGH)
    else:
        weight = "bold" if style.bold else "normal"
        yield f'<text x="{x}" y="{y + 15}" fill="{colour}" font-weight="{weight}">'
        yield f"{escape(char)}</text>"


def drawing(app):
    width, height = app.size
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width * WIDE}" height="{height * HIGH}"'
        ' font-family="DejaVu Sans Mono" font-size="16.6">'
    ]
    for row, strip in enumerate(app.screen._compositor.render_strips()):
        cells = ((char, segment.style) for segment in strip for char in segment.text)
        for column, (char, style) in enumerate(cells):
            parts += cell(char, column * WIDE, row * HIGH, style)
    return "".join([*parts, "</svg>"])


def save(drawings):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        for path, svg in drawings.items():
            page.set_content(svg)
            page.locator("svg").screenshot(path=path)


async def until(condition):
    async with asyncio.timeout(120):
        while not condition():
            await asyncio.sleep(0.02)


def make_job(folder):
    example = HERE.parents[1] / "examples" / "job"
    design = load_design(example / "job.toml")
    first = load_schedule(example / "piles.csv", design).rows[0]
    schedule = [
        first.model_copy(update={"pile": f"{row}{n + 1}", "x_m": 2.5 * n, "y_m": 3.0 * y})
        for y, row in enumerate("ABCD")
        for n in range(5)
    ]
    return JobFile.create(folder / "job.db", design, schedule)


async def shift(cab, simulator):
    simulator.pile.done = True
    cab.connect(simulator.rig_file(), "")
    app = PilelogApp(Settings(), lambda app: app.enter_job(cab))
    drawings = {}

    async def snap(name):
        await asyncio.sleep(0.3)
        drawings[HERE / name] = drawing(app)

    async with app.run_test(size=(100, 32)) as pilot:
        for seed, row in enumerate(cab.job.schedule()):
            kind = TROUBLE.get(row.pile, "sound")
            cab.send("select", row.pile)
            await until(lambda: cab.snapshot.permit)
            if row.pile == "B4":
                await snap("live-armed.png")
            torque_nm = 2300 + seed * 170 % 700
            simulator.load(Scenario(kind, row.depth_m + 0.01, final_torque_nm=torque_nm, seed=seed))
            await until(lambda: cab.snapshot.phase == "recording")
            if row.pile == "B4":
                await until(lambda: simulator.pile.depth_m > 1.3)
                simulator.speed, usual = 1, simulator.speed
                await until(lambda: simulator.pile.depth_m > 1.33)
                await snap("live.png")
                simulator.speed = usual
            if kind == "boulder":
                break
            await until(lambda: simulator.pile.done and not cab.snapshot.turning)
            cab.send("finish")
            await until(lambda seed=seed: cab.progress.done > seed)
            cab.send("release")
            await until(lambda: not cab.snapshot.permit)
            if row.pile == "B4":
                await pilot.press("p")
                await snap("site.png")
                app.choose(language="ru", theme="dark")
        await until(lambda: simulator.pile.striking)
        simulator.speed = 0.1  # so that the torque has not yet fallen when the picture is taken
        await until(lambda: cab.snapshot.stopped)
        await pilot.press("enter")
        await snap("live-ru.png")
    return drawings


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home, Simulator(speed=20) as rig:
        os.environ["PILELOG_HOME"] = home
        with closing(Cab(make_job(Path(home)))) as opened:
            drawn = asyncio.run(shift(opened, rig))
    save(drawn)

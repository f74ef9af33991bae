"""Reading users' tables: time and memory at 1× and 10× the rows.

Each read runs in a fresh process. Time is its CPU time, after imports. Memory is the growth of its
peak resident size (not measured on Windows). The files are made up, and written as Russian Excel
writes them: semicolons, decimal commas, units to convert. The baseline is the standard library's
csv.reader with float() on the same log. The refusals are of a schedule of twice the limit, and of
a small workbook with one cell in its far corner.
"""

import csv
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import xlsxwriter
from figure import Figure

from pilelog.i18n import InputError
from pilelog.intake.load import load_design, load_schedule
from pilelog.intake.logs import read_log
from pilelog.intake.schedules import MAX_PILES

DESIGN = Path(__file__).parents[1] / "tests" / "support" / "plain_job" / "job.toml"
PILE_HEADER = ["№ сваи", "Тип", "X, м", "Y, м", "Глубина, см", "Сжатие, тс"]


def write_log(path, rows):
    with path.open("w", encoding="cp1251") as file:
        file.write("Время, с;Момент, кгс·м;Обороты;Глубина, см\n")
        for i in range(rows):
            line = f"{i / 100:.2f};{100 + i % 1500 / 10:.1f};{i / 600:.4f};{i / 1e4:.2f}\n"
            file.write(line.replace(".", ","))


def pile_rows(rows):
    return ([f"С-{i}", "k76", i % 500 * 2.5, i // 500 * 4.5, 200, 0.8] for i in range(rows))


def write_schedule(path, rows):
    with path.open("w", encoding="cp1251") as file:
        file.write(";".join(PILE_HEADER) + "\n")
        file.writelines(";".join(map(str, row)).replace(".", ",") + "\n" for row in pile_rows(rows))


def write_workbook(path, rows, far_cell=False):
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, PILE_HEADER)
        for number, row in enumerate(pile_rows(rows), 1):
            sheet.write_row(number, 0, row)
        if far_cell:
            sheet.write("XFD1048576", 1)


def log_rows(path):
    return len(read_log(path).block)


def schedule_rows(path):
    try:
        return len(load_schedule(path, load_design(DESIGN)).rows)
    except InputError:
        return 0


def bare_rows(path):
    with path.open(encoding="cp1251", newline="") as file:
        rows = csv.reader(file, delimiter=";")
        next(rows)
        return sum(bool([float(cell.replace(",", ".")) for cell in row]) for row in rows)


def peak_mb():
    if sys.platform == "win32":
        return float("nan")
    if sys.platform == "linux":  # there, getrusage starts from the parent's peak
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def timed(read, path):
    before_mb, before_s = peak_mb(), time.process_time()
    return read(path), time.process_time() - before_s, peak_mb() - before_mb


def cost(read, path, rows):
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as pool:
        count, seconds, megabytes = pool.submit(timed, read, path).result()
    assert count == rows
    return seconds, megabytes


def growth(name, write, read, path, rows):
    costs = []
    for count in (rows // 10, rows):
        write(path, count)
        costs.append(cost(read, path, count))
    (small_s, small_mb), (large_s, large_mb) = costs
    times, sizes = large_s / small_s, large_mb / small_mb
    return Figure(
        f"Reading {name}, {rows:,} rows beside {rows // 10:,}",
        f"{large_s:.1f} s beside {small_s:.2f} s: {times:.1f}×; "
        f"{large_mb:.0f} MB beside {small_mb:.0f} MB: {sizes:.1f}×",
        "each ≤ 13×",
        times <= 13 and not sizes > 13,
    )


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        log, table, book = (Path(folder) / name for name in ("log.csv", "piles.csv", "piles.xlsx"))
        figures = [
            growth("a CSV log", write_log, log_rows, log, 5_000_000),
            growth("a CSV schedule", write_schedule, schedule_rows, table, 200_000),
            growth("an XLSX schedule", write_workbook, schedule_rows, book, 200_000),
        ]
        write_log(log, 500_000)
        ours_s, bare_s = (cost(read, log, 500_000)[0] for read in (log_rows, bare_rows))
        write_schedule(table, 2 * MAX_PILES)
        write_workbook(book, 10, far_cell=True)
        long_s, sparse_s = (cost(schedule_rows, path, 0)[0] for path in (table, book))
    return [
        *figures,
        Figure(
            "Reading a 500,000-row log, beside csv.reader and float()",
            f"{ours_s:.2f} s beside {bare_s:.2f} s: {ours_s / bare_s:.1f}×",
        ),
        Figure(
            "Refusing too long a schedule; a workbook with a far cell",
            f"{long_s:.2f} s; {sparse_s:.2f} s",
            "each ≤ 1 s",
            max(long_s, sparse_s) <= 1,
        ),
    ]

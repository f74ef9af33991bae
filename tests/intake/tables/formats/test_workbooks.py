"""The XLS and ODS files in workbooks/ were written with xlwt and odfpy."""

import random
import struct
import zipfile
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
import xlsxwriter

from pilelog.i18n import InputError
from pilelog.intake.load import load_schedule
from pilelog.intake.logs import read_log
from pilelog.intake.schedules import SCHEDULE
from pilelog.intake.tables.reader import read_table
from pilelog.intake.tables.understood import TableOptions
from support.tables import DESIGN, ONE_TYPE, refusal, warnings_of, workbook

BOOKS = Path(__file__).parent / "workbooks"


def rewritten(source, folder, part, old, new):
    path = folder / f"changed{source.suffix}"
    with (
        zipfile.ZipFile(source) as before,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as after,
    ):
        for name in before.namelist():
            content = before.read(name)
            assert name != part or old.encode() in content
            after.writestr(name, content.replace(old.encode(), new.encode()))
    return path


@pytest.fixture(params=["xls", "ods", "xlsx"])
def book(request, tmp_path):
    """A schedule from B1 with a title, a merged type and a total; and a log on another sheet."""
    if request.param != "xlsx":
        return BOOKS / f"job.{request.param}"
    with xlsxwriter.Workbook(tmp_path / "job.xlsx") as made:
        sheet = made.add_worksheet("Сваи")
        sheet.write("B1", "Ведомость свай")
        sheet.write_column("B3", ["№ сваи", "007", "1.10", "С-1", "Итого"])
        sheet.write_column("C3", ["Тип", None, None, "k114"])
        sheet.merge_range("C4:C5", "k76")
        sheet.write_column("D3", ["Глубина, см", 200, 205, 340])
        sheet.write_column("E3", ["Сжатие, кН", 8.5, 9, 18, 35.5])
        sheet = made.add_worksheet("Журнал")
        clock = made.add_format({"num_format": "hh:mm:ss"})
        sheet.write_column("A1", ["Время", 86399 / 86400, 1 / 86400], clock)
        sheet.write_column("B1", ["Момент, кгс·м", 100, 150.5])
        made.add_worksheet("Empty")
    return tmp_path / "job.xlsx"


def test_each_kind_of_workbook_reads_alike_under_any_name(book, tmp_path):
    renamed = tmp_path / "piles.csv"
    renamed.write_bytes(book.read_bytes())
    read = load_schedule(renamed, DESIGN)
    assert [(r.pile, r.type, r.depth_m, r.compression_kn) for r in read.rows] == [
        ("007", "k76", 2, 8.5),
        ("1.10", "k76", 2.05, 9),
        ("С-1", "k114", 3.4, 18),
    ]
    assert "Rows skipped, totals: 1 (row 7)" in str(read.understood)
    assert "only the sheet “Сваи” was read, not “Журнал”" in warnings_of(read.understood)
    assert read_log(book).block.values.tolist() == [[0, 980.665], [2, 1475.900825]]


def test_damage_gives_a_refusal_and_never_a_crash(book, tmp_path):
    whole, rng, refused = book.read_bytes(), random.Random(1), 0
    for _ in range(25):
        at = rng.randrange(8, len(whole))
        (tmp_path / "cut").write_bytes(whole[:at] + rng.choice([b"", b"\xff" + whole[at + 1 :]]))
        try:
            load_schedule(tmp_path / "cut", DESIGN)
        except InputError:
            refused += 1
    assert refused >= 5


def test_several_sheets_need_a_choice(tmp_path):
    path = workbook(tmp_path, Old=[["pile"], ["A"]], New=[["pile"], ["B"]])
    assert "“Old”, “New”. Choose one with --sheet" in refusal(load_schedule, path, ONE_TYPE)
    for sheet in ("new", "2"):
        assert load_schedule(path, ONE_TYPE, TableOptions(sheet=sheet)).rows[0].pile == "B"
    assert "Did you mean New?" in refusal(load_schedule, path, ONE_TYPE, TableOptions(sheet="Neww"))


def test_a_broken_formula_is_not_taken_for_no_load(tmp_path):
    never_computed = workbook(tmp_path, Piles=[["pile", "uplift_kn"], ["A", "=2*3"]])
    problem = "row 2, column “uplift_kn”: “#FORMULA!” is not a number"
    assert problem in refusal(load_schedule, never_computed, ONE_TYPE)
    part, cell = "xl/worksheets/sheet1.xml", "><f>2*3</f><v>0</v>"
    failed = rewritten(never_computed, tmp_path, part, cell, ' t="e"><v>#REF!</v>')
    assert problem in refusal(load_schedule, failed, ONE_TYPE)
    computed = rewritten(never_computed, tmp_path, part, cell, "><f>2*3</f><v>6</v>")
    assert load_schedule(computed, ONE_TYPE).rows[0].uplift_kn == 6
    assert problem in refusal(
        load_schedule, BOOKS / "job.xls", DESIGN, TableOptions(sheet="Broken")
    )
    cell = 'office:value-type="float" office:value="9"><text:p>9</text:p>'
    error = (
        'office:value-type="string" office:string-value="" calcext:value-type="error" '
        'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">'
    )
    failed = rewritten(BOOKS / "job.ods", tmp_path, "content.xml", cell, error)
    assert "row 5, column “Сжатие, кН”: “#FORMULA!”" in refusal(load_schedule, failed, DESIGN)


def test_names_that_the_spreadsheet_changed(tmp_path):
    read = load_schedule(workbook(tmp_path, Piles=[["pile"], [7], [1.1]]), ONE_TYPE)
    assert [row.pile for row in read.rows] == ["7", "1.1"]
    assert "007" in warnings_of(read.understood)
    path = workbook(tmp_path, Piles=[["pile"], [datetime(2026, 10, 1)]])
    assert "Format the column as text" in refusal(load_schedule, path, ONE_TYPE)


def test_dates_across_midnight_and_cells_formatted_as_per_cent(tmp_path):
    times = [datetime(2026, 2, 1, 23, 59, 58), datetime(2026, 2, 2), datetime(2026, 2, 2, 0, 0, 3)]
    rows = [["Timestamp", "torque_nm", "Tilt (%)"], *([time, 1.234, 0.015] for time in times)]
    log = read_log(workbook(tmp_path, Log=rows))
    assert (log.block["time_s"].tolist(), log.block["torque_nm"][0]) == ([0, 2, 5], 1.234)
    assert log.started_at == times[0]
    assert "per cent" in warnings_of(log.understood)


@pytest.mark.parametrize("rows", [4, 1200])
def test_a_sheet_has_the_same_limit_of_rows(tmp_path, rows):
    path = workbook(tmp_path, Piles=[["pile"], *([f"A{i}"] for i in range(rows))])
    assert "limit of 3 rows" in refusal(read_table, path, replace(SCHEDULE, max_rows=3))


def test_a_small_workbook_that_is_huge_inside_is_refused(tmp_path):
    small, part = workbook(tmp_path, Piles=[["pile"], ["A"]]), "xl/worksheets/sheet1.xml"
    padded = rewritten(small, tmp_path, part, "<sheetData>", "<sheetData>" + " " * 40_000_000)
    assert "unpacks to 38 MB" in refusal(load_schedule, padded, ONE_TYPE)
    far = rewritten(small, tmp_path, part, 'r="A2"', 'r="XFD1048576"')
    assert "row 1048576 and column 16384" in refusal(load_schedule, far, ONE_TYPE)
    cell = '<table:table-cell table:number-columns-repeated="1024"'
    filled = f'{cell} office:value-type="float" office:value="1"'
    repeated = rewritten(BOOKS / "job.ods", tmp_path, "content.xml", cell, filled)
    assert "over the limit" in refusal(load_schedule, repeated, DESIGN)
    assert "over the limit" in refusal(load_schedule, BOOKS / "sparse.xls", DESIGN)


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("xl/worksheets/sheet1.xml", "<?xml", "\n<?xml"),
        ("xl/worksheets/sheet1.xml", "</sheetData>", "</sheetData><a>\x0b</a>"),
        ("xl/worksheets/sheet1.xml", "</sheetData>", "</sheetData><a>&nbsp;</a>"),
        ("xl/worksheets/sheet1.xml", "</worksheet>", "</worksheet>\0\0rest"),
        ("xl/workbook.xml", ' sheetId="1"', ""),
    ],
)
def test_a_workbook_that_is_a_little_off_still_reads(tmp_path, part, old, new):
    path = rewritten(workbook(tmp_path, Piles=[["pile"], ["A"]]), tmp_path, part, old, new)
    assert load_schedule(path, ONE_TYPE).rows[0].pile == "A"


def test_an_excel_95_workbook(tmp_path):
    """Its records, in place of those of job.xls, under the stream's older name."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HHHH", 0x500, kind, 0, 0))

    labels = (
        struct.pack("<HHHH", row, 0, 0, 4) + text for row, text in enumerate([b"pile", b"A001"])
    )
    stream = start(5) + record(0x85, struct.pack("<IHB", 28, 0, 1) + b"S") + record(0x0A)
    stream += start(0x10) + b"".join(record(0x204, label) for label in labels) + record(0x0A)
    whole = (BOOKS / "job.xls").read_bytes()
    whole = whole[:512] + stream.ljust(4096, b"\0") + whole[512 + 4096 :]
    old, new = ("Workbook".encode("utf-16-le"), "Book\0\0\0\0".encode("utf-16-le"))
    (tmp_path / "old.xls").write_bytes(whole.replace(old, new))
    assert load_schedule(tmp_path / "old.xls", ONE_TYPE).rows[0].pile == "A001"

import csv
import json
import sys
import zipfile

import ezdxf
import numpy as np
import pytest
from python_calamine import CalamineWorkbook

from pilelog.device.samples import Block
from pilelog.i18n import Failure, InputError, use_language
from pilelog.intake.logs import read_log
from pilelog.job.design import ScheduledPile
from pilelog.job.entries import Note, Survey
from pilelog.report.exports.export import export
from pilelog.report.exports.maps import dxf_text
from pilelog.report.exports.table import COLUMNS
from support.job_files import folder_bytes
from support.jobs import (
    add_entry,
    concede,
    example_design,
    grid_schedule,
    install,
    interrupt,
    log_block,
    make_installation,
    make_job,
)

NAMES = ["=1+1", "#panic()", "[/]", "a\"b'c,;", "Свая-Қ1", "007", "<r><t>x</t></r>", "-1", "@A1"]


@pytest.fixture
def job(tmp_path):
    with make_job(tmp_path) as made:
        install(made, "A1", marks=("simulated",))
        add_entry(made, "A1", Survey(x_m=0.03, y_m=-0.02, head_level_m=812.4))
        install(made, "A2", "referred", marks=("imported", "inferred"))
        concede(made, "A2")
        install(made, "A3", "rejected")
        interrupt(made, "B1", marks=("simulated",))
        yield made


@pytest.fixture
def named(tmp_path):
    with make_job(tmp_path, "named.db", schedule=grid_schedule(NAMES)) as made:
        install(made, "=1+1", operator="=cmd|x")
        add_entry(made, "=1+1", Note(text="+2\nlines"))
        yield made


def exported(job, name, **options):
    export(job, path := job.path.with_name(name), **options)
    return path


def csv_rows(path, **dialect):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **dialect))


def sheet_rows(path):
    head, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    return [dict(zip(head, row, strict=True)) for row in rows]


def test_csv_has_every_pile_with_its_marks(job):
    a1, a2, a3, b1, b2, _ = csv_rows(exported(job, "piles.csv"))
    assert list(a1) == list(COLUMNS)
    assert (a1["marks"], a1["depth_m"], a1["x_m"], a1["design_x_m"]) == (
        "simulated",
        "2.0",
        "0.03",
        "0.0",
    )
    assert (a2["status"], a2["marks"]) == ("accepted-by-concession", "imported inferred")
    assert (a2["shortfalls"], a2["conceded_by"]) == ("design_depth compression", "engineer")
    assert (a3["alarms"], a3["peak_torque_nm"]) == ("over_torque", "4916.4")
    assert (b1["status"], b1["marks"], b1["depth_m"]) == ("interrupted", "simulated", "")
    assert (b2["status"], b2["final_torque_nm"], b2["samples"]) == ("planned", "", "")


def test_russian_csv_suits_a_russian_excel(job):
    use_language("ru")
    path = exported(job, "piles.csv")
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    row = csv_rows(path, delimiter=";")[2]
    assert (row["№ сваи"], row["Статус"], row["Наибольший момент, Н·м"]) == ("A3", "брак", "4916,4")


def test_no_csv_cell_is_a_formula(named):
    rows = csv_rows(exported(named, "piles.csv"))
    assert [row["pile"] for row in rows] == [f"'{n}" if n[0] in "=-@" else n for n in NAMES]
    assert (rows[0]["operator"], rows[0]["notes"]) == ("'=cmd|x", "'+2\nlines")


def test_xlsx_keeps_text_as_text_and_numbers_as_numbers(named):
    path = exported(named, "piles.XLSX")
    rows = sheet_rows(path)
    assert [row["pile"] for row in rows] == NAMES
    assert (rows[0]["final_torque_nm"], rows[0]["conflict"], rows[1]["depth_m"]) == (
        2480,
        False,
        "",
    )
    with zipfile.ZipFile(path) as book:
        assert b"<f>" not in book.read("xl/worksheets/sheet1.xml")
        assert named.seal().encode() in book.read("xl/worksheets/sheet2.xml")


def test_geojson_is_in_wgs84_when_the_grid_is_known(tmp_path):
    # UTM zone 43 north has its origin on the equator at 75° east.
    rows = [
        ScheduledPile(pile="P", type="k76", x_m=500_000, y_m=0),
        ScheduledPile(pile="Q", type="k76"),
    ]
    with make_job(tmp_path, design=example_design(crs="EPSG:32643"), schedule=rows) as job:
        (note,) = export(job, tmp_path / "map.geojson")
    placed, unplaced = json.loads((tmp_path / "map.geojson").read_text("utf-8"))["features"]
    assert placed["geometry"]["coordinates"] == pytest.approx([75, 0], abs=1e-9)
    assert (unplaced["geometry"], str(note).endswith(": 1.")) == (None, True)


def test_geojson_without_a_grid_says_that_it_is_local(job, named):
    (note,) = export(job, path := job.path.with_name("map.geojson"))
    data = json.loads(path.read_text("utf-8"))
    assert (data["coordinate_system"], data["note"]) == ("local", str(note))
    assert data["features"][0]["geometry"]["coordinates"] == [0.03, -0.02]
    assert data["features"][0]["properties"]["marks"] == ["simulated"]
    features = json.loads(exported(named, "map.geojson").read_text("utf-8"))["features"]
    assert [feature["properties"]["pile"] for feature in features] == NAMES


def test_dxf_shows_each_pile_where_it_was_found(job):
    drawing = ezdxf.readfile(exported(job, "plan.dxf"))
    space = drawing.modelspace()
    circles = [(c.dxf.layer, c.dxf.center.x, c.dxf.center.y) for c in space.query("CIRCLE")]
    assert (len(circles), circles[0]) == (6, ("PILE-ACCEPTED", 0.03, -0.02))
    assert circles[2] == ("PILE-REJECTED", 5, 0)
    texts = [text.dxf.text for text in space.query("TEXT")]
    assert {"SIMULATED", "simulated", "not surveyed", f"Seal: {job.seal()}"} <= set(texts)
    assert (drawing.units, drawing.audit().has_errors) == (6, False)


def test_dxf_names_stay_text(tmp_path):
    names = [*NAMES, "a^Jb", "x^2", "50%", "line\n0\nEOF"]
    with make_job(tmp_path, schedule=grid_schedule(names)) as job:
        space = ezdxf.readfile(exported(job, "plan.dxf")).modelspace()
    shown = [text.plain_text() for text in space.query('TEXT[layer=="PILE-NAMES"]')]
    assert shown == [name.replace("\n", " ") for name in names]
    assert dxf_text(r"%%c76 %<x \U+0041 \P") == r"%%%%%%c76 %%%<x \U+005CU+0041 \P"


def test_dxf_without_its_extra_says_what_to_install(job, monkeypatch):
    monkeypatch.setitem(sys.modules, "ezdxf.filemanagement", None)
    with pytest.raises(Failure, match=r"pilelog\[survey\]"):
        exported(job, "plan.dxf")


@pytest.mark.parametrize("name", ["log.csv", "log.xlsx"])
@pytest.mark.parametrize("marks", [(), ("simulated",)])
def test_samples_read_back_the_same_with_their_marks(job, name, marks):
    block = log_block(300).replacing(time_s=np.arange(300) / 100, crowd_kn=[1.234, np.nan] * 150)
    stored = make_installation(job, "B2", marks=marks)
    job.add_installation(stored, block)
    use_language("ru")
    log, kept = read_log(exported(job, name, samples="B2")), job.samples(stored.id)
    assert (log.marks, set(log.block.names)) == (marks, set(kept.names))
    assert all(np.array_equal(log.block[n], kept[n], equal_nan=True) for n in kept.names)


def test_an_interrupted_piles_samples_can_be_had(job):
    rows = csv_rows(exported(job, "log.csv", samples="B1"))
    assert (len(rows), list(rows[0])) == (100, ["time_s", "torque_nm", "turns", "depth_m", "marks"])


@pytest.mark.parametrize(
    ("name", "samples", "said"),
    [
        ("out.txt", None, ".geojson"),
        ("out.dxf", "A1", ".csv"),
        ("out.csv", "B3", "no samples"),
        ("out.csv", "B2", "no samples"),
        ("out.csv", "Z1", "no pile Z1"),
        ("job.db", None, "is a job file"),
    ],
)
def test_a_refused_export_writes_nothing(job, tmp_path, name, samples, said):
    job.add_installation(make_installation(job, "B2", marks=("typed",)), Block.of({}))
    job.close()
    before = folder_bytes(tmp_path)
    with type(job).open(job.path) as again, pytest.raises(InputError, match=said):
        export(again, tmp_path / name, samples)
    assert folder_bytes(tmp_path) == before

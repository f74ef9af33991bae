"""Reports on piles that pilelog itself judged, and on the shipped calculations."""

import pytest

from pilelog.calc.methods import solve
from pilelog.calc.soils.borehole import Seismic
from pilelog.control import amend
from pilelog.device.simulator.model import Model, Scenario
from pilelog.intake.load import read_case
from pilelog.job.criteria import Criteria
from pilelog.job.labels import CHECK
from pilelog.judging.bearing import capacity_at, load_checks
from pilelog.report.acceptance.record import write_report
from pilelog.report.phrases import against, method_lines
from pilelog.report.sheet_pdf import write_sheet
from support import EXAMPLES, pilelog
from support.jobs import example_design, install, make_job
from support.reports import pages


def test_a_pile_with_every_check_fits_one_page_in_either_language(tmp_path):
    criteria = Criteria(
        min_torque_nm=1500, max_tilt_deg=2, position_tolerance_mm=50, head_level_tolerance_mm=20
    )
    design = example_design().model_copy(
        update={"seismic": Seismic(intensity=8), "criteria": criteria}
    )
    model = Model(Scenario(depth_m=3.45, final_torque_nm=4200), rate_hz=10)
    lines = ["time_s,torque_nm,turns,depth_m"]
    while not model.done:
        lines.append(",".join(f"{value:.4f}" for value in model.step(True)))
    (tmp_path / "log.csv").write_text("\n".join(lines))
    with make_job(tmp_path, design=design) as job:
        pilelog("import", job.path, tmp_path / "log.csv", "--pile", "B1")
        checks = job.standing("B1").checks
        for lang, name in (("ru", "Свая B1"), ("en", "Pile B1")):
            write_report(job, tmp_path / "out.pdf", lang=lang)
            (sheet,) = (text for text in pages(tmp_path / "out.pdf") if name in text)
    assert len(checks) >= 17
    assert all(str(CHECK[check.code]) in sheet for check in checks)
    assert "3.00–3.45" in sheet


@pytest.mark.parametrize("name", ["axial-seismic", "lateral", "load-test", "membrane"])
def test_a_shipped_case_prints_with_its_plots(tmp_path, name):
    sheet = solve(read_case(EXAMPLES / "cases" / f"{name}.toml"))
    write_sheet(sheet, tmp_path / "sheet.pdf")
    text = " ".join(pages(tmp_path / "sheet.pdf"))
    assert sheet.plots
    assert all(str(part.title) in text for part in (*sheet.sections, *sheet.plots))


def test_a_replacement_is_named_on_the_plan_and_names_its_forerunner_in_an_extract(tmp_path):
    with make_job(tmp_path) as job:
        install(job, "A1", "rejected")
        amend.replace(job, "A1", "spare", "twisted")
        write_report(job, tmp_path / "all.pdf", lang="en")
        write_report(job, tmp_path / "one.pdf", lang="en", piles=["spare"])
    plan = pages(tmp_path / "all.pdf")[0].partition("Non-conformances")[0]
    assert "A1" in plan and "spare" in plan
    assert "Takes the place of A1." in pages(tmp_path / "one.pdf")[-1]


def test_the_method_gives_each_basis_once_and_a_load_is_called_a_load(tmp_path):
    with make_job(tmp_path) as job:
        spec = job.spec("B1")
    soil, torque = method_lines(capacity_at(spec, 3.4, 5000))
    assert soil == "From the soil of BH1." and torque.startswith("From the final torque")
    assert against(load_checks(spec, 1.62, None)[0], "si").startswith("a load of 18.0 kN against")

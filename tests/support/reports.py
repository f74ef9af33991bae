"""A job with one of everything that a report must show, and the text of a PDF's pages."""

import re
from datetime import date, timedelta

from pypdf import PdfReader

from pilelog.control import amend
from pilelog.control.reassigning import reassign
from pilelog.job import entries
from pilelog.job.criteria import Criteria
from pilelog.job.design import ScheduledPile, SiteTest, Waivers
from pilelog.job.records import Event, Measured, RigRecord
from pilelog.report.acceptance.record import write_report
from support.jobs import (
    add_entry,
    concede,
    example_design,
    grid_schedule,
    install,
    interrupt,
    make_installation,
    make_job,
    revise_rows,
)

CERTIFICATE = "Certificate of inspection of hidden works"
KAZAKH = "Әә Ғғ Ққ Ңң Өө Ұұ Үү Һһ Іі"
RIG = RigRecord(
    name="Rig 7",
    model="KR E 20",
    torque_source="pressure",
    calibrated_on=date.today() - timedelta(40),
    accuracy_pct=10,
    sensor_serial="PT-4471",
    calibration_certificate="C-26/118",
)
PILES = [
    *("sound", "conceded", "broken", "spare", "again", "pulled"),
    *("short", "cut", "mock", "hand", "log", "later"),
]


def pages(path):
    """Each page's text on one line."""
    texts = (page.extract_text().replace("\u200b", "") for page in PdfReader(path).pages)
    return [" ".join(text.split()) for text in texts]


def printed(job, **options):
    out = job.path.with_suffix(".pdf")
    write_report(job, out, **{"lang": "en"} | options)
    return pages(out)


def part(texts, name):
    """The pages whose header names this part."""
    return [text for text in texts if re.search(rf"plot 7 ?{re.escape(name)} ", text[:200])]


def lacking(text, *phrases):
    return [phrase for phrase in phrases if phrase not in text]


def varied_job(folder):
    design = example_design(site=KAZAKH, client="Client Ltd", next_works="Steel frame")
    design = design.model_copy(update={"waivers": Waivers(anchor_depth="pull tests, report 12")})
    row = {"type": "k76", "borehole": "BH1", "depth_m": 2, "compression_kn": 5}
    levels = {"ground_level_m": 812.4, "head_level_m": 812.5}
    drilled = {"predrill_depth_m": 0.8, "predrill_diameter_mm": 50}
    schedule = [
        ScheduledPile(pile=name, x_m=n % 4 * 2.5, y_m=n // 4 * 3, **row | levels | drilled)
        for n, name in enumerate(PILES)
    ]
    job = make_job(folder, design=design, schedule=schedule)
    events = (Event(kind="alarm", code="torque_high", time_s=9, depth_m=1.9, operator="Op 1"),)
    install(job, "sound", rig=RIG, operator="Op 1", events=events)
    add_entry(job, "sound", entries.Survey(x_m=0.012, y_m=-0.02, head_level_m=812.51, tilt_deg=0.7))
    add_entry(job, "sound", entries.Note(text="Coating touched up"))
    install(job, "conceded", "referred")
    concede(job, "conceded", "Load halved on drawing 4")
    install(job, "broken", "rejected")
    add_entry(job, "broken", entries.Replacement(by="spare", reason="Shaft twisted"))
    install(job, "spare")
    install(job, "again", "referred")
    install(job, "again")
    install(job, "pulled")
    add_entry(job, "pulled", entries.Removal(reason="On a cable"))
    install(job, "short", "referred")
    add_entry(job, "short", entries.Remedy(text="Screw deeper", due_on=date(2027, 1, 15)))
    interrupt(job, "cut")
    install(job, "mock", marks=("simulated",))
    typed = Measured(depth_m=2, depth_source="typed", final_torque_nm=1900)
    install(job, "hand", marks=("typed",), measured=typed, profile=())
    install(job, "log", marks=("imported", "inferred"), source="logger.csv")
    curve = {"load_kn": (10, 20, 30, 15), "movement_mm": (2, 10, 40, 38), "final_torque_nm": 2000}
    test = SiteTest(name="T1", type="k76", direction="uplift", depth_m=2, **curve)
    add_entry(job, None, entries.LoadTest(test=test))
    add_entry(job, None, entries.TorqueZero(rig="Rig 7", offset_nm=12))
    return job


def changed_job(folder):
    """Piles that passed at their finish, or only lacked a survey, and what came after."""
    names = ["good", "waits", "heavier", "tested", "drilled", "cracked", "mended", "anchor"]
    criteria = Criteria(min_torque_nm=1500, position_tolerance_mm=50, anchor_depth_m=1.8)
    design = example_design().model_copy(update={"criteria": criteria})
    job = make_job(folder, design=design, schedule=grid_schedule([*names, "wrong", "right"], 5))
    revise_rows(job, "anchor", uplift_kn=1)
    revise_rows(job, "tested", type="k114", depth_m=3.4, compression_kn=18)
    for name in names:
        row = job.spec(name).row
        log = make_installation(job, name).measured
        at = {} if name == "waits" else {"x_m": row.x_m + 0.03, "y_m": row.y_m + 0.016}
        install(job, name, measured=log.model_copy(update=at), marks=("imported",))
    install(job, "wrong", marks=("imported",))
    reassign(job, "wrong", "right", "Wrong peg")
    revise_rows(job, "heavier", compression_kn=40)
    amend.predrill(job, "drilled", 1.0, 60)
    for name in ("cracked", "mended"):
        add_entry(job, name, entries.Remedy(text="Grind and reweld", due_on=date(2027, 1, 15)))
    amend.close_remedies(job, "mended", "Rewelded")
    curve = {"load_kn": (3, 6, 9, 9.1), "movement_mm": (1, 3, 9, 60), "settlement_limit_mm": 100}
    test = SiteTest(name="T2", type="k114", direction="compression", pile="tested", **curve)
    add_entry(job, None, entries.LoadTest(test=test))
    return job

import zipfile

import pytest

from pilelog.intake.logs import read_log
from pilelog.intake.soils.cones import read_cone
from support import shared_data
from support.tables import log_of, refusal, saved

LVM = (
    "LabVIEW Measurement,\nSeparator,Comma\n***End_of_Header***,\n,\n"
    "Channels,2,,\nY_Unit_Label,kN m,cm,\nX_Dimension,Time,Time,\n***End_of_Header***,,,\n"
    "X_Value,Torque,Depth,Comment\n0,1.25,5\n"
)
SEGMENT = LVM[LVM.index("Channels") :].replace("0,1.25,5", "1,2.5,10")
AGS = (
    '"GROUP","PROJ"\n"HEADING","PROJ_ID"\n"DATA","7"\n\n"GROUP","{0}"\n'
    '"HEADING","LOCA_ID","{0}_DPTH","{0}_{1}","{0}_{2}"\n"UNIT","","m","MPa","kN/m2"\n'
    '"TYPE","ID","2DP","3DP","1DP"\n"DATA","C0","0.5","9","9"\n'
    '"DATA","C1","0.5","1.5","20"\n"DATA","C1","1","2.5",""\n\n"GROUP","LOCA"\n"DATA","C1"\n'
)
GEF = (
    "#GEFID= 1, 1, 0\n#COLUMNINFO= 1, m (meter), lengte, 1\n"
    "#COLUMNINFO= 2, MPa (megaPascal), conus, 2\n#COLUMNINFO= 3, m (meter), diepte, 11\n"
    "#COLUMNINFO= 4, MPa (megaPascal), wrijving, 3\n#COLUMNVOID= 3, 999.999\n"
    "#COLUMNVOID= 4, 9.999\n#EOH=\n0.5 1.5 999.999 0.02\n1 2.5 999.999 9.999\n"
)


@pytest.mark.parametrize(
    "text",
    [
        LVM + SEGMENT,
        "Time: 0 s, Torque: 1250 Nm, Depth: 5 cm\nTime: 1 s, Torque: 2500 Nm, Depth: 10 cm\n",
        "Rig: 7\ntime_s:0 torque_nm:1250 depth_m:0.05\ntime_s:1 torque_nm:2500 depth_m:0.1\n",
        "time_s=0\ntorque_nm=1250\ndepth_m=0,05\ntime_s=1\ntorque_nm=2500\ndepth_m=0,1\n",
        "10:00:00.000 -> Torque: 1.25kNm\n10:00:00.000 -> Depth: 50mm\n"
        "10:00:01.000 -> Torque: 2.5kNm\n10:00:01.000 -> Depth: 100mm\n",
        "# time_s torque_nm depth_m\n0.0e+00 1.25e+03 5.0e-02\n1.0e+00 2.5e+03 1.0e-01\n",
        "RX Date/Time,Rig/Torque (Nm),Rig/Depth (m)\n"
        "2026/12/01 10:00:00::500,1250,0.05\n2026/12/01 10:00:01::500,2500,0.1\n",
    ],
)
def test_loggers_forms_give_the_same_samples(tmp_path, text):
    log = log_of(tmp_path, text)
    assert (log.block.values.tolist(), log.warnings) == ([[0, 1250, 0.05], [1, 2500, 0.1]], [])


def test_a_segment_in_other_units_is_refused(tmp_path):
    assert "channels change" in refusal(log_of, tmp_path, LVM + SEGMENT.replace("kN m", "Nm"))


def test_a_damaged_labelled_line_is_a_gap(tmp_path):
    log = log_of(tmp_path, "Torque: 1 Nm\nTorque: 2 kNm\nTorq\nTorque: OVER\nTorque: 3 Nm\n")
    assert (len(log.block), log.unreadable_rows) == (5, 3)


@pytest.mark.parametrize(
    ("name", "rows", "depth_m"), [("srs-test-2.jbt", 445, 11.125), ("tr-test-1.trt", 613, 17.125)]
)
def test_real_soundings_with_remarks(name, rows, depth_m):
    block = read_log(shared_data(name)).block
    assert (len(block), block["depth_m"][-1]) == (rows, depth_m)


@pytest.mark.parametrize(
    "text",
    [
        AGS.format("SCPT", "RES", "FRES"),
        AGS.format("CPTT", "QC", "FS"),
        GEF,
        "$\nHM=7\n#\nD=0.5,QC=1.5,FS=20\nD=1,QC=2.5,T=stopp, QC=0\n",
        "Глубина, м;qc, МПа;Трение по муфте, кПа\n1;2,5;\n0,5;1,5;20\n",
        "CPT,z (m),qc (N/mm2),fs (kPa)\nC1,-0.5,1.5,20\n,-1,2.5,\nC2,-0.5,9,9\n",
    ],
)
def test_every_cone_format_gives_the_sleeve(tmp_path, text):
    keys, _ = read_cone(saved(tmp_path, text), borehole="C1")
    assert keys == {"cone": [(0.5, 1500), (1, 2500)], "sleeve": [(0.5, 20)]}


def test_a_cone_in_short_tons(tmp_path):
    keys, _ = read_cone(saved(tmp_path, "Depth (ft),qc (tsf)\n1,10\n2,20\n"))
    assert keys["cone"][0] == pytest.approx((0.3048, 957.605))


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        (AGS.format("SCPT", "RES", "FRES"), 'cone = { file = "…", borehole = "C0" }'),
        (AGS.format("GEOL", "A", "B"), "AGS4 file with no cone readings"),
        ("z (m),qc (MPa)\n12,1\n11,2\n10,3\n", "levels"),
        ("Depth (m),qc (MPa)\n1,1\n0,2\n-1,3\n", "levels"),
        ("Depth (m),qc (MPa)\n" + "1,1\n2,1\n3,1\n" * 2, "row 5, column “Depth (m)”: A second"),
    ],
)
def test_a_cone_that_could_be_misread_is_refused(tmp_path, text, cure):
    assert cure in refusal(read_cone, saved(tmp_path, text))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("DXF", "999\r\nby hand\r\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n"),
        ("LandXML", '<?xml version="1.0"?>\n<LandXML version="1.2"/>'),
        ("BRO XML", '<?xml version="1.0"?>\n<a xmlns="http://www.broservices.nl/xsd/dscpt/1.1"/>'),
        ("XML", '\ufeff<?xml version="1.0"?>\n<Workbook/>'),
        ("PDF", "%PDF-1.7\n"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, name, text):
    assert f"in the {name} format" in refusal(log_of, tmp_path, text)


def test_a_bor_archive_is_named(tmp_path):
    with zipfile.ZipFile(tmp_path / "log.bor", "w") as archive:
        archive.writestr("description.xml", "<description/>")
        archive.writestr("data.nc", "CDF")
    assert "in the BOR format" in refusal(read_log, tmp_path / "log.bor")

import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pilelog.i18n import InputError
from pilelog.intake.load import load_schedule, resolve_row
from pilelog.intake.schedules import MAX_PILES
from pilelog.intake.tables.understood import TableOptions
from support import EXAMPLES
from support.tables import DESIGN, ONE_TYPE, refusal, saved, schedule_of, warnings_of

CLEAN = "pile,x_m,depth_m,compression_kn\n007,1250.5,2,8.5\n1.10,3,2.05,9\n"
FORMS = {
    "semicolons": "pile;x_m;depth_m;compression_kn\n007;1 250,5;2;8,5\n1.10;3;2,05;9",
    "tabs": "pile\tx_m\tdepth_m\tcompression_kn\n007\t1\u00a0250.5\t2\t8.5\n1.10\t3\t2.05\t9\n",
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "quoted": 'pile,x_m,depth_m,compression_kn\n"007", "1,250.5",2,"8.5"\n1.10,3,2.05,9\n',
    "title, blanks, total": f"Plot 7, rev. B\nName,Carport\n\n{CLEAN},,,\n---\nTotal,,,17.5\n",
    "total with no label": CLEAN + ",,,17.5\n",
    "repeated header": CLEAN.replace("1.10", CLEAN.split("\n")[0] + "\n1.10"),
    "extra columns": "No, PILE  ID ,X (m),Weight (kg),Depth [mm],Compression load in kN,Load case\n"
    "1,007,1250.5,14,2000,8.5,SLS\n2,1.10,3,14,2050,9 kN,SLS\n",
    "units row": "Pile,X,Depth,Compression\n-,m,(cm),[N]\n007,1250.5,200,8500\n1.10,3,205,9000\n",
    "russian": "Ведомость свай\n№ п/п;№ сваи;Х, м;Глубина, см;Нагрузка на сжатие, кH\n1;2;3;4;5\n"
    "1;007;1250,5;200;8,5\n2;1.10;3;205;9\nИтого:;;;;17,5\nСоставил:;;Иванов;;\n",
    "two header rows": "Свая;Координаты, м;Глубина;Нагрузка, кН;\n;X;м;сжатие;выдёргивание\n"
    "007;1250,5;2;8,5;—\n1.10;3;2,05;9;-\n",
    "total with a count": "No,pile,x_m,depth_m,compression_kn\n1,007,1250.5,2,8.5\n"
    "2,1.10,3,2.05,9\nTotal:,2,,,17.5\nMax,2,,,9\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_file_reads_as_the_clean_one(tmp_path, form):
    clean = schedule_of(tmp_path, CLEAN).rows
    assert [(r.pile, r.x_m, r.depth_m) for r in clean] == [("007", 1250.5, 2), ("1.10", 3, 2.05)]
    read = schedule_of(tmp_path, FORMS[form])
    assert (read.rows, read.understood.warnings) == (clean, [])


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251"])
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    text = f"№ сваи;Глубина, м{ending}С-1;2,5{ending}"
    read = load_schedule(saved(tmp_path, text, encoding=encoding), ONE_TYPE)
    assert [(row.pile, row.depth_m) for row in read.rows] == [("С-1", 2.5)]
    assert read.understood.warnings == []


@pytest.mark.parametrize(("name", "encoding"), [("Süd-1", "cp1252"), ("С-1", "cp1251")])
def test_a_code_page_that_no_header_proves_is_warned_of(tmp_path, name, encoding):
    path = saved(tmp_path, f"pile\n{name}\n", encoding=encoding)
    read = load_schedule(path, ONE_TYPE)
    assert read.rows[0].pile == name
    assert "--encoding" in warnings_of(read.understood)
    assert load_schedule(path, ONE_TYPE, TableOptions(encoding=encoding)).understood.warnings == []


def test_another_code_page_is_refused_until_named(tmp_path):
    path = saved(tmp_path, "pile\nҚӘ-1\n", encoding="kz1048")
    assert "--encoding" in refusal(load_schedule, path, ONE_TYPE)
    assert "not known" in refusal(load_schedule, path, ONE_TYPE, TableOptions(encoding="hex"))
    assert load_schedule(path, ONE_TYPE, TableOptions(encoding="kz1048")).rows[0].pile == "ҚӘ-1"


def test_names_stay_as_typed(tmp_path):
    names = ["007", "1.10", "1e3", "=1+1", "#panic()", "[/]", "M", "NA", "Й-1"]
    text = unicodedata.normalize("NFD", "pile\n" + "\n".join(names))
    assert [row.pile for row in schedule_of(tmp_path, text).rows] == names


@pytest.mark.parametrize(
    ("header", "key", "value"),
    [
        ("Depth [ft]", "depth_m", 0.6096),
        ("depth_in", "depth_m", 0.0508),
        ("DepthCm", "depth_m", 0.02),
        ("Выдёргивание, тс", "uplift_kn", 19.6133),
        ("Tension (kip)", "uplift_kn", 8.896443),
        ("Lateral load, lb", "horizontal_kn", 0.008896443),
        ("Min torque (ft·lb)", "min_torque_nm", 2.711636),
        ("Крутящий момент, кгс·м", "min_torque_nm", 19.6133),
        ("Крутящий момент, кг·см", "min_torque_nm", 0.196133),
        ("Требуемый момент, тс*м", "min_torque_nm", 19613.3),
        ("min_torque_knm", "min_torque_nm", 2000),
        ("Изгибающий момент, кН·м", "moment_knm", 2),
        ("Design head level (m)", "head_level_m", 2),
        ("Диаметр лидерной скважины, см", "predrill_diameter_mm", 20),
    ],
)
def test_units_are_read_from_headers(tmp_path, header, key, value):
    (row,) = schedule_of(tmp_path, f"pile;{header}\nA;2\n").rows
    assert getattr(row, key) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("pile,Uplift\nA,5", "--unit uplift_kn="),
        ("pile,Uplift (kN/m)\nA,5", "needs one of: kN"),
        ("pile,Min torque (%)\nA,5", "needs one of: N·m"),
        ("pile,Min torque (1000 ft-lb)\nA,5", "needs one of: N·m"),
        ("pile,Min torque (x10)\n,Nm\nA,5", "--column"),
        ("pile,depth_m\n,cm\nA,200", "m ≠ cm"),
        ("pile,Load\nA,5", "--column compression_kn="),
        ("pile,uplfit\nA,5", '--column uplift_kn="uplfit"'),
        ("pile;N, кН\nA;5", "--ignore"),
        ("pile,Load (kN),compression_kn\nA,9,5", "--ignore"),
        ("pile,dept_m\nA,2", "--column depth_m="),
        ("pile,Depth (m),Depth (ft)\nA,2,6", "--column depth_m=2"),
        ('pile,compression_kn\nA,"1,250"', "--decimal"),
        ("pile,depth_m,uplift_kn\nA,2,5\nB,2,5,5", "row 3: It has 4 cells"),
        ("pile,depth_m,uplift_kn\nA,2,\nB,2,5,", "row 3: It has 4 cells"),
        ("pile,uplift_kn\nA,#REF!", "“#REF!” is not a number"),
        ("pile,uplift_kn\nA,NaN", "“NaN” is not a number"),
        ("pile,uplift_kn\nA,1_0", "“1_0” is not a number"),
        ("pile,uplift_kn\nA,1e999", "“1e999” is not a number"),
        ("pile,uplift_kn\nA,2 tf", "“2 tf” is not a number"),
        ("pile,uplift_kn\nA,1\n,7", "row 3, column “pile”"),
        ('pile,note\nA,"open\nB,x', "line 2: a quote"),
        ("pile,depth_m\nA,2\n\npile,depth_ft\nB,5", "row 4, column “depth_m”: A second table"),
        ("pile,uplift_kn\nA,1\npile,compression_kn\nB,5", "A second table"),
        ("item,depth_m\nA,2", '--column pile="HEADER"'),
        ("pile,depth_m\n", "no rows"),
        ("", "no rows"),
    ],
)
def test_what_could_be_misread_is_refused_with_its_cure(tmp_path, text, cure):
    assert cure in refusal(schedule_of, tmp_path, text)


def test_options_settle_what_was_refused(tmp_path):
    text = 'Item,Uplift,F (tf),Capacity (kN)\nA,"1,250",2,40\n'
    settled = {
        "column": {"pile": "item", "compression_kn": "3"},
        "unit": {"uplift_kn": "kN"},
        "ignore": ("Capacity",),
    }
    for decimal, uplift_kn in (("point", 1250), ("comma", 1.25)):
        (row,) = schedule_of(tmp_path, text, decimal=decimal, **settled).rows
        assert (row.pile, row.uplift_kn, row.compression_kn) == ("A", uplift_kn, 19.6133)
    assert "Did you mean depth_m?" in refusal(schedule_of, tmp_path, text, column={"depth": "F"})
    assert "Did you mean Uplift?" in refusal(schedule_of, tmp_path, text, ignore=("Uplit",))


@pytest.mark.parametrize(
    ("text", "key", "value", "warning"),
    [
        ('pile,depth_m,min_torque_nm\nA,2.5,"1,500"', "min_torque_nm", 1500, "--decimal"),
        ("pile;x_m\nA;2,125", "x_m", 2.125, "--decimal point"),
        ("Свая\tСжатие, тс\nA\t1,000", "compression_kn", 9.80665, "--decimal point"),
        ("Pile,Load, kN\nA,8", "compression_kn", 8, "“Load, kN”"),
        ("pile;Момент, кгс·м\nA;100", "min_torque_nm", 980.665, "--column moment_knm="),
        ("pile;Момент, кН·м\nA;2", "moment_knm", 2, "--column min_torque_nm="),
        ("pile;Нагрузка, кН\nA;8", "compression_kn", 8, "--column"),
        ("pile,depth_m,Frost depth (m)\nA,2,1.2", "depth_m", 2, "--ignore"),
        ("pile,depth_m,\nA,2,7", "depth_m", 2, "Column 3 has values but no header"),
        ("pile,x_m,depth_m\nA,0,2\nB,2", "depth_m", 2, "Row 3 has fewer cells"),
        ("pile,depth_m\nA,2\nB2,", "depth_m", 2, "give nothing else: 3"),
        ("pile,depth_m\nNorth wing,\nA,2", "pile", "A", "“North wing” was taken for a note"),
        ("pile\nC-1\nС-1", "pile", "C-1", "Latin letter"),
    ],
)
def test_a_likely_reading_comes_with_a_warning(tmp_path, text, key, value, warning):
    read = schedule_of(tmp_path, text)
    assert getattr(read.rows[0], key) == value
    assert warning in warnings_of(read.understood)


def test_a_remark_does_not_make_a_pile_a_total(tmp_path):
    read = schedule_of(tmp_path, "note,pile,depth_m\nTotal length 3 m,A,2\nTotal,,2\n")
    assert [row.pile for row in read.rows] == ["A"]


def test_every_error_is_listed_at_once(tmp_path):
    text = "pile,type,depth_m,uplift_kn\nA,k77,2,1\nB,k76,deep,-1\nA,,2,0\n"
    lines = refusal(load_schedule, saved(tmp_path, text), DESIGN).replace(f"{tmp_path}/", "")
    assert [line.split("table.csv, ")[1] for line in lines.splitlines()] == [
        "row 2, column “type”: The design has no “k77”. Did you mean k76?",
        "row 3, column “depth_m”: “deep” is not a number. Type one in the column's unit, or empty "
        "the cell.",
        "row 3, column “uplift_kn”: Must be at least 0, not -1.0.",
        "row 4, column “pile”: “A” is also in row 2. Give each pile one row and its own name.",
        "row 4, column “type”: The design has several: name one of k76, k114.",
    ]


def test_the_report_says_what_was_understood():
    read = load_schedule(EXAMPLES / "tables" / "piles-ru.csv", DESIGN)
    assert (read.rows[2].y_m, read.rows[2].depth_m, read.rows[2].uplift_kn) == (4.5, 3.4, 4.903325)
    for line in (
        "UTF-8 text, separated by semicolons",
        "depth_m         ← “Глубина, см”  [cm]",
        "Columns not used: “№ п/п”, “Примечание”",
        "No uplift_kn is given, so none is checked, in row 5, 6",
        "Rows read: 3",
        "Rows skipped, totals: 1 (row 8)",
    ):
        assert line in str(read.understood)


def test_a_row_takes_the_only_borehole_and_a_look_alike_type():
    row = resolve_row(DESIGN, {"pile": "X", "type": "К76", "borehole": "", "depth_m": None})
    assert (row.type, row.borehole) == ("k76", "BH1")
    problems = refusal(resolve_row, DESIGN, {"pile": "X", "depth_m": -1})
    assert "X: type: The design has several" in problems
    assert "X: depth_m: Must be more than 0" in problems


def test_too_many_rows_are_refused_but_empty_ones_do_not_count(tmp_path):
    assert MAX_PILES >= 200_000
    assert f"limit of {MAX_PILES} rows" in refusal(
        schedule_of, tmp_path, "pile\n" + "A\n" * 260_000
    )
    assert len(schedule_of(tmp_path, "pile\nA\n" + "\n" * 260_000).rows) == 1


def test_what_is_not_a_table_is_refused(tmp_path):
    (tmp_path / "noise").write_bytes(bytes(5000))
    assert "not text" in refusal(load_schedule, tmp_path / "noise", DESIGN)
    assert "not text" in refusal(schedule_of, tmp_path, "," * 3_000_000)
    assert "not found" in refusal(load_schedule, tmp_path / "absent", DESIGN)
    assert "not a file" in refusal(load_schedule, tmp_path, DESIGN)


@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=1, max_size=6),
    st.sampled_from([("", "."), ("", ","), (" ", ","), (",", "."), (".", ","), ("'", ".")]),
    st.sampled_from([1, 2, 4]),
)
def test_numbers_read_back_however_they_are_punctuated(tmp_path, digits, marks, decimals):
    values = [number / 10**decimals for number in digits]
    punctuate = str.maketrans(dict(zip(",.", marks, strict=True)))
    cells = [f"{value:,.{decimals}f}".translate(punctuate) for value in values]
    text = "pile\tx_m\n" + "".join(f"P{i}\t{cell}\n" for i, cell in enumerate(cells))
    assert [row.x_m for row in schedule_of(tmp_path, text).rows] == values


@given(
    st.lists(st.sampled_from([*',;\n"-#.: ', "pile", "depth_m", "A1", "1", "250", "m", "Total"]))
)
def test_any_text_gives_named_piles_or_a_refusal(tmp_path, parts):
    try:
        rows = schedule_of(tmp_path, "pile,depth_m\n" + "".join(parts)).rows
    except InputError as error:
        assert "table.csv" in str(error)
    else:
        assert rows and all(row.pile for row in rows)


@pytest.mark.parametrize(
    ("text", "piles"),
    [
        ("Pile,Depth (m),Uplift (kN)\n1,2,3\n2,2,3\n", [("1", 2), ("2", 2)]),
        ("Pile,Depth (m),Uplift (kN)\n1,2,3\n1,3,3\n", [("1", 3)]),
        ("Pile\tMin. embedment (m)\nA\t2,125\n", [("A", 2.125)]),
    ],
)
def test_rows_and_depths_that_only_look_doubtful(tmp_path, text, piles):
    read = schedule_of(tmp_path, text)
    assert ([(r.pile, r.depth_m) for r in read.rows], read.understood.warnings) == (piles, [])


def test_what_a_bare_schedule_leaves_unchecked_is_said(tmp_path):
    said = str(schedule_of(tmp_path, "pile,Length (m)\nA,2\n").understood)
    assert "no column of design depth" in said and "no column of loads" in said


def test_kazakh_letters_in_a_code_page_are_kept_and_shown(tmp_path):
    read = load_schedule(saved(tmp_path, "№ сваи\nҚ1\nҒ2\n", encoding="kz1048"), ONE_TYPE)
    assert [row.pile for row in read.rows] == ["Қ1", "Ғ2"]
    assert "KZ-1048, which gives “Қ Ғ" in warnings_of(read.understood)


def test_a_space_in_thousands_casts_no_doubt_on_the_code_page(tmp_path):
    read = load_schedule(saved(tmp_path, "pile;x_m\nA;1\u00a0500\n", encoding="cp1251"), ONE_TYPE)
    assert (read.rows[0].x_m, read.understood.warnings) == (1500, [])


def test_dead_load_batter_and_cap(tmp_path):
    text = "Свая;Постоянная нагрузка, кН;Наклон сваи, град;Ростверк\nA;4;15;Р1\nB;;;—\n"
    rows = schedule_of(tmp_path, text).rows
    assert [(r.dead_kn, r.batter_deg, r.cap) for r in rows] == [(4, 15, "Р1"), (0, 0, None)]


@pytest.mark.parametrize(
    ("text", "column", "names"),
    [
        ("Ряд;Стол;Свая\n1;1;1\n;2;1\n", {}, ["1-1-1", "1-2-1"]),
        ("Bay,Post\nA,1\nA,2\n", {"pile": "Bay+Post"}, ["A-1", "A-2"]),
        ("Frame,Pile\n1,P1\n1,P2\n", {}, ["P1", "P2"]),
    ],
)
def test_names_are_joined_where_they_need_to_be(tmp_path, text, column, names):
    assert [row.pile for row in schedule_of(tmp_path, text, column=column).rows] == names


def test_a_slip_is_not_mended_by_joining(tmp_path):
    text = "Row,Pile\n1,A\n2,B\n3,C\n4,D\n5,D\n"
    assert "also in row 5" in refusal(schedule_of, tmp_path, text)


@pytest.mark.parametrize(
    ("row", "limit"), [("A" * 201 + ",", 200), ("A," + "b" * 200_000, 5000)], ids=["name", "cell"]
)
def test_an_endless_cell_is_refused(tmp_path, row, limit):
    assert str(limit) in refusal(schedule_of, tmp_path, f"pile,cap\n{row}\n")

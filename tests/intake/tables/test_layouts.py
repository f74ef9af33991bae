"""However a table is laid out, it gives its own values or a refusal, and never others."""

import random

import pytest

from pilelog.i18n import InputError
from support.tables import log_of, refusal, schedule_of, warnings_of

# A key, then its headings: a name, a unit, and that unit's size in the key's.
LOG = {
    "time_s": [("Time", "s", 1), ("Время", "с", 1), ("Elapsed", "ms", 0.001)],
    "torque_nm": [("Torque", "Nm", 1), ("Момент", "кН·м", 1000), ("Torque", "daNm", 10)],
    "turns": [("Turns", "", 1), ("Revolutions", "rev", 1)],
    "depth_m": [("Depth", "m", 1), ("Глубина", "см", 0.01), ("Tip depth", "mm", 0.001)],
}
SCHEDULE = {
    "pile": [("Pile", "", 1), ("Pile No", "", 1), ("Свая", "", 1)],
    "depth_m": [("Depth", "m", 1), ("Design depth", "cm", 0.01), ("Глубина", "м", 1)],
    "compression_kn": [("Compression", "kN", 1), ("Сжатие", "Н", 0.001)],
    "uplift_kn": [("Uplift", "kN", 1), ("Tension", "N", 0.001)],
}
STRANGERS = ["Gear", "Oil", "E", "H", "S", "Bar", "Min", "Rev", "D", "In", "Day", "RPM", "%"]


def known(rng, keys):
    count = rng.randint(3, 6)
    columns = {
        "pile": [f"{rng.choice('PСM')}{i + 1}" for i in range(count)],
        "time_s": [5 * i for i in range(count)],
        "turns": [2 * i for i in range(count)],
        "depth_m": [round(0.05 * (i + 1), 2) for i in range(count)],
    }
    return {k: columns.get(k) or [rng.randint(5, 950) * 10 for _ in range(count)] for k in keys}


def laid_out(rng, headings, values):
    """The text, and the options that its user would give."""
    separator = rng.choice([",", ",", ";", "\t", "|", ", ", " ", "aligned"])
    mark = "." if "," in separator else rng.choice(".,")
    columns = []
    for key, choices in headings.items():
        name, unit, size = rng.choice(choices)
        cells = [v if key == "pile" else f"{v / size:.10g}".replace(".", mark) for v in values[key]]
        columns.append((name, unit, cells, key))
    for name in rng.sample(STRANGERS, rng.randint(0, 3)):
        columns.append((name, "", [str(rng.randint(1, 99)) for _ in cells], None))
    rng.shuffle(columns)
    rows = [list(row) for row in zip(*(column[2] for column in columns), strict=True)]
    style, options = rng.choice(["{} ({})", "{} [{}]", "{}, {}", "{}_{}", "below", "none"]), {}
    if style == "none":
        head = []
        options["column"] = {key: str(i) for i, (*_, key) in enumerate(columns, 1) if key}
        options["unit"] = {key: unit for _, unit, _, key in columns if unit}
    elif style == "below":
        blank = rng.choice(["", "-"])
        head = [[column[0] for column in columns], [column[1] or blank for column in columns]]
    else:
        head = [[style.format(name, unit) if unit else name for name, unit, *_ in columns]]
    if head and rng.random() < 0.4:
        head[0].append(rng.choice(["Comment", "Notes", "Marker"]))  # with no cells under it
    if head and rng.random() < 0.15:
        rows[2:2] = head
    rows = head + rows
    if separator == "aligned":
        pad = rng.choice([str.ljust, str.rjust])
        lines = ["".join(pad(cell, 22) for cell in row) for row in rows]
    else:
        quote = rng.choice(["{}", "{}", '"{}"']) if separator != " " else "{}"
        end = rng.choice(["", "", separator])
        lines = [separator.join(map(quote.format, row)) + end for row in rows]
    title = rng.choice([[], [], ["Site 7, north field"], ["Logger v2", ""], ["[Data]"]])
    return rng.choice(["\n", "\r\n"]).join([*title, *lines, ""]), options


def log_values(folder, text, options):
    block = log_of(folder, text, **options).block
    return {key: block[key].tolist() for key in LOG if key in block}


def schedule_values(folder, text, options):
    rows = schedule_of(folder, text, **options).rows
    return {key: [getattr(row, key) for row in rows] for key in SCHEDULE}


@pytest.mark.parametrize(("headings", "read"), [(LOG, log_values), (SCHEDULE, schedule_values)])
def test_a_random_layout_gives_the_same_values_or_a_refusal(tmp_path, headings, read):
    refused, seeds = 0, [*range(100), 196, 226, 341, 657]  # and some rare hard layouts
    for seed in seeds:
        rng = random.Random(seed)
        values = known(rng, headings)
        text, options = laid_out(rng, headings, values)
        try:
            assert read(tmp_path, text, options) == values, f"seed {seed}:\n{text}{options}"
        except InputError:
            refused += 1
    assert refused < len(seeds) / 4


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Pile,Length, m,Depth, m,Notes\nA,3,2\n", ""),
        ("Pile, Depth, m\nA, 2\n", "the comma was read as part of the heading"),
        ("Pile,E,H,Depth (m),Marker\nA,4,1.9,2\n", "No row has a cell under “Marker”"),
        ("Pile\tDepth (m)\nA\t2\t7\n", "more cells than the header"),
    ],
)
def test_a_header_of_another_width_is_proved_or_told(tmp_path, text, warning):
    read = schedule_of(tmp_path, text)
    assert read.rows[0].depth_m == 2
    assert warning in warnings_of(read.understood)
    assert bool(warning) == bool(read.understood.warnings)


@pytest.mark.parametrize(
    ("text", "cure"),
    [
        ("Pile,Length,m,Depth (m),Uplift (kN)\nA,3,2,45\n", "needs quotes"),
        ("Pile Depth_m Uplift_kN\nA 2 5\nB 2 5\nC 2 5\nRow 4 2 5\n", "It has 4 cells"),
        ("Pile Depth_m Set by\nA 2 Ann\nB 2 Bob\n", "parted by spaces"),
        ("A,4790000.006,650003.004\nB,4790000.002,650006.003\n", "has no header"),
    ],
)
def test_cells_that_may_have_moved_are_refused(tmp_path, text, cure):
    assert cure in refusal(schedule_of, tmp_path, text)


def test_a_blank_among_aligned_cells_stays_in_its_column(tmp_path):
    text = (
        "Pile  Uplift (kN)  Depth (m)\nA               5        2.0\nB                        2.5\n"
    )
    rows = schedule_of(tmp_path, text).rows
    assert [(row.uplift_kn, row.depth_m) for row in rows] == [(5, 2), (0, 2.5)]


def test_a_first_row_of_names_alone_is_doubted(tmp_path):
    read = schedule_of(tmp_path, "A1\nA2\n", column={"pile": "1"})
    assert "“A1” was taken for the header" in warnings_of(read.understood)
    read = schedule_of(tmp_path, "Item,L\nA1,2\n", column={"pile": "1"})
    assert ([row.pile for row in read.rows], read.understood.warnings) == (["A1"], [])


def test_one_column_with_no_header_keeps_its_decimal_commas(tmp_path):
    told = {"column": {"torque_nm": "1"}, "unit": {"torque_nm": "kNm"}}
    assert log_of(tmp_path, "1,9\n2,5\n", **told).block["torque_nm"].tolist() == [1900, 2500]
    two = log_of(tmp_path, "1,9\n2,5\n", decimal="point", **told)
    assert two.block["torque_nm"].tolist() == [1000, 2000]


def test_data_above_the_header_is_told_of(tmp_path):
    log = log_of(tmp_path, "0,900\ntime_s,torque_nm\n1,100\n")
    assert "“0, 900” looks like data" in warnings_of(log.understood)


def test_a_second_header_in_another_order_is_refused(tmp_path):
    text = "Turns,Torque\n1,500\nTorque,Turns\n600,2\n"
    assert "row 3: A second table" in refusal(log_of, tmp_path, text, unit={"torque_nm": "Nm"})


@pytest.mark.parametrize(
    ("line", "gaps"),
    [
        ("[Section 2]", 0),
        ("--- extension added ---", 0),
        ("Секция 2", 0),
        ("=~=~= PuTTY log 2026.12.01 10:00:00 =~=~=", 0),
        ("*** OVERLOAD ***", 1),
        ("[Pile 2]", 1),
    ],
)
def test_a_section_line_is_no_gap(tmp_path, line, gaps):
    log = log_of(tmp_path, f"time_s,torque_nm\n0,100\n{line}\n1,200\n")
    assert (len(log.block), log.unreadable_rows) == (2 + gaps, gaps)

"""A static load test's readings from a table."""

from contextlib import suppress
from pathlib import Path

import numpy as np

from ..calc.vertical.load_test import RUNS_ON_MM
from ..device.samples import Floats
from ..i18n import InputError, msg
from ..job.names import same_name
from .tables.headers import Column, Form, read_header
from .tables.layout import Layout
from .tables.reader import read_table
from .tables.table import Table
from .tables.understood import NO_OPTIONS, TableOptions, Tally, Understood
from .tables.units import kinds_of
from .vocabulary import NUMBER, PILE, RU_NUMBER

_LOAD = "(applied|test|axial)?(load|force)|нагрузка|усилие"
_MOVEMENT = "settlement|movement|displacement|deflection|heave|осадка|перемещение|выход|подъем"
_WHOLE = (
    "(total|cumulative|cum|accumulated|(since|from)(the)?start|общая|полная|суммарн(ая|ое|ый)"
    "|накопленн(ая|ое)|(с|от)начала(испытани[яй]|опыта)?|нарастающимитогом)"
)
_MEAN = "(mean|average|avg|средн(яя|ее|ий))"
_GAUGE = "(dial(gauge)?|gauge|gage|lvdt|indicator|индикатор|прогибомер|датчик|прибор)"
GAUGES = tuple(f"gauge{number}_mm" for number in range(1, 5))
CURVE = Form(
    (
        Column("test", f"test(pile)?{NUMBER}?|испытание{RU_NUMBER}?|{RU_NUMBER}испытания"),
        Column("pile", PILE.names),
        Column(
            "load_kn",
            f"({_LOAD})(насваю)?[pqрnf]?",
            "force",
            "kN",
            loosely="[pрqfn]",
            rather=f"{_WHOLE}({_LOAD})(насваю)?[pqрnf]?|({_LOAD})(насваю)?{_WHOLE}",
        ),
        Column(
            "movement_mm",
            f"(head|{_MEAN})?({_MOVEMENT})(сваи)?s?",
            "length",
            "mm",
            loosely=f"s|δ|uplift|{_MEAN}",
            rather=f"{_WHOLE}({_MOVEMENT})(сваи)?s?|({_MOVEMENT})(сваи)?s?{_WHOLE}",
        ),
        *(
            Column(key, f"{_GAUGE}(reading)?(no|#)?{mark}(reading)?", "length", "mm")
            for key, mark in zip(GAUGES, ("[1a]?", "[2b]", "[3c]", "[4d]"), strict=True)
        ),
    ),
    needs=(("load_kn",), ("movement_mm", *GAUGES)),
)


def read_curve(
    path: Path, options: TableOptions = NO_OPTIONS, *names: str | None
) -> tuple[dict[str, list[float]], Understood]:
    """`load_kn` and `movement_mm`, in the order taken and with any unloading.

    Of a table that holds several tests, that of the first of `names` which it has.
    """
    table = _read(path, options, names)
    for key in {"load_kn", "movement_mm"} & table.numbers.keys() - options.column.keys():
        if whole := _running_total(path, options, names, table, key):
            options, step = options.reading(key, whole), table.header(key)
            table = _read(path, options, names)
            note = msg("It was read because it is the running total of “{step}”.", step=step)
            table.warn(note, key=key)
    sources = ["movement_mm"] if "movement_mm" in table else [k for k in GAUGES if k in table]
    _hold_loads(table)
    table.require("load_kn", *sources)
    table.check()
    load_kn = _positive(table, "load_kn")
    told = "movement_mm" in options.column
    movement_mm = np.mean([_movement_mm(table, key, told) for key in sources], axis=0)
    if len(sources) > 1:
        movement_mm = movement_mm.round(9)
        gauges = ", ".join(f"“{table.header(key)}”" for key in sources)
        table.warn(msg("The movement is the mean of {gauges}.", gauges=gauges))
    _refuse_second_test(table, load_kn, movement_mm)
    return {"load_kn": load_kn.tolist(), "movement_mm": movement_mm.tolist()}, table.understood


def _read(path: Path, options: TableOptions, names: tuple[str | None, ...]) -> Table:
    table = read_table(path, CURVE, options, _gauges_or_movement)
    for key in ("test", "pile"):
        if len(held := table.names(key)) > 1:
            chosen = next(filter(None, (same_name(name, held) for name in names if name)), None)
            if not chosen:
                problem = msg(
                    "It holds several tests: {names}. Give this test one of those names. If the "
                    "column names no tests, leave it out with --ignore.",
                    names=", ".join(held[:20]),
                )
                raise InputError(table.at(0, key, problem))
            table.keep_named(key, chosen)
    return table


def _gauges_or_movement(layout: Layout) -> Layout:
    """Where the movement is worked out already, the gauges' own columns are not needed."""
    spare = GAUGES if "movement_mm" in layout.places else ()
    return layout.without(*spare)


def _running_total(
    path: Path, options: TableOptions, names: tuple[str | None, ...], table: Table, key: str
) -> str | None:
    """The header of an unread column that adds this one up, whatever it is called."""
    steps = np.nan_to_num(table.numbers[key])
    for header in table.understood.unused[:20] if np.count_nonzero(steps) > 1 else ():
        if CURVE.column(key).kind in kinds_of(read_header(header).unit) or key in options.unit:
            with suppress(InputError):
                other = _read(path, options.reading(key, header), names).numbers[key]
                sums = np.cumsum(steps)
                if other.shape == sums.shape and np.allclose(np.nan_to_num(other), sums, 0.01):
                    return header
    return None


def _hold_loads(table: Table) -> None:
    """A load is written once, and the readings while it is held stand under it."""
    load_kn = table.numbers["load_kn"]
    source = np.maximum.accumulate(np.where(np.isnan(load_kn), 0, np.arange(len(load_kn))))
    table.numbers["load_kn"] = load_kn[source]
    if rows := table.rows[np.isnan(load_kn)].tolist():
        note = msg("A blank load is the one above it, in row {rows}", rows=str(Tally.of(rows)))
        table.understood.notes.append(note)


def _positive(table: Table, key: str) -> Floats:
    values = table.numbers[key]
    if values.max() <= 0 and values.min() < 0:
        table.warn(msg("Every value is negative, so the sign was changed."), key=key)
        return 0 - values
    return values


def _movement_mm(table: Table, key: str, told: bool) -> Floats:
    """A gauge starts anywhere and may count either way. Its reading under no load is its zero."""
    values, load_kn = table.numbers[key], np.abs(table.numbers["load_kn"])
    moved_mm: Floats = np.round(values - values[0], 9)
    at_peak = int(load_kn.argmax())
    backwards = abs(values[at_peak]) < abs(values[0]) - RUNS_ON_MM or (
        abs(values[0]) > RUNS_ON_MM and values[0] * values[at_peak] < 0
    )
    if load_kn[0] == 0 and values[0] and (key in GAUGES or backwards):
        warning = msg(
            "These are raw gauge readings, so the movement was counted from the first, {zero} mm.",
            zero=float(values[0]),
        )
        table.warn(warning, key=key)
        return moved_mm if moved_mm[at_peak] >= 0 else 0 - moved_mm
    if backwards or (load_kn[0] == 0 and abs(values[0]) > RUNS_ON_MM and not told):
        problem = msg(
            "These look like raw gauge readings. Begin with the reading under no load, and give "
            '--column gauge1_mm="{header}". If they are the movement itself, give --column '
            'movement_mm="{header}".',
            header=table.header(key),
        )
        raise InputError(table.at(0, key, problem))
    return _positive(table, key)


def _refuse_second_test(table: Table, load_kn: Floats, movement_mm: Floats) -> None:
    """No pile springs all the way back in one step. Where one seems to, and is loaded again, it is
    another pile."""
    before, after = movement_mm[:-1], movement_mm[1:]
    sprung = ((after <= 0) & (before > 2 * RUNS_ON_MM)) | ((after < before / 10) & (before > 10))
    for i in np.flatnonzero(sprung)[:1] + 1:
        if load_kn[i:].max() > load_kn[i]:
            problem = msg(
                "A second test seems to begin here. Keep one in each table, or add a column "
                "“Test” with their names."
            )
            raise InputError(table.at(int(table.rows[i]), "", problem))

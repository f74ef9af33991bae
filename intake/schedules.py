"""The pile schedule: a table with a row for each pile."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ..i18n import InputError, Msg, msg
from ..job.design import LOADS, Design, ScheduledPile
from ..job.names import same_name
from .mistakes import at_key, suggestion
from .names import check_names, drop_non_piles, read_piles
from .surveying.axes import settle_axes
from .tables.headers import Column, Form
from .tables.numbers import is_blank
from .tables.table import Table
from .tables.understood import NO_OPTIONS, TableOptions, Tally, Understood
from .toml_files import validate
from .vocabulary import (
    BOREHOLE,
    DEEPEST_M,
    HEAD_LEVEL,
    NUMBER,
    PILE,
    RU_NUMBER,
    TORQUE_NAMES,
    X,
    Y,
    qualified,
)

MAX_PILES = 250_000
_DESIGN = "(design|working|service|required|расчетн(ая|ое|ый)|расч|проектн(ая|ое|ый))?"
_PLANNED = "design|planned|проект|проектн(ая|ые)"
_LOAD = "(loads?|force|нагрузк[аи]|усилие|сила)"
_LEAST = "(min|minimum|required|target|final|мин|минимальный|требуемый|проектный)"
_PREDRILL = "(predrill(ed|ing)?|pilothole|лидерн(ой|ая)скважин[ыа]|лидерногобурения|лидера?)"


def _load(key: str, names: str, hint: str, loosely: str = "") -> Column:
    names = f"{_DESIGN}{_LOAD}?(на)?({names}){_LOAD}?(насваю)?[nqhf]?"
    return Column(key, names, "force", "kN", loosely, hint=hint)


SCHEDULE = Form(
    (
        PILE,
        Column(
            "type", "(pile|screw)?type|тип(сваи)?|типоразмер", loosely="маркасваи|марка|size|model"
        ),
        BOREHOLE,
        qualified(X, _PLANNED),
        qualified(Y, _PLANNED),
        Column(
            "depth_m",
            "(design|target|required|min|minimum)?(pile|tip|installation)?"
            "(depth(design)?|embedment(depth)?)|(проектная|мин|минимальная)?"
            "глубина(погружения|завинчивания|заложения)?(сваи)?(проектная)?",
            "length",
            "m",
            hint="depth|embed|глубин|заглуб",
            most=DEEPEST_M,
        ),
        _load(
            "uplift_kn",
            "uplift|tension|tensile|pullout|выдергивани[ея]|выдергивающ(ая|ее)|растяжение",
            "uplift|tensi|pull|выд|растя|отрыв",
        ),
        _load(
            "horizontal_kn",
            "horizontal|lateral|shear|горизонтальн(ая|ое)|гориз|поперечн(ая|ое)",
            "horiz|lateral|shear|гориз|попереч",
        ),
        Column(
            "dead_kn",
            f"{_DESIGN}(dead|permanent)(compression)?{_LOAD}?[gd]?"
            f"|{_DESIGN}(постоянн(ая|ое)(сжимающ(ая|ее))?{_LOAD}?|{_LOAD}постоянн(ая|ое))(насваю)?",
            "force",
            "kN",
            hint="dead|permanent|постоянн",
        ),
        _load(
            "compression_kn",
            "compression|compressive|сжатие|сжимающ(ая|ее)|вдавливание|вдавливающ(ая|ее)",
            "compr|load|force|сжат|сжим|вдавл|нагруз|усили",
            f"{_DESIGN}(pile|axial|vertical|осевая|вертикальная)?{_LOAD}(насваю)?[nf]?"
            "|axial|vertical",
        ),
        Column(
            "min_torque_nm",
            f"{_LEAST}*(installation)?({TORQUE_NAMES})|{_LEAST}+момент",
            "torque",
            "N·m",
            hint="torq|крут",
        ),
        Column(
            "moment_knm",
            "(bending|overturning)?moment|(изгибающий|изгиб|опрокидывающий)момент",
            "torque",
            "kN·m",
            loosely="момент",
            hint="moment|момент",
        ),
        Column(
            "ground_level_m",
            "ground(level|elevation|elev)|(абс|абсолютная)?(отметка|отм)(земли|грунта|поверхности)",
            "length",
            "m",
        ),
        qualified(HEAD_LEVEL, _PLANNED),
        Column("predrill_depth_m", f"{_PREDRILL}(depth)?|глубина{_PREDRILL}", "length", "m"),
        Column("predrill_diameter_mm", f"{_PREDRILL}diameter|диаметр{_PREDRILL}", "length", "mm"),
        Column(
            "batter_deg",
            "(design|planned|pile)?(batter|rake)(angle)?(fromvertical)?|(design|pile)inclination"
            "|проектный(угол)?наклона?(сваи)?|(угол)?наклона?(сваи|квертикали|отвертикали)+",
            "lean",
            "deg",
            loosely="inclination|(угол)?наклона?",  # or the solar panels'
            hint="batter|^rake",
        ),
        Column(
            "cap",
            f"(pile)?cap{NUMBER}?|ростверк{RU_NUMBER}?|({RU_NUMBER}|марка)ростверка",
            loosely=f"куст(свай)?{RU_NUMBER}?|({RU_NUMBER}|марка)куста",
        ),
    ),
    needs=(("pile",),),
    max_rows=MAX_PILES,
    named_by="pile",
)


@dataclass(frozen=True)
class Schedule:
    rows: list[ScheduledPile]
    understood: Understood


def load_schedule(path: Path, design: Design, options: TableOptions = NO_OPTIONS) -> Schedule:
    table = _read(path, options)
    drop_non_piles(table)
    check_names(table)
    settle_axes(table, design.job.crs, options)
    rows = []
    for number, data in table.records():
        if is_blank(data.get("cap", "")):  # or all the piles with a dash would be one group
            data.pop("cap", None)
        for key, problem in _fill_in(design, data):
            table.refuse(problem, number, key)
        if row := table.build(ScheduledPile, number, data):
            rows.append(row)
    table.check()
    table.warn_if_loose("compression_kn", "batter_deg")
    table.understood.notes += _unchecked(table)
    return Schedule(rows, table.understood)


def _read(path: Path, options: TableOptions) -> Table:
    """A plain "Момент" is the torque or the bending moment. Its unit tells which is likelier."""
    table = read_piles(path, SCHEDULE, options)
    if "moment_knm" in table.loose and "min_torque_nm" not in table:
        header, unit = table.understood.columns["moment_knm"]
        key, other = "moment_knm", "min_torque_nm"
        if unit not in ("kN·m", "tf·m", "kip·ft"):
            key, other = other, key
            table = read_piles(path, SCHEDULE, options.reading(key, header))
        warning = msg(
            "It may be the torque to reach or the bending moment, and was read as {key}. If that "
            'is wrong, give --column {other}="{header}".',
            key=key,
            other=other,
            header=header,
        )
        table.warn(warning, key=key)
    return table


def _unchecked(table: Table) -> Iterator[Msg]:
    if "depth_m" not in table:
        yield msg("There is no column of design depth, so none is checked")
    if not any(key in table for key in LOADS):
        yield msg("There is no column of loads, so no capacity is checked")
    for key in ("depth_m", *LOADS):
        if key in table and len(blank := table.rows[np.isnan(table.numbers[key])]):
            rows = str(Tally.of(blank.tolist()))
            yield msg("No {key} is given, so none is checked, in row {rows}", key=key, rows=rows)


def resolve_row(design: Design, data: dict[str, Any]) -> ScheduledPile:
    """One pile of this design, with the only type or borehole filled in."""
    data = {key: value for key, value in data.items() if value not in (None, "")}
    source = str(data.get("pile", "pile"))
    problems = [at_key(source, (key,), problem) for key, problem in _fill_in(design, data)]
    try:
        row = validate(ScheduledPile, data, source)
    except InputError as error:
        raise InputError(*problems, *error.problems) from None
    if problems:
        raise InputError(*problems)
    return row


def fitted(rows: list[ScheduledPile], design: Design) -> list[ScheduledPile]:
    """A schedule under another design, which may have gained its first borehole."""
    boreholes: Collection[str | None] = design.boreholes or [None]
    return [
        row
        if row.type in design.pile_types and row.borehole in boreholes
        else resolve_row(design, row.model_dump())
        for row in rows
    ]


def _fill_in(design: Design, data: dict[str, Any]) -> list[tuple[str, Msg]]:
    problems = []
    for key, known in (("type", design.pile_types), ("borehole", design.boreholes)):
        given = str(data.get(key, ""))
        if given in known or not (given or known):
            continue
        found = same_name(given, known) if given else next(iter(known)) if len(known) == 1 else None
        data[key] = found or given
        if found is None and given:
            cure = suggestion(given, known)
            problems.append((key, msg("The design has no “{name}”. {cure}", name=given, cure=cure)))
        elif found is None:
            names = ", ".join(known)
            problems.append((key, msg("The design has several: name one of {names}.", names=names)))
    return problems

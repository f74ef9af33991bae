"""A cone penetration test in GEF, as the Dutch register gives it too."""

from collections import defaultdict
from pathlib import Path

from ....i18n import msg
from ..sheets import Rows, Sheet
from ..text import Encoding

# By the quantity number that ends each #COLUMNINFO. Depth corrected for lean comes first.
_QUANTITIES = (("11", "depth_m"), ("1", "depth_m"), ("2", "qc_kpa"), ("3", "fs_kpa"))


def gef_sheets(path: Path, encoding: Encoding) -> list[Sheet]:
    lines = path.read_text(encoding.codec).rstrip().split("\n")
    end = next((i for i, line in enumerate(lines) if line.startswith("#EOH")), len(lines))
    facts: dict[str, list[str]] = defaultdict(list)
    for line in lines[:end]:
        name, _, value = line.partition("=")
        facts[name.strip("# ").upper()].append(value.strip())
    described = [[part.strip() for part in text.split(",")] for text in facts["COLUMNINFO"]]
    infos = {int(info[0]): info for info in described if len(info) > 3 and info[0].isdecimal()}
    # The register spells each unit out, as in "MPa (megaPascal)".
    headers = {i: f"{info[2]} ({info[1].split('(')[0].strip()})" for i, info in infos.items()}
    voids = {i.strip(): void for i, _, void in (v.partition(",") for v in facts["COLUMNVOID"])}
    separator = "".join(facts["COLUMNSEPARATOR"][:1]) or None
    record_end = "".join(facts["RECORDSEPARATOR"][:1])

    def records() -> Rows:
        for line in lines[end + 1 :]:
            for record in line.strip().removesuffix(record_end).split(record_end or "\n"):
                cells = dict(enumerate(record.split(separator), 1))
                yield [_cell(cells.get(i, ""), voids.get(str(i), "nan")) for i in headers]

    def rows() -> Rows:
        yield from [[]] * end
        yield list(headers.values())
        yield from records()

    by_quantity = {
        info[-1]: headers[i]
        for place, (i, info) in enumerate(infos.items())
        if info[-1] != "11" or any(row[place] != "" for row in records())  # it may be all void
    }
    columns = {key: by_quantity[n] for n, key in _QUANTITIES[::-1] if n in by_quantity}
    return [Sheet(msg("GEF cone penetration test"), rows, columns=columns)]


def _cell(text: str, void: str) -> str | float:
    try:
        value = float(text)
        return "" if value == float(void) else value if abs(value) < 1e300 else text
    except ValueError:
        return text

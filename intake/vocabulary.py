"""The columns that several kinds of table share, as people head them in English and Russian.

A pattern is matched against a header's letters and digits alone, in small letters, with № as "no".
"""

from dataclasses import replace

from .tables.headers import Column

NUMBER = "(no|nr|num|number|#|n|id|name|ref|mark|label|tag)"
RU_NUMBER = "(no|n|nо|#|номер|имя|обозначение|наименование|id)"

DEEPEST_M = 300

PILE = Column(
    "pile",
    f"(pile|screw){NUMBER}?|{NUMBER}(of)?pile|свая{RU_NUMBER}?|{RU_NUMBER}сваи(попроекту|поплану)?|сваи",
    loosely=f"{NUMBER}|{RU_NUMBER}|point{NUMBER}?|position|поз|позиция|точка|{RU_NUMBER}точки",
)
BOREHOLE = Column(
    "borehole",
    f"(borehole|boring|bh){NUMBER}?|(скважина|скв|выработка){RU_NUMBER}?|{RU_NUMBER}(скважины|скв|выработки)",
    hint="borehole|скважин",
)
_PLACE = "(coord|coordinates?|position|координат[аы])?"
X = Column("x_m", f"{_PLACE}[xх]{_PLACE}|east(ing)?|восток", "length", "m")
Y = Column("y_m", f"{_PLACE}[yу]{_PLACE}|north(ing)?|север", "length", "m")
HEAD_LEVEL = Column(
    "head_level_m",
    "(pile)?(head|top|cutoff|topofpile)(level|elevation|elev)|cutoff"
    "|(абс|абсолютная)?(отметка|отм)(головы|верха|оголовка)(сваи)?",
    "length",
    "m",
    hint="(head|top|cutoff).*(level|elev)|отм.*(голов|верх)",
)
TILT = Column(
    "tilt_deg",
    "tilt|lean|inclination|(tilt|lean)angle|plumb|verticality|наклон(сваи)?|уголнаклона|крен"
    "|отклонениеотвертикали",
    "lean",
    "deg",
)
QC = Column(
    "qc_kpa",
    "qc|cone(tip)?resistance(qc)?|(лобовое|удельное)?сопротивление(конуса|конусу|подконусом)(qc)?",
    "pressure",
    "kPa",
)
FS = Column(
    "fs_kpa",
    "fs|(sleeve|local)(friction|resistance)(fs)?|(удельное)?(сопротивление|трение)(грунта)?"
    "(на|по)(муфте(трения)?|боковойповерхности)(fs)?",
    "pressure",
    "kPa",
)
TORQUE_NAMES = "torque|(крутящий|крут|вращающий)момент|моменткрутящий|моментзавинчивания|[мm]кр"


def qualified(column: Column, words: str) -> Column:
    """Also known with one of these words before or after its name, as in "design head level"."""
    return replace(column, names=f"({words})?({column.names})({words})?")

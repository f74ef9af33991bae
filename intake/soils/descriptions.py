"""A geologist's description of a soil, in English or Russian, as a layer's keys."""

import re
from typing import Any

_FILL = r"насып|техноген|почвенно|\bпрс\b|\bfill\b|made ground|topsoil"
_NOUNS = {
    "sandy-loam": r"супес[ьи]|sandy loam",
    "loam": r"суглин(ок|ки)|(?<!sandy )\bloam\b",
    "clay": r"\bглин[аы]\b|\bclay\b",
    "peat": r"\bторф\b|\bpeat\b",
    "sand": r"\bпес(ок|ки)\b|\bsand\b",
    "silt": r"\bилы?\b|сапропел[ьи]\b|\b(silt|mud|gyttja|sapropel)\b",
}
# Named beside a finer soil, these are what it holds, or what it weathered from.
_STONY = {
    "gravel": r"\b(гравий|галька|галечник|щебень|дресва|gravel|cobbles)\b|крупнообломочн"
    r"|(гравийн|галечников|щебенист|дресвян)\w+ грунт",
    "rock": r"(?<!не)скальн|\b(скала|гранит|базальт|гнейс|известняк|доломит|песчаник|алевролит"
    r"|аргиллит|сланец|(bed)?rock|granite|basalt|gneiss|dolomite|shale|(lime|sand|silt|mud)stone)\b",
}
# Each from the weakest: of a range, the first is taken.
_GRADES = {
    "silty-sand": r"пылеват|silty",
    "fine-sand": r"мелк|\bfine\b",
    "medium-sand": r"ср(едней|\.) ?крупн|среднезерн|средни[йе]|от среднего|средне (?!плотн)|medium",
    "coarse-sand": r"крупн(ый|ые|о\b|озерн)|крупного|coarse",
    "gravelly-sand": r"гравелист|gravelly",
}
_MEDIUM = r"medium (to (very )?)?dense?|(?<=loose to )medium"
DENSITIES = {
    "loose": r"рыхл|loose",
    "medium": rf"ср(едней|\.) ?плотн|среднеплотн|{_MEDIUM}|^medium$|^средн(яя|ий)$",
    "dense": r"\bплотн(ый|ые|ое|ого)|(?<!medium )dense",
}
MOISTURES = {
    "saturated": r"\bводонасыщенн|насыщенн\w+ водой|\bsaturated",
    "moist": r"\bвлажн|средней степени водонас|(?<!slightly )moist",
    "slightly-moist": r"маловлажн|малой степени водонас|slightly moist",
}
ANSWERS = {"yes": r"^(yes|y|true|1|да|\+|x|х)$", "no": r"^(no|n|false|0|нет)$"}
_NOT = r"(?<!\bне)(?<!\bне )(?<!non)(?<!non )(?<!not )(?<!no )"
FLAGS = {
    "collapsible": rf"{_NOT}(просадочн|\bcollapsible)",
    "organic": rf"{_NOT}(заторф|органи[чк]|\borganic|peaty)",
    "swelling": rf"{_NOT}(набухающ|\bswelling|\bexpansive)",
    "liquefiable": rf"{_NOT}(разжижа|\bliquefiable)",
}
# Too little of something to name the soil by.
_LITTLE = re.compile(
    r"\b(slightly (gravelly|silty)|слабо ?(гравелист|пылеват)\w+"
    r"|(no|traces?( of)?|rare|occasional|без|след(ы|ами)|(редк|единичн)\w+)"
    r"( (включени\w+|примес\w+|fine|medium|coarse|to))* "
    r"(органи(ки|ческ(их|ого|ими))|organics?|gravel|cobbles|sand|silt|clay)\b"
    r"|(sand|silt|clay|gravel) (partings|lenses|pockets))"
)


def described(text: str) -> dict[str, Any] | None:
    """None unless it names just one of pilelog's soils. What follows "with" is an inclusion."""
    text, main = _parts(text)
    stony = not _found(_NOUNS, main)
    soil = "fill" if re.search(_FILL, main) else one_of(_STONY if stony else _NOUNS, main)
    keys: dict[str, Any] = {}
    if soil in ("sand", "gravel"):
        # A lens may make a sand looser than it is called, but cannot be all that says it is dense.
        stated = _found(DENSITIES, re.sub(r"\bwith\b[^,;.]*", "", text))
        keys = {
            "density": stated and weakest(DENSITIES, text),
            "moisture": weakest(MOISTURES, text),
        }
    if soil == "sand":
        soil = weakest(_GRADES, re.sub(_MEDIUM, "", main))
    keys |= {key: bool(re.search(pattern, text)) for key, pattern in FLAGS.items()}
    return {"soil": soil} | {key: value for key, value in keys.items() if value} if soil else None


def is_range(text: str) -> bool:
    """Whether a sand's grade or density is given as more than one."""
    text, main = _parts(text)
    return max(len(_found(_GRADES, re.sub(_MEDIUM, "", main))), len(_found(DENSITIES, text))) > 1


def one_of(patterns: dict[str, str], text: str) -> str | None:
    found = _found(patterns, text)
    return found[0] if len(found) == 1 else None


def weakest(patterns: dict[str, str], text: str) -> str | None:
    return next(iter(_found(patterns, text)), None)


def _found(patterns: dict[str, str], text: str) -> list[str]:
    return [name for name, pattern in patterns.items() if re.search(pattern, _plain(text))]


def _parts(text: str) -> tuple[str, str]:
    """All that counts of it, and what comes before any inclusion."""
    text = _LITTLE.sub("", _plain(text))
    return text, re.split(r"\b(?:со?|with|some|little)\b", text)[0]


def _plain(text: str) -> str:
    return " ".join(re.split(r"[\s_-]+", text.casefold().replace("ё", "е")))

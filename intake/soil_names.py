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
}
_GRADES = {
    "gravelly-sand": r"гравелист|gravelly",
    "coarse-sand": r"крупн(ый|ые|озерн)|coarse",
    "medium-sand": r"ср(едней|\.) ?крупн|среднезерн|средни[йе]|medium(?! dens)",
    "fine-sand": r"мелк|\bfine\b",
    "silty-sand": r"пылеват|silty",
}
DENSITIES = {
    "medium": r"ср(едней|\.) ?плотн|среднеплотн|medium dens|^medium$|^средн(яя|ий)$",
    "dense": r"\bплотн(ый|ые|ое)|(?<!medium )dense",
    "loose": r"рыхл|loose",
}
MOISTURES = {
    "slightly-moist": r"маловлажн|малой степени водонас|slightly moist",
    "moist": r"\bвлажн|средней степени водонас|(?<!slightly )moist",
    "saturated": r"\bводонасыщенн|насыщенн\w+ водой|\bsaturated",
}
ANSWERS = {"yes": r"^(yes|y|true|1|да|\+|x|х)$", "no": r"^(no|n|false|0|нет)$"}


def described(text: str) -> dict[str, Any] | None:
    """None unless it names just one of pilelog's soils. What follows "with" is an inclusion."""
    text = _plain(text)
    main = re.split(r"\b(?:со?|with)\b", text)[0]
    soil = "fill" if re.search(_FILL, main) else one_of(_NOUNS, main)
    keys: dict[str, Any] = {}
    if soil == "sand":
        soil = one_of(_GRADES, main)
        keys = {"density": one_of(DENSITIES, text), "moisture": one_of(MOISTURES, text)}
    keys["collapsible"] = bool(re.search(r"(?<!не)(?<!не )просадочн|(?<!non )\bcollapsible", text))
    keys["organic"] = bool(re.search(r"заторф|(?<!не)органи[чк]|(?<!non )\borganic|peaty", text))
    return {"soil": soil} | {key: value for key, value in keys.items() if value} if soil else None


def one_of(patterns: dict[str, str], text: str) -> str | None:
    found = [name for name, pattern in patterns.items() if re.search(pattern, _plain(text))]
    return found[0] if len(found) == 1 else None


def _plain(text: str) -> str:
    return " ".join(re.split(r"[\s_-]+", text.casefold().replace("ё", "е")))

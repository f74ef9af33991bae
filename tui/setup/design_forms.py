"""The steps that making a job and editing one share. Each hands on a part of the design."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from ...calc.inputs import Input
from ...calc.piles.pile import Pile
from ...calc.soils.borehole import Borehole
from ...control.planning.plans import plan_warnings
from ...i18n import Msg, msg, number, tr
from ...intake.toml_files import validate
from ...job.design import Design, JobFoundation, JobInfo, ScheduledPile, Site, SiteTest
from ..frames.dialogs import Reading
from ..frames.fields import Field, Values, filled, given
from ..frames.form import Form, steps_line
from ..host import Host
from ..keys import Key
from ..themes import BOLD, GOOD, PLAIN, Ink
from ..widgets.bars import Banner
from .job_fields import JOB, LAYER, TYPE

Then = Callable[[Values], object]
# The table of the design that each field of JOB is a key of.
_HOMES: dict[str, tuple[type[Input], tuple[str, ...]]] = {
    "job": (JobInfo, ("name", "site")),
    "site": (Site, ("frost_depth_m",)),
    "foundation": (JobFoundation, ("design_life_years",)),
}


@dataclass(frozen=True)
class Steps:
    """A run of forms. What was typed in one is still there after going back and on again."""

    app: Host
    count: int
    _drafts: dict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))

    def ask(
        self, step: int, title: Msg, fields: Sequence[Field], save: Then, help: Msg | str = ""
    ) -> None:
        draft = self._drafts[repr(title)]
        self.app.push_screen(Form(title, fields, save, help, (step, self.count), draft))


def ask_job(steps: Steps, step: int, title: Msg, design: Values, then: Then) -> None:
    """`then` gets the whole design, with its name and site as typed."""
    old = {k: design.get(table, {}).get(k) for table, (_, keys) in _HOMES.items() for k in keys}
    seismic = design.get("seismic") or {}

    def take(values: Values) -> None:
        new = dict(design)
        for table, (model, keys) in _HOMES.items():
            new[table] = given(design.get(table, {}) | {key: values[key] for key in keys})
            validate(model, new[table], "")
        intensity = values["intensity"]
        then(new | {"seismic": intensity and seismic | {"intensity": int(intensity)}})

    steps.ask(step, title, filled(JOB, old | seismic), take)


def ask_type(steps: Steps, step: int, title: Msg, old: Values, then: Then) -> None:
    """Keys that the form does not ask about are kept."""
    shown = old | {"helices_mm": validate(Pile, old, "").helix_sizes_mm} if old else {}

    def take(values: Values) -> None:
        pile = given(old | values | {"helix_diameter_mm": None})
        if any(pile.get(key) != old.get(key) for key in ("diameter_mm", "wall_mm", "length_m")):
            pile.pop("size", None)
        if len(pile.get("helices_mm", ())) == 1 and not old.get("helices_mm"):
            validate(Pile, pile, "")  # by the field's own key first, for the sake of its refusals
            (pile["helix_diameter_mm"],) = pile.pop("helices_mm")
        validate(Pile, pile, "")
        then(pile)

    steps.ask(step, title, filled(TYPE, shown), take)


def type_name(pile: Values) -> str:
    made = validate(Pile, pile, "")
    return f"{number(made.diameter_mm, '.4g')}×{number(made.wall_mm, '.3g')}"


def ask_soil(
    steps: Steps, step: int, old: Values, then: Then, above: Sequence[Values] = ()
) -> None:
    """Layer by layer, from the top. `then` gets the borehole."""
    below = old.get("layers", ())[len(above) :]
    was: Values = below[0] if below else {}

    def take(values: Values) -> None:
        more, water = values.pop("more"), {"water_table_m": values.pop("water_table_m")}
        flags = {name: bool(values[name]) for name in ("collapsible", "swelling")}
        layers = [*above, given(was | values | flags)]
        validate(Borehole, borehole := given(old | water | {"layers": layers}), "")
        if more:
            ask_soil(steps, step, old, then, layers)
        else:
            then(borehole)

    fields = filled(
        LAYER, was | {"more": len(below) > 1, "water_table_m": old.get("water_table_m")}
    )
    title = msg("Soil layer {n}, from the top", n=len(above) + 1)
    steps.ask(step, title, fields, take, msg("Take the figures from the soil survey."))


class Outlook(Reading):
    """The last step: what the design bodes for its piles, while it can still be mended."""

    def __init__(
        self,
        steps: Steps,
        design: Design,
        schedule: Sequence[ScheduledPile],
        save: Callable[[], object],
        tests: Sequence[SiteTest] = (),
        note: Msg | str = "",
    ) -> None:
        warnings = plan_warnings(design, schedule, tests)
        hopeless = [text for text in warnings if "can never pass" in text.template]
        self._steps, self._save, self._sound = steps.count, save, not hopeless
        lines = [
            *((f"✖ {text}", Ink("bad", bold=True)) for text in hopeless),
            *([(str(note), BOLD)] if note else []),
            *((f"! {text}", PLAIN) for text in warnings if text not in hopeless),
        ]
        title = tr("Some piles can never pass. Esc goes back to mend the design.")
        super().__init__(title if hopeless else tr("The piles can pass as designed."), lines)

    def heading(self) -> Banner:
        return Banner(tr("Before it is saved"), steps_line(self._steps, self._steps))

    def buttons(self) -> list[Key]:
        label = tr("Save") if self._sound else tr("Save anyway")
        return [
            Key("f2", label, self._save, self.app.may_type, GOOD if self._sound else None),
            Key("escape", tr("Back"), self.close, ink=None if self._sound else GOOD),
        ]

    def shortcuts(self) -> list[Key]:
        return []

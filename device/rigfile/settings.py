"""What every device in a rig file has in common, and finding its driver by `protocol`."""

import pkgutil
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    StringConstraints,
    ValidationError,
    model_validator,
)

from ...i18n import InputError, msg

Address = Annotated[int, Field(ge=1, le=247)]
Timeout = Annotated[float, Field(ge=0.01, le=2)]


class Settings(BaseModel):
    """Refuses unknown keys, NaN and infinity."""

    model_config = ConfigDict(
        extra="forbid", allow_inf_nan=False, frozen=True, serialize_by_alias=True
    )


class DriverSettings(Settings):
    """Its keys depend on the protocol, so only it can say which a misspelt one was meant to be."""

    @model_validator(mode="wrap")
    @classmethod
    def _suggest_keys(cls, data: object, check: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            return check(data)
        except ValidationError as error:
            details: list[Any] = error.errors()
        known = [field.alias or name for name, field in cls.model_fields.items()]
        meant = []
        for detail in details:
            if detail["type"] == "extra_forbidden":
                cure = msg("Choose from: {names}.", names=", ".join(known))
                for name in get_close_matches(str(detail["loc"][-1]).lower(), known, 1):
                    cure = msg("Did you mean {name}?", name=name)
                    meant.append(("missing", (name,)))
                problem = InputError(msg("This key is not known. {cure}", cure=cure))
                detail.update(type="value_error", ctx={"error": problem})
        details = [detail for detail in details if (detail["type"], detail["loc"]) not in meant]
        raise ValidationError.from_exception_data(cls.__name__, details)


class Wired(DriverSettings):
    """A device on a port. Line settings left out are the port's other devices', or the usual."""

    usual_baud: ClassVar[int] = 9600

    protocol: str
    port: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    baud: Annotated[int, Field(ge=300, le=12_000_000)] | None = None
    parity: Literal["none", "even", "odd"] | None = None
    stop_bits: Literal[1, 2] | None = None


class OnBus(Wired):
    """A Modbus RTU unit."""

    least_gap_s: ClassVar[float] = 0  # between two reads

    address: Address = 1
    echo: bool = False
    timeout_s: Timeout = 0.1


@cache
def protocols(folder: Literal["drivers", "outputs"]) -> dict[str, type[Wired]]:
    """Every class in the folder that gives `protocol` a default, by that name."""
    package = import_module(f"..{folder}", __package__)
    found = {}
    for module in pkgutil.iter_modules(package.__path__):
        for kind in vars(import_module(f".{module.name}", package.__name__)).values():
            if isinstance(kind, type) and issubclass(kind, Wired):
                protocol = kind.model_fields["protocol"]
                if not protocol.is_required():
                    found[protocol.default] = kind
    return dict(sorted(found.items()))


def by_protocol(folder: Literal["drivers", "outputs"], data: object) -> object:
    """A table as its driver's model. Unlike a tagged union, this keeps error locations clean."""
    if not isinstance(data, dict):
        return data
    known = protocols(folder)
    name = str(data.get("protocol")).strip().lower()
    if name not in known:
        raise InputError(msg("Set protocol to one of: {known}.", known=", ".join(known)))
    return known[name].model_validate(data | {"protocol": name})

"""What a region can be filled with: a material, an air cavity or the air of an environment."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.validation import check_name, finite, not_negative, one_of, settle
from coldbridge.constructions.materials import Cavity, Material

Kind = Literal["internal", "external", "unheated"]


def check_resistances(value: object, owner: str) -> None:
    """Check the two optional surface resistances that environments, air regions and surfaces can carry."""
    for key in ("resistance", "condensation_resistance"):
        if (given := getattr(value, key)) is not None:
            settle(value, **{key: not_negative(given, Message("detail.key_of", key=key, owner=owner))})


@dataclass(frozen=True)
class Environment:
    """Air at one temperature: a room, an unheated space or the outside.

    Attributes:
        name: Its key in the results.
        kind: ``"internal"``, ``"external"`` or ``"unheated"``.
        temperature: In °C. An unheated space without one takes it from its heat balance.
        resistance: Surface resistance in m²K/W for all its surfaces; 0 fixes the surface temperature. By default,
            that of ISO 6946 by direction for heat flows, and that of ISO 13788 for surface temperatures.
        condensation_resistance: Surface resistance for surface temperatures, where that differs.
        ventilation: Outside air through an unheated space in m³/s; in 2D, for each metre of the junction's length.
    """

    name: str
    kind: Kind
    temperature: float | None = None
    _: KW_ONLY
    resistance: float | None = None
    condensation_resistance: float | None = None
    ventilation: float = 0.0

    def __post_init__(self) -> None:
        check_name(self.name, Message("environment.type"))
        owner = Message("environment.named", name=self.name)
        settle(
            self,
            kind=one_of(self.kind, ("internal", "external", "unheated"), Message("environment.kind", owner=owner)),
            ventilation=not_negative(self.ventilation, Message("environment.ventilation", owner=owner)),
        )
        check_resistances(self, owner)
        if self.temperature is not None:
            settle(self, temperature=finite(self.temperature, Message("environment.temperature", owner=owner)))
            if not -273.15 < self.temperature < 5000:
                raise InputError(Message("environment.implausible_temperature", owner=owner, value=self.temperature))
        elif self.kind != "unheated":
            raise InputError(Message("environment.no_temperature", owner=owner))
        if self.ventilation and self.kind != "unheated":
            raise InputError(Message("environment.needless_ventilation", owner=owner))


Fill = Material | Cavity | Environment | None
"""None erases."""

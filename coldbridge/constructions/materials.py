"""Solids, and the air cavities that are solved as solids."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES, Axis
from coldbridge._base.validation import check_name, one_of, positive, settle

CONDUCTIVITIES = (1e-6, 1e6)


@dataclass(frozen=True)
class Material:
    """A solid.

    Attributes:
        name: What results and figures call it.
        conductivity: Design λ in W/(m·K).
        density: In kg/m³. Periodic heat flow needs it, with ``specific_heat`` in J/(kg·K).
        mu: Water vapour resistance factor, for the Glaser method. Infinite for a vapour-tight material.
        source: Where the values come from.
    """

    name: str
    conductivity: float
    _: KW_ONLY
    density: float | None = None
    specific_heat: float | None = None
    mu: float | None = None
    source: str = ""

    def __post_init__(self) -> None:
        check_name(self.name, Message("material.solid_class"))
        settle(self, conductivity=positive(self.conductivity, Message("material.conductivity", name=self.name)))
        if not CONDUCTIVITIES[0] <= self.conductivity <= CONDUCTIVITIES[1]:
            raise InputError(
                Message(
                    "material.impossible_conductivity",
                    name=self.name,
                    conductivity=self.conductivity,
                    least=CONDUCTIVITIES[0],
                    most=CONDUCTIVITIES[1],
                )
            )
        for key in ("density", "specific_heat", "mu"):
            if (given := getattr(self, key)) is not None and (key, given) != ("mu", float("inf")):
                settle(self, **{key: positive(given, Message("material.property", key=key, name=self.name))})


@dataclass(frozen=True)
class Cavity:
    """Enclosed air. Each connected piece is solved as a solid with its own equivalent conductivity.

    Attributes:
        name: What results and figures call it.
        cavity: ``"frame"`` for the rule of ISO 10077-2, ``"wall"`` for that of ISO 6946.
        flow: The axis along which heat mainly crosses it.
        slightly_ventilated: Doubles the conductivity.
        downward: Heat crosses a ``"wall"`` cavity downwards. By default a vertical flow is upward, which loses more.
        emissivities: Of the two faces that the heat crosses.
    """

    name: str
    cavity: Literal["frame", "wall"]
    _: KW_ONLY
    flow: Axis
    slightly_ventilated: bool = False
    downward: bool = False
    emissivities: tuple[float, float] = (0.9, 0.9)

    def __post_init__(self) -> None:
        check_name(self.name, Message("material.cavity_class"))
        emissivities = tuple(positive(e, Message("material.emissivity", name=self.name)) for e in self.emissivities)
        if len(emissivities) != 2 or max(emissivities) > 1:
            raise InputError(Message("material.bad_emissivities", name=self.name))
        settle(
            self,
            cavity=one_of(self.cavity, ("frame", "wall"), Message("material.cavity_rule", name=self.name)),
            flow=one_of(self.flow, AXES, Message("material.cavity_flow", name=self.name)),
            emissivities=emissivities,
        )


Solid = Material | Cavity

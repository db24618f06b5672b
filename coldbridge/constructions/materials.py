"""Solids, and the air cavities that are solved as solids."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from coldbridge._base.errors import InputError
from coldbridge._base.messages import Message
from coldbridge._base.points import AXES, Axis
from coldbridge._base.validation import check_name, one_of, positive, settle
from coldbridge.standards import en673, iso6946

CONDUCTIVITIES = (1e-6, 1e6)
_USUAL = (0.9, 0.9)
"""The default emissivities. This very object stands for none given."""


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
    """Enclosed air or gas. Each piece is solved as a solid with its own equivalent conductivity.

    Attributes:
        name: What results and figures call it.
        cavity: The rule: ``"frame"`` is that of ISO 10077-2, ``"wall"`` of ISO 6946, and ``"glazing"`` of EN 673.
        flow: The axis along which heat crosses it. By default each piece finds its direction from a first solution.
        slightly_ventilated: Doubles the conductivity, as ISO 10077-2 does.
        downward: Whether heat that crosses it vertically flows down. By default the first solution says.
        emissivities: Of the two faces that the heat crosses. By default 0.9, and 0.837 for ``"glazing"``.
        openings: Of a ``"wall"`` cavity to the outside, in mm² for each metre, or each m² of a horizontal layer. They
            make it slightly ventilated by the rule of ISO 6946.
        gas: Of a ``"glazing"`` cavity: a name, or shares such as ``{"argon": 0.9}`` with air as the rest.
    """

    name: str
    cavity: Literal["frame", "wall", "glazing"]
    _: KW_ONLY
    flow: Axis | None = None
    slightly_ventilated: bool = False
    downward: bool | None = None
    emissivities: tuple[float, float] = _USUAL
    openings: float | None = None
    gas: en673.Gas | None = None

    def __post_init__(self) -> None:
        check_name(self.name, Message("material.cavity_class"))
        rule = one_of(self.cavity, ("frame", "wall", "glazing"), Message("material.cavity_rule", name=self.name))
        given = (en673.PLAIN_GLASS,) * 2 if rule == "glazing" and self.emissivities is _USUAL else self.emissivities
        emissivities = tuple(positive(e, Message("material.emissivity", name=self.name)) for e in given)
        if len(emissivities) != 2 or max(emissivities) > 1:
            raise InputError(Message("material.bad_emissivities", name=self.name))
        settle(self, cavity=rule, emissivities=emissivities)
        if self.flow is not None:
            settle(self, flow=one_of(self.flow, AXES, Message("material.cavity_flow", name=self.name)))
        for key, needed in (("openings", "wall"), ("gas", "glazing")):
            if getattr(self, key) is not None and rule != needed:
                raise InputError(Message("cavity.needless_key", name=self.name, key=key, rule=needed))
        if rule == "glazing":
            if self.slightly_ventilated:
                raise InputError(Message("cavity.ventilated_glazing", name=self.name))
            settle(self, gas=en673.mixture("air" if self.gas is None else self.gas))
        if self.openings is not None and iso6946.ventilated_share(self.openings) == 1:
            raise InputError(Message("cavity.well_ventilated", name=self.name, openings=self.openings))


Solid = Material | Cavity

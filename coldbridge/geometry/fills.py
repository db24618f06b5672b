"""What a region can be filled with: a material, an air cavity or the air of an environment."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from coldbridge._base.errors import InputError, finite, not_negative, one_of, positive

Kind = Literal["internal", "external", "unheated"]
Axis = Literal["x", "y", "z"]
AXES: tuple[Axis, ...] = ("x", "y", "z")
CONDUCTIVITIES = (1e-6, 1e6)


def settle(value: object, **fields: object) -> None:
    """Store the checked form of fields on a frozen dataclass, while it is being made."""
    for name, field in fields.items():
        object.__setattr__(value, name, field)


def check_resistances(value: object, owner: str) -> None:
    """Check the two optional surface resistances that environments, air regions and surfaces can carry."""
    for key in ("resistance", "condensation_resistance"):
        if (given := getattr(value, key)) is not None:
            settle(value, **{key: not_negative(given, f"The {key} of {owner}")})


def _check_name(name: object, what: str) -> None:
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"The first argument of {what} is its name, as text, not {name!r}.")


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
        _check_name(self.name, "a Material")
        settle(self, conductivity=positive(self.conductivity, f'The conductivity of "{self.name}"'))
        if not CONDUCTIVITIES[0] <= self.conductivity <= CONDUCTIVITIES[1]:
            raise InputError(
                f'The conductivity of "{self.name}" is {self.conductivity:g} W/(m·K), which no material has. '
                f"Give one between {CONDUCTIVITIES[0]:g} and {CONDUCTIVITIES[1]:g}."
            )
        for key in ("density", "specific_heat", "mu"):
            if (given := getattr(self, key)) is not None and (key, given) != ("mu", float("inf")):
                settle(self, **{key: positive(given, f'The {key} of "{self.name}"')})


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
        _check_name(self.name, "a Cavity")
        emissivities = tuple(positive(e, f'An emissivity of "{self.name}"') for e in self.emissivities)
        if len(emissivities) != 2 or max(emissivities) > 1:
            raise InputError(f'The emissivities of "{self.name}" must be two numbers, above 0 and at most 1.')
        settle(
            self,
            cavity=one_of(self.cavity, ("frame", "wall"), f'The cavity rule of "{self.name}"'),
            flow=one_of(self.flow, AXES, f'The flow of "{self.name}"'),
            emissivities=emissivities,
        )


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
        _check_name(self.name, "an Environment")
        owner = f'the environment "{self.name}"'
        settle(
            self,
            kind=one_of(self.kind, ("internal", "external", "unheated"), f"The kind of {owner}"),
            ventilation=not_negative(self.ventilation, f"The ventilation of {owner}"),
        )
        check_resistances(self, owner)
        if self.temperature is not None:
            settle(self, temperature=finite(self.temperature, f"The temperature of {owner}"))
            if not -273.15 < self.temperature < 5000:
                raise InputError(f"The temperature of {owner} is {self.temperature:g}. Give it in °C.")
        elif self.kind != "unheated":
            raise InputError(f"Give {owner} a temperature in °C. Only an unheated space can do without.")
        if self.ventilation and self.kind != "unheated":
            raise InputError(f"Only an unheated space takes a ventilation. Remove it from {owner}.")


Solid = Material | Cavity
Fill = Material | Cavity | Environment | None
"""None erases."""
